# A line's rules for compiled code, in ticks. See Rules in rules.py, which packing.pyx packs.
#
# A line's *state* is all that later jobs feel of earlier ones, as these words:
#     the first and the second cost so far;
#     when each machine is free;
#     for each finite buffer, the times at which its places are free, in rising order;
#     each machine's last family, or -1;
#     each machine's first break that may not be over.

from libc.stdint cimport int64_t

from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.costs cimport CostKind

cdef enum:
    UNLIMITED = -1
    FREE_AT = 2  # in a state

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

# One machine's breaks. A last one, which never comes, ends each array.
cdef struct Calendar:
    Py_ssize_t n_breaks
    const tick_t* begin
    const tick_t* end
    const tick_t* worked  # the working time before the break begins
    tick_t drift  # Work that rounding has made up to this much too long is done before a break.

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
    bint anticipatory
    bint skip_zeros
    Py_ssize_t n_families
    const job_t* family  # [job]
    Py_ssize_t setup_stages  # 1 if the stages share their changeovers
    const tick_t* setups  # [family before][family after][setup_stages]
    const tick_t* initial_setups  # [family][stage]
    Py_ssize_t min_wait_step  # from one job's waits to the next's, which is 0 if they share them
    Py_ssize_t max_wait_step
    const tick_t* min_waits
    const tick_t* max_waits  # beyond the horizon where there is none
    const tick_t* ready  # [machine]
    const Calendar* calendars  # [machine]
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
    Py_ssize_t state_words
