"""`Model`: the compiled form of a shop, which checks sequences and gives their costs.

Tang and Liu's algorithm runs on it. Its parts are in these files:

    Entry, and the first population                  _methods/genetic.py
    The loop of generations, and when to cultivate   _search/genetic/evolution.pyx
    Selection and filtering                          _search/genetic/selection.pyx
    Crossover                                        _search/genetic/crossover.pyx
    Mutation                                         _search/genetic/mutation.pyx
    Cultivating                                      _search/local/cultivation.pyx
    The recurrence of completion times               _evaluators/plain/recurrence.pxd
    Rajendran's and Ho and Chang's heuristics        _search/construct/heuristics.pyx
    The parameters                                   _search/genetic/settings.py
"""

import numpy as np

from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer
from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memchr, memcmp, memset

from mga._base.memory cimport Arena, data_of, job_array
from mga._base.random cimport scramble
from mga._base.types cimport tick_t
from mga._evaluators.costs cimport CostKind, add_any_cost, cost_kind_of, total_t
from mga._evaluators.interface cimport BLOCK, DUE, RELEASE, WEIGHT, Evaluator, SequenceCache
from mga._evaluators.packed_rules cimport Rules

from mga._evaluators.packing import PackedRules

cdef enum:
    # With fewer orders than this, filling the lanes costs more than it saves.
    FEW_ORDERS = 3
    # Below this many operations, handing over the GIL costs more than holding it.
    SMALL_SHOP = 20000

cdef object ARRAY = np.ndarray, INT32 = np.dtype(np.int32), INT64 = np.dtype(np.int64)


cdef class Model:
    def __cinit__(self, data, evaluator, Model inner=None):
        self.data, self.evaluator, self.inner = data, evaluator, inner
        self.times, self.release, self.due = data.times, data.release, data.due
        self.weight, self.rows = data.weight, lane_rows(data)
        self.job_class = job_classes(self.rows)
        if columns := data.job_columns():
            columns = np.hstack([self.job_class[:, None], *columns]).astype(np.int64, order="C")
            self.job_class = job_classes(columns)
        self.fill_shop()
        self.shop.evaluator = <const Evaluator*>PyCapsule_GetPointer(evaluator.table, "evaluator")
        if not evaluator.traits.has_plain_fronts:
            self.packed_rules = PackedRules(data, evaluator.traits)
            self.shop.rules = <const Rules*>PyCapsule_GetPointer(self.packed_rules.capsule, "rules")
        if (tables := evaluator.tables) is not None:
            self.shop.tables = data_of(tables, tables.size, tables.itemsize)
        if inner is not None:
            self.shop.inner = &inner.shop

    cdef int fill_shop(self) except -1:
        cdef Shop* shop = &self.shop
        shop.n_jobs, shop.n_machines = self.times.shape
        shop.cost_kind, shop.is_sum = cost_kind_of(self.data.kind), self.data.kind.is_sum
        shop.has_release = self.release.any()
        shop.base, shop.horizon = self.data.base, self.data.horizon
        shop.total_weight = int(self.weight.sum())
        shop.mean_time = self.times.mean()
        shop.times = <tick_t*>data_of(self.times, self.times.size, sizeof(tick_t))
        shop.release = <tick_t*>data_of(self.release, shop.n_jobs, sizeof(tick_t))
        shop.due = <tick_t*>data_of(self.due, shop.n_jobs, sizeof(tick_t))
        shop.weight = <tick_t*>data_of(self.weight, shop.n_jobs, sizeof(tick_t))
        shop.has_duplicates = (self.job_class != np.arange(shop.n_jobs)).any()
        shop.job_class = <job_t*>data_of(self.job_class, shop.n_jobs, sizeof(job_t))
        shop.lane_bytes, shop.row_length = self.rows.itemsize, self.rows.shape[1]
        shop.rows = data_of(self.rows, self.rows.size, self.rows.itemsize)
        return 0

    @property
    def capsule(self):
        """A pointer to the Shop, for as long as this model lives."""
        return PyCapsule_New(&self.shop, "shop", NULL)

    @property
    def cost_kind(self):
        return self.data.kind

    @property
    def job_work(self):
        """The work of each job of an order that is evaluated in a batch."""
        return self.shop.evaluator.job_work(&self.shop)

    @property
    def traits(self):
        return self.evaluator.traits

    @property
    def has_duplicates(self):
        return self.shop.has_duplicates

    @property
    def cache_bytes(self):
        """The memory that one order takes while it is being improved."""
        cdef SequenceCache cache
        cache.shop = &self.shop
        return self.shop.evaluator.lay_out(&cache, NULL)

    @property
    def scan_work(self):
        """About the work of costing one job at every position."""
        return self.shop.evaluator.scan_work(&self.shop)

    @property
    def n_jobs(self):
        return self.shop.n_jobs

    @property
    def n_machines(self):
        return self.shop.n_machines

    @property
    def horizon(self):
        return self.shop.horizon

    @property
    def mean_time(self):
        return self.shop.mean_time

    @property
    def base(self):
        return self.shop.base

    @property
    def lane_bits(self):
        return 8 * self.shop.lane_bytes

    def statistics(self):
        """Each machine's load, the spread of times about its mean, and the longest job's time."""
        if self.known_statistics is None:
            loads = self.times.sum(axis=0, dtype=float)
            squares = np.einsum("ji,ji", self.times, self.times, dtype=float)
            variance = (squares - (loads * loads).sum() / len(self.times)) / self.times.size
            longest = float(np.einsum("ji->j", self.times).max())
            self.known_statistics = (loads.tolist(), max(variance, 0) ** 0.5, longest)
        return self.known_statistics

    def evaluate(self, orders):
        """The cost of one order or of each row, or None unless they are valid and ready to use.

        Ready means a contiguous int32 or int64 array. The caller converts or explains the rest.
        """
        cdef Py_buffer view
        if type(orders) is not ARRAY:
            return None
        dtype = orders.dtype
        if dtype is not INT64 and dtype is not INT32:
            return None
        PyObject_GetBuffer(orders, &view, PyBUF_STRIDES)
        try:
            if not is_ready(&view, self.shop.n_jobs):
                return None
            return evaluate_view(&self.shop, &view)
        finally:
            PyBuffer_Release(&view)


