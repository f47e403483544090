# An order that is being improved, and the costs of its neighbours.

from mga._base.memory cimport Arena
from mga._base.types cimport cost_t, job_t
from mga._core cimport Model
from mga._evaluators.interface cimport SequenceCache, Move
from mga._search.runtime.budget cimport Budget


cdef class Neighbourhood:
    cdef Model model
    cdef Budget budget  # Long scans end early when it runs out.
    cdef Arena arena
    cdef SequenceCache cache
    cdef double load_work  # of telling the evaluator of one position
    cdef job_t* offsets  # of the latest move
    cdef job_t* moved
    cdef cost_t* costs  # [position], filled by the scans

    cdef void reset(self, const job_t* order, Py_ssize_t length) noexcept nogil
    cdef cost_t cost(self) noexcept nogil
    cdef void insert(self, job_t job, Py_ssize_t position) noexcept nogil
    cdef job_t remove(self, Py_ssize_t position) noexcept nogil
    cdef void apply(self, Move move, Py_ssize_t start) noexcept nogil
    # Exchange the two ends of a span.
    cdef Move swap_move(self, Py_ssize_t span) noexcept nogil
    # Move the first `count` jobs of a span to its end.
    cdef Move rotate_move(self, Py_ssize_t span, Py_ssize_t count) noexcept nogil
    # Exchange the first `n_first` jobs of a span with its last `n_last`.
    cdef Move exchange_move(
        self, Py_ssize_t span, Py_ssize_t n_first, Py_ssize_t n_last
    ) noexcept nogil
    # These two fill `costs`, and return the first cheapest position, or -1 if they were cut short.
    cdef Py_ssize_t scan_insertions(self, job_t job, Py_ssize_t first) noexcept nogil
    cdef Py_ssize_t scan_moves(self, Move move) noexcept nogil
    cdef bint is_cut_short(self, double work_before) noexcept nogil
