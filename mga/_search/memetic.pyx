"""Flowshop orders as a species whose every child is improved before it competes."""

from mga._random cimport Rng
from mga._search.orders cimport Orders


cdef class TendedOrders(Orders):
    """`tend(orders)` improves a list of orders in place, and `cultivator()` returns the
    incumbent's order, improved.

    Each call takes milliseconds, so these can be Python functions that share out threads.
    """

    cdef object tend
    cdef object cultivator

    def __init__(self, incumbent, settings, tend, cultivator):
        super().__init__(incumbent, settings)
        self.tend, self.cultivator = tend, cultivator

    cdef int evaluate(self, Py_ssize_t first, Py_ssize_t count, double* costs) except -1 nogil:
        with gil:
            orders = [self.get(first + index) for index in range(count)]
            self.tend(orders)
            for index, order in enumerate(orders):
                self.put(first + index, order)
        return Orders.evaluate(self, first, count, costs)

    cdef int cultivate(self, Py_ssize_t slot, double* cost, Rng* rng) except -1 nogil:
        with gil:
            self.put(slot, self.cultivator())
        cost[0] = self.incumbent.cost + self.shop.base
        return 0
