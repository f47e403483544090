# A timetable that can be changed and changed back, in plant time. See Plant in plant.py.
#
# Each machine has a sequence of operations, and each operation is as early as that allows. A move
# *lifts* some operations off their machines and *drops* them elsewhere. That only estimates what it
# costs, from the neighbours' prices. If the estimate is good enough, the timetable is *retimed*
# from the first changed place of each machine, as far as any end moves.

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t

from mga._base.heap cimport Heap
from mga._base.random cimport Rng
from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.interface cimport Shop
from mga._evaluators.packed_rules cimport Calendar

cdef enum:
    NONE = -1

cdef enum Fixing:
    KEPT = 1  # on its machine, and in its order among the others that are
    IN_FRONT = 2  # of all that are not

# A job's operations lie side by side, behind one that only holds its release date as its `end`. So
# op[-1] is the job's operation before, and op[1] its next unless `is_last`.
cdef struct Op:
    tick_t end
    tick_t time
    tick_t setup  # from the operation before it on its machine
    tick_t wait  # the least since the job's end before
    float price  # about what the guide would gain if it ended a tick sooner
    float risk  # the highest price that a long delay would reach
    int32_t position  # During a move, it may be off by as many places as the move has changed.
    job_t job
    job_t family
    uint32_t saved_in  # the move that has last kept a copy of it
    int16_t machine  # over all stages
    int16_t stage
    uint8_t is_last
    uint8_t is_fixed  # 0, or a Fixing
    uint8_t is_moved  # by this move
    uint8_t joins  # the batch of the operation before it, which has its family and room for it

# What else an operation depends on, in a plant with batches, pins, maximum waits or buffers.
cdef struct Ties:
    tick_t max_wait  # since the job's end before, or NONE
    tick_t pin  # or NONE
    tick_t hold  # It does not start before: its pin, or so that the job does not wait too long.
    tick_t start
    tick_t work  # of its batch
    tick_t excess  # by how much it misses its pin and its maximum wait
    tick_t planned_end  # NONE unless its job is charged for moving
    int32_t planned_machine
    tick_t key  # Retiming takes the operations in this order.
    int32_t n_timings  # in this move
    uint8_t is_queued

# Its sequence begins with an operation that stands for its past, and ends with a closing one, so
# that every real one has two neighbours. That is the only operation of a job that costs nothing.
cdef struct Machine:
    Op** sequence
    Op** kept  # the sequence before this move
    int32_t last  # the position of the closing operation
    int32_t kept_last
    int32_t first_free  # Operations before this position are fixed.
    # The positions that this move has changed, and those that need retiming. Empty if from > to.
    int32_t edited_from
    int32_t dirty_from
    int32_t dirty_to
    # By how much this move shifts all that the machine does later, and at what risk.
    tick_t shift
    float shift_risk
    job_t family_before
    job_t changing_to
    tick_t changed_over
    const Calendar* calendar  # NULL if it has no breaks of its own
    int64_t batch_capacity  # negative if it has no batches

# See PlantTime.
cdef struct PlantClock:
    bint has_breaks
    int bucket_bits
    Py_ssize_t last_bucket
    const int64_t* buckets
    const tick_t* begin
    const tick_t* closed
    tick_t drift

# What a search minimises: a term for each job's end, and a price for changeover time. See guide.py.
cdef struct Guide:
    Py_ssize_t row_length
    const double* terms  # [job][row_length]: the fields of Term, then pairs of (from, slope)
    double setup_price
    double excess_price
    double move_price  # for each job that is not as planned
    double closed_per_tick  # on average
    double softness  # Prices are the mean over a delay and an advance of this length.

cdef enum Term:
    CLOSED_SHARE  # how much of the plant's closed time counts for the job's end
    SLOPE
    HINGES

cdef struct SavedOp:
    Op* op
    Op copy
    tick_t hold
    tick_t excess

cdef struct SavedEnd:
    Op* op
    tick_t end

cdef struct Buffer:
    Op** waiting  # the jobs that have ended, in that order
    Py_ssize_t n_served
    Py_ssize_t n_waiting
    Py_ssize_t free_places

# What timing a plant with finite buffers needs.
cdef struct Blocking:
    Buffer* buffers  # [stage]
    tick_t* leave  # [operation]
    uint8_t* whereabouts  # [operation]
    int32_t* turn  # [machine]: the position that it has come to
    tick_t* free  # [machine]
    int32_t* n_inside  # [machine]: the jobs of the batch that has been called, until they leave
    const int64_t* origin_stage  # [job]
    const int64_t* origin_machine
    const tick_t* origin_end

cdef struct State:
    const Shop* shop
    PlantClock clock
    Guide guide
    # Whether timing needs no calendar, clock or ties, and no changeover needs its job.
    bint is_simple
    Py_ssize_t n_jobs
    Py_ssize_t n_ops  # with the release dates and closing operations
    Op* ops
    Op** first_op  # [job], and one past the last job
    Py_ssize_t n_machines
    Machine* machines  # and one more, on which retiming notes what follows a job's last operation
    Ties* ties  # [operation], or NULL
    Heap events
    tick_t* chain_ends  # scratch for a job's operations
    Blocking* blocking  # NULL without finite buffers
    const int64_t* op_numbers  # [job][stage]: in `ops`, or 0
    # With one machine at every stage, all follow this order, whose first jobs are fixed. Or NULL.
    job_t* order
    job_t* kept_order
    Py_ssize_t n_fixed_jobs
    tick_t total_setup
    tick_t total_excess
    cost_t move_cost  # that price in the objective's ticks
    uint8_t* is_displaced  # [job], or NULL if moving a job costs nothing
    Py_ssize_t n_displaced
    double* terms  # [job]: its term of the guide
    double* slopes  # [job]: of that term, when the prices were set
    # This move.
    uint32_t move
    double estimate
    double doubt  # how much too high the estimate may be
    tick_t added_setup
    tick_t added_excess
    Py_ssize_t added_displaced
    bint is_void  # It has put a job on a machine that cannot run it, or lifted a fixed one.
    SavedOp* saved_ops
    Py_ssize_t n_saved_ops
    int32_t* edited_machines
    Py_ssize_t n_edited_machines
    SavedEnd* saved_ends
    Py_ssize_t n_saved_ends
    Op** ended  # the jobs' last operations whose end has moved
    double* new_terms
    Py_ssize_t n_ended
    double work

# What the moves need beside the timetable.
cdef struct Walk:
    State* state
    Rng rng
    double temperature
    double caution  # how much an estimate distrusts a shift of one machine against the others
    double hopeless  # This move is given up if its estimate is higher.
    bint has_runs  # of families
    Op** free_ops  # stage by stage, and family by family
    Py_ssize_t n_free_ops
    Op** oven_ops  # those of them at stages with batches
    Py_ssize_t n_oven_ops
    const int64_t* relatives_of  # [operation][2]: where its family begins there, and its size