def lane_rows(data):
    cdef Py_ssize_t n_machines = data.times.shape[1]
    rows = data.empty_rows(len(data.times))
    rows[:, :n_machines] = data.times
    rows[:, n_machines + RELEASE] = data.release
    rows[:, n_machines + DUE] = data.due
    rows[:, n_machines + WEIGHT] = data.weight
    return rows


def job_classes(rows):
    """Shop.job_class, through a hash table of the rows."""
    cdef Py_ssize_t n_jobs = len(rows), n_words = rows[0].nbytes // 8, job, word
    cdef const uint64_t* table = <uint64_t*>data_of(rows, rows.size, rows.itemsize)
    cdef uint64_t key, mask = (1 << (2 * len(rows)).bit_length()) - 1
    first = np.full(mask + 1, -1, dtype=np.int32)
    job_class = np.empty(n_jobs, dtype=np.int32)
    cdef job_t* slots = <job_t*>data_of(first, mask + 1, sizeof(job_t))
    cdef job_t* out = <job_t*>data_of(job_class, n_jobs, sizeof(job_t))
    for job in range(n_jobs):
        key = 0
        for word in range(n_words):
            key = (key ^ key >> 32 ^ table[job * n_words + word]) * 0x9E3779B97F4A7C15ULL
        key = scramble(key)
        while slots[key & mask] >= 0 and memcmp(
            table + slots[key & mask] * n_words, table + job * n_words, 8 * n_words
        ):
            key += 1
        if slots[key & mask] < 0:
            slots[key & mask] = job
        out[job] = slots[key & mask]
    return job_class


cdef bint is_ready(const Py_buffer* view, Py_ssize_t n_jobs) noexcept:
    if not 1 <= view.ndim <= 2 or view.shape[view.ndim - 1] != n_jobs:
        return False
    if <size_t>view.buf & view.itemsize - 1:
        return False
    if n_jobs > 1 and view.strides[view.ndim - 1] != view.itemsize:
        return False
    return view.ndim == 1 or view.shape[0] < 2 or view.strides[0] == n_jobs * view.itemsize


cdef object evaluate_view(const Shop* shop, const Py_buffer* view):
    cdef Py_ssize_t count = view.shape[0] if view.ndim == 2 else 1, status
    cdef cost_t cost = 0
    cdef cost_t* costs = &cost
    if view.ndim == 2:
        array = np.empty(count, dtype=np.int64)
        costs = <cost_t*>data_of(array, count, sizeof(cost_t))
    if count * shop.n_jobs * shop.n_machines < SMALL_SHOP:
        status = evaluate_buffer(shop, view, count, costs)
    else:
        with nogil:
            status = evaluate_buffer(shop, view, count, costs)
    if status == OUT_OF_MEMORY:
        raise MemoryError
    if status >= 0:
        return None
    return array if view.ndim == 2 else cost


cdef inline Py_ssize_t evaluate_buffer(
    const Shop* shop, const Py_buffer* view, Py_ssize_t count, cost_t* costs
) noexcept nogil:
    if view.itemsize == 4:
        return evaluate_checked(shop, <const int32_t*>view.buf, count, costs)
    return evaluate_checked(shop, <const int64_t*>view.buf, count, costs)


