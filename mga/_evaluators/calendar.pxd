# Working time on one machine's calendar.

from mga._base.types cimport tick_t
from mga._evaluators.packed_rules cimport Calendar


cdef inline Py_ssize_t first_at_least(
    const tick_t* rising, Py_ssize_t low, Py_ssize_t last, tick_t value
) noexcept nogil:
    """Search on from `low` in doubling steps, so that a long calendar is no slower."""
    cdef Py_ssize_t step = 1, high = low, middle
    while high < last and rising[high] < value:
        low, high, step = high + 1, min(high + step, last), 2 * step
    while low < high:
        middle = (low + high) // 2
        if rising[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline tick_t work_until(
    const Calendar* calendar, tick_t* next_break, tick_t start, tick_t work
) noexcept nogil:
    """When some work ends that begins at `start`, and stops for every break."""
    cdef Py_ssize_t index = next_break[0]
    cdef tick_t worked
    if start + work <= calendar.begin[index] or work == 0:
        return start + work
    index = first_at_least(calendar.end, index, calendar.n_breaks, start + 1)
    worked = calendar.worked[index] - max(calendar.begin[index] - start, 0) + work
    index = next_break[0] = first_at_least(
        calendar.worked, index, calendar.n_breaks, worked - calendar.drift
    )
    return max(calendar.begin[index] - max(calendar.worked[index] - worked, 0), start)


cdef inline tick_t first_fit(const Calendar* calendar, tick_t start, tick_t work) noexcept nogil:
    """The first moment from `start` on at which the machine is open, and the work meets no stop."""
    cdef tick_t next_break = first_at_least(calendar.end, 0, calendar.n_breaks, start + 1)
    if calendar.begin[next_break] - calendar.drift <= start:
        start = calendar.end[next_break]
    if calendar.n_stops == 0:
        return start
    cdef Py_ssize_t stop = first_at_least(calendar.stop_end, 0, calendar.n_stops, start + 1)
    cdef tick_t drift = calendar.drift
    while work_until(calendar, &next_break, start, work) - drift > calendar.stop_begin[stop]:
        start, next_break, stop = calendar.stop_end[stop], 0, stop + 1
    return start


cdef inline tick_t start_to_end_at(
    const Calendar* calendar, tick_t end, tick_t work
) noexcept nogil:
    """The first start from which some work ends no sooner than `end`."""
    if work == 0 or calendar.n_breaks == 0:
        return end - work
    cdef tick_t next_break = 0
    return work_until(calendar, &next_break, 0, max(worked_by(calendar, end - 1) + 1 - work, 0))


cdef inline tick_t worked_by(const Calendar* calendar, tick_t time) noexcept nogil:
    cdef Py_ssize_t index = first_at_least(calendar.end, 0, calendar.n_breaks, time + 1)
    return calendar.worked[index] - max(calendar.begin[index] - time, 0)
