# A line's rules for compiled code, in ticks. See Rules in rules.py, which packing.pyx packs.
#
# A line's *state* is all that later jobs feel of earlier ones, as these words:
#     the first and the second cost so far;
#     when each machine is free;
#     for each finite buffer, the times at which its places are free, in rising order;
#     each machine's last family, or -1;
#     each machine's first break that may not be over;
#     with batches, each machine's last one, as the fields of BatchWord;
#     with rules that can be broken, the sum of all that they are broken by.

from libc.stdint cimport int64_t

from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.costs cimport CostKind

cdef enum:
    UNLIMITED = -1
    FREE_AT = 2  # in a state
    JOINED = -2  # in Past.family_before: the operation before it is of the same batch

cdef enum BatchWord:
    BATCH_START
    BATCH_END
    BATCH_TIME
    BATCH_ROOM
    BATCH_WORDS

cdef enum Status:
    OPEN
    CHANGING_OVER
    ASSIGNED
    STARTED

cdef struct Stage:
    Py_ssize_t first_machine
    Py_ssize_t n_machines
    Py_ssize_t buffer  # places after it, or UNLIMITED
    Py_ssize_t buffer_at  # in a state
    bint no_idle
    int64_t batch_capacity  # negative if it has no batches

# One machine's breaks. A last one, which never comes, ends each array.
cdef struct Calendar:
    Py_ssize_t n_breaks
    const tick_t* begin
    const tick_t* end
    const tick_t* worked  # the working time before the break begins
    tick_t drift  # Work that rounding has made up to this much too long is done before a break.
    # The breaks for which no operation may pause.
    Py_ssize_t n_stops
    const tick_t* stop_begin
    const tick_t* stop_end

cdef struct TieBreak:
    CostKind kind
    const tick_t* due  # NULL if there is no second cost
    const tick_t* weight
    cost_t reference
    cost_t reach
    cost_t factor
    int shift

# See Past in progress.py. Each is by [job][stage], or all are NULL.
cdef struct Past:
    const tick_t* blocked_until
    const int64_t* family_before
    const int64_t* is_followed
    const tick_t* work
    # See Reported. These are NULL without reports, and `as_of` is negative where there is none.
    const tick_t* as_of
    const tick_t* work_left

cdef struct Rules:
    Py_ssize_t n_machines  # over all stages
    const Stage* stages
    bint is_parallel
    bint is_blocking  # no buffer anywhere
    bint has_setups
    bint has_buffers
    bint has_max_waits
    bint has_no_idle
    bint has_breaks
    bint has_batches
    bint by_stage  # See Rules.dispatches_by_stage.
    bint starts_when_open
    bint can_be_broken
    bint has_early_verdicts  # See the trait of that name.
    bint anticipatory
    bint skip_zeros
    Py_ssize_t n_families
    const job_t* family  # [job]
    Py_ssize_t n_setup_columns
    const int64_t* setup_column  # [machine]
    const tick_t* setups  # [family before][family after][column]
    const tick_t* initial_setups  # [family][stage]
    Py_ssize_t min_wait_step  # from one job's waits to the next's, which is 0 if they share them
    Py_ssize_t max_wait_step
    const tick_t* min_waits
    const tick_t* max_waits  # beyond the horizon where there is none
    const tick_t* ready  # [machine]
    const Calendar* calendars  # [machine]
    # Each of these is NULL if its rule is off. A negative number stands for none.
    const tick_t* machine_times  # [job][machine]
    const int64_t* job_sizes
    const tick_t* deadlines  # [job]
    const tick_t* pinned_starts  # [job][stage]
    tick_t known_until  # No operation is put off beyond this.
    # What a tick by which a rule is broken costs, or 0 if the cost leaves that out.
    cost_t penalty
    # Replanning, by [job][stage].
    tick_t now
    const int64_t* status  # NULL if nothing has happened yet
    const tick_t* begun
    const int64_t* begun_on
    Past past
    TieBreak tie_break
    # A state's layout.
    Py_ssize_t last_family_at
    Py_ssize_t next_break_at
    Py_ssize_t batches_at
    Py_ssize_t violation_at
    Py_ssize_t state_words
