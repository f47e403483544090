# A binary heap of events, the earliest on top. Its owner provides enough room.

from libc.stdint cimport int64_t

from mga._base.types cimport tick_t


cdef struct Event:
    tick_t time
    int64_t what  # breaks ties too

cdef struct Heap:
    Event* events
    Py_ssize_t size


cdef inline bint is_earlier(Event a, Event b) noexcept nogil:
    return a.time < b.time or (a.time == b.time and a.what < b.what)


cdef inline void push_event(Heap* heap, tick_t time, int64_t what) noexcept nogil:
    cdef Event event = Event(time, what)
    cdef Py_ssize_t hole = heap.size
    heap.size += 1
    while hole and is_earlier(event, heap.events[(hole - 1) // 2]):
        heap.events[hole] = heap.events[(hole - 1) // 2]
        hole = (hole - 1) // 2
    heap.events[hole] = event


cdef inline Event pop_event(Heap* heap) noexcept nogil:
    heap.size -= 1
    cdef Event first = heap.events[0], last = heap.events[heap.size]
    cdef Py_ssize_t hole = 0, child = 1
    while child < heap.size:
        child += child + 1 < heap.size and is_earlier(heap.events[child + 1], heap.events[child])
        if not is_earlier(heap.events[child], last):
            break
        heap.events[hole] = heap.events[child]
        hole, child = child, 2 * child + 1
    heap.events[hole] = last
    return first