cdef inline bint copy_and_mark(
    const index_t* jobs, job_t* copy, Py_ssize_t length, Py_ssize_t n_jobs, char* seen
) noexcept nogil:
    cdef Py_ssize_t position
    cdef index_t job, faults = 0
    # A job out of range sets the sign bit. With no branch in it, this loop is vectorised.
    for position in range(length):
        job = jobs[position]
        faults |= job | <index_t>(<uint64_t>(n_jobs - 1) - <uint64_t>job)
        copy[position] = <job_t>job
    if faults < 0:
        return False
    memset(seen, 0, <uint32_t>n_jobs)
    for position in range(length):
        seen[copy[position]] = 1
    return True


cdef bint copy_order(
    const index_t* order, job_t* copy, Py_ssize_t n_jobs, char* seen
) noexcept nogil:
    return copy_and_mark(order, copy, n_jobs, n_jobs, seen) and memchr(seen, 0, n_jobs) == NULL


cdef bint copy_jobs(
    const index_t* jobs, job_t* copy, Py_ssize_t length, Py_ssize_t n_jobs, char* seen
) noexcept nogil:
    cdef Py_ssize_t job, distinct = 0
    if not copy_and_mark(jobs, copy, length, n_jobs, seen):
        return False
    for job in range(n_jobs):
        distinct += seen[job]
    return distinct == length


cdef Py_ssize_t evaluate_checked(
    const Shop* shop, const index_t* orders, Py_ssize_t count, cost_t* costs
) noexcept nogil:
    # The kernels read the checked copy, so another thread's writes to `orders` can do no harm.
    cdef Py_ssize_t n_jobs = shop.n_jobs, at_once = min(count, <Py_ssize_t>BLOCK)
    cdef Py_ssize_t room = (shop.evaluator.scratch_bytes(shop) + 7) // 8 * 8, first = 0, size, row
    cdef char* memory = <char*>malloc(32 + room + n_jobs * (at_once * sizeof(job_t) + 1))
    if memory == NULL:
        return OUT_OF_MEMORY
    cdef char* scratch = memory + (32 - <size_t>memory % 32)
    cdef job_t* copies = <job_t*>(scratch + room)
    cdef char* seen = <char*>(copies + at_once * n_jobs)
    while first < count:
        size = min(at_once, count - first)
        for row in range(size):
            if not copy_order(orders + (first + row) * n_jobs, copies + row * n_jobs, n_jobs, seen):
                free(memory)
                return first + row
        if size >= FEW_ORDERS:
            shop.evaluator.evaluate(shop, copies, size, costs + first, scratch)
        for row in range(size):
            if size < FEW_ORDERS:
                costs[first + row] = order_cost(shop, copies + row * n_jobs, scratch)
            costs[first + row] += shop.base
        first += size
    free(memory)
    return -1


def checked_copy(orders, Py_ssize_t n_jobs):
    """An int32 copy of a 2-D int64 array, and the first row with a bad or repeated job, or -1."""
    cdef Py_ssize_t count = orders.shape[0], length = orders.shape[1], row = 0
    cdef const int64_t* jobs = <int64_t*>data_of(orders, count * length, sizeof(int64_t))
    copies = np.empty((count, length), dtype=np.int32)
    cdef job_t* copy = <job_t*>data_of(copies, count * length, sizeof(job_t))
    cdef Arena arena = Arena()
    cdef char* seen = <char*>arena.take(n_jobs, 1)
    with nogil:
        while row < count and copy_jobs(
            jobs + row * length, copy + row * length, length, n_jobs, seen
        ):
            row += 1
    return copies, row if row < count else -1


def checked_others(order, Py_ssize_t n_jobs, job_t without):
    """An int32 copy of an int64 array, less one job; None if a job is bad or repeated."""
    cdef Py_ssize_t length = len(order), position, kept = 0
    cdef const int64_t* jobs = <int64_t*>data_of(order, length, sizeof(int64_t))
    cdef Arena arena = Arena()
    cdef job_t* copy = <job_t*>arena.take(length * sizeof(job_t) + n_jobs, 1)
    if not copy_jobs(jobs, copy, length, n_jobs, <char*>(copy + length)):
        return None
    for position in range(length):
        copy[kept] = copy[position]
        kept += copy[position] != without
    return job_array(copy, kept)


cdef total_t add_costs(CostKind kind, const total_t* columns, Py_ssize_t n) noexcept:
    cdef total_t total = 0
    cdef Py_ssize_t job
    for job in range(n):
        total = add_any_cost(
            kind, total, columns[job], columns[n + job], columns[2 * n + job], columns[3 * n + job]
        )
    return total


def total_cost(columns, cost_kind):
    """The cost of jobs from four rows, int64 or float64: ends, changeovers, dates and weights."""
    cdef Py_ssize_t n = columns.shape[1]
    cdef void* cells = data_of(columns, 4 * n, 8)
    if columns.dtype.kind == "i":
        return add_costs[int64_t](cost_kind_of(cost_kind), <tick_t*>cells, n)
    return add_costs[double](cost_kind_of(cost_kind), <double*>cells, n)
