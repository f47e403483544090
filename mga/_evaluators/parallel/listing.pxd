# List scheduling, for BLOCK lists of jobs at once: each job in turn goes down the whole line, and
# at each stage takes the machine where it ends first, with a penalty for the changeover.
#
# The lists are one sequence of *steps*. A step places one job in some of the lanes, and leaves the
# others as they are. So lists that differ by a move each need only a few more steps than one does,
# and all lanes read the same job's numbers. Times are 16 bits wide, and saturate.

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t

from mga._base.types cimport job_t
from mga._evaluators.interface cimport BLOCK

cdef enum:
    ALL_LANES = 0xFFFF
    # Rows of changeovers are padded to a multiple of this, which one instruction looks up.
    SHORT_ROW = 16
    # Up to this many machines stay in registers.
    FEW_MACHINES = 4

# A 16-bit number twice over, which a plain load spreads to all lanes.
ctypedef uint32_t pair_t

cdef struct Lanes:
    uint16_t of[BLOCK]

cdef struct Step:
    job_t job
    pair_t lanes  # a bit for each

# A machine's own breaks, as tables of 2**16 entries.
cdef struct OwnClock:
    const uint16_t* worked  # by each moment, or NULL if it has none
    const uint16_t* reached  # the first moment by which it has worked so much
    const uint16_t* next_stop  # in working time: the next break that no operation may span

# One job at one stage.
cdef struct Visit:
    pair_t lanes  # all, or none if it skips the stage
    pair_t family
    # The job comes this much after its end at the stage before, and a lot this much sooner.
    pair_t wait
    pair_t overlap
    pair_t max_wait  # after this stage
    pair_t first_setup  # where its row begins in a machine's table of changeovers

cdef struct ListStage:
    int32_t first_machine
    int32_t n_machines
    int32_t n_places  # in the buffer after it, or -1 if that is unlimited
    int32_t first_place  # in a state
    bint is_never_idle  # Then the steps must begin with the first job.
    pair_t load  # of all jobs, on its first machine
    const Visit* visits  # [job]
    const pair_t* times  # [job][machine]: the latest time if it cannot run there
    const uint8_t* setups  # [machine][family after][family before, or none]; or NULL
    const OwnClock* clocks  # [machine], or NULL

cdef struct ListShop:
    Py_ssize_t n_stages
    const ListStage* stages
    const pair_t* release  # [job]
    Py_ssize_t row_length  # of a table of changeovers
    Py_ssize_t table_size
    # A changeover is its byte times this over 256, and its penalty likewise.
    pair_t setup_unit
    pair_t penalty_unit
    bint anticipatory
    bint has_buffers
    # With buffers or maximum waits, a job's later operations can hold its earlier ones.
    bint goes_by_job

# An operation that has been timed.
cdef struct Placed:
    Lanes start
    Lanes end
    Lanes machine  # of its stage

cdef struct ListRun:
    # When each machine is free and its last family, side by side, and then the buffers' places.
    Lanes* state
    Lanes* ends  # [job]
    Lanes* setups  # [stage]: the sum over these steps
    Placed* placed  # [stage]: of the last step, if the shop `goes_by_job`

# A term for each job's end, as in _search/timetable/state.pxd.
cdef struct ListGuide:
    Py_ssize_t row_length
    const float* terms  # [job][row_length]: the slope, then pairs of (from, slope)
    const float* warped  # [end]: with the closed time that counts; or NULL

cdef struct ListKernel:
    void (*take_steps)(
        const ListShop* shop, const ListRun* run, const Step* steps, Py_ssize_t count
    ) noexcept nogil
    # Each lane's sum of these jobs' terms.
    void (*add_terms)(
        const ListGuide* guide, const Lanes* ends, const job_t* jobs, Py_ssize_t count,
        float* sums,
    ) noexcept nogil
