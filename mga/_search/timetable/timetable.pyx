"""A plant's timetable, and simulated annealing over it. See state.pxd."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs, fabsf
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy, memmove, memset

from mga._base.heap cimport Event, pop_event, push_event
from mga._base.memory cimport Arena, data_of
from mga._base.random cimport random_below, random_bits, random_exponential, random_unit, seed_rng
from mga._base.types cimport job_t, tick_t
from mga._core cimport Model
from mga._evaluators.calendar cimport first_fit, start_to_end_at, work_until
from mga._evaluators.general.by_job cimport MOST_DELAYS
from mga._evaluators.general.operation cimport (
    add_job_cost, min_wait, overdue, setup_between, time_at
)
from mga._evaluators.interface cimport Shop
from mga._evaluators.packed_rules cimport UNLIMITED, Rules, Stage
from mga._search.runtime.budget cimport Allowance, Budget, new_allowance, used
from mga._search.timetable.state cimport *

from mga._search.timetable.plant import Sequences

TYING_RULES = ("batch_capacities", "pins", "max_waits", "buffers")

# The work of each step, in the units of budget.pxd.
cdef double MOVE_WORK = 180, EDIT_WORK = 70, EDIT_WORK_PER_PLACE = 0.3, SEARCH_WORK = 40
cdef double PLACE_WORK = 10, MACHINE_WORK = 40, RETIME_WORK = 6, SLOW_RETIME_WORK = 15
cdef double TERM_WORK = 7, PRICE_WORK = 12, EVENT_WORK = 45, TIED_WORK = 70, SLOW_PLACE_WORK = 25

include "timing.pxi"
include "ties.pxi"
include "blocking.pxi"
include "editing.pxi"
include "loading.pxi"
include "threading.pxi"
include "moves.pxi"
include "order_moves.pxi"


@cython.final
cdef class Timetable:
    """Only one thread at a time may use it."""

    cdef readonly object plant
    cdef Model model
    cdef Arena arena
    cdef list arrays
    cdef object terms
    cdef State state
    cdef Op* heads
    cdef object numbers  # [job][stage]: each operation's index in state.ops, or 0

    def __cinit__(self, plant):
        self.plant, self.model, self.arena, self.arrays = plant, plant.model, Arena(), []
        cdef State* state = &self.state
        state.shop, state.n_jobs = &self.model.shop, self.model.shop.n_jobs
        state.n_machines = state.shop.rules.n_machines
        has_ties = plant.rules.uses(*TYING_RULES) or plant.planned is not None
        state.is_simple = not (
            has_ties or plant.rules.uses("breaks", "max_pauses", "anticipatory=False")
            or (plant.rules.lags.any() and plant.clock.has_breaks)
        )
        self.pack_clock(plant.clock)
        self.pack_operations(plant)
        self.pack_machines(plant)
        if has_ties:
            self.pack_ties(plant)
        if plant.has_one_order:
            state.order = <job_t*>self.arena.take(state.n_jobs, sizeof(job_t))
            state.kept_order = <job_t*>self.arena.take(state.n_jobs, sizeof(job_t))
            state.n_fixed_jobs = plant.is_in_front.any(axis=1).sum()
        if plant.rules.uses("buffers"):
            self.pack_blocking(plant.origins)

    cdef const int64_t* kept(self, values) except NULL:
        array = np.ascontiguousarray(values, dtype=np.int64)
        self.arrays.append(array)
        return <int64_t*>data_of(array, array.size, sizeof(int64_t))

    cdef Op** operations(self, numbers) except NULL:
        cdef const int64_t* kept = self.kept(numbers)
        cdef Op** ops = <Op**>self.arena.take(len(numbers), sizeof(Op*))
        cdef Py_ssize_t index
        for index in range(len(numbers)):
            ops[index] = self.state.ops + kept[index]
        return ops

    cdef int pack_clock(self, clock) except -1:
        cdef PlantClock* packed = &self.state.clock
        packed.has_breaks, packed.drift = clock.has_breaks, self.plant.rules.drift
        packed.bucket_bits, packed.last_bucket = clock.bucket_bits, len(clock.buckets) - 1
        packed.buckets, packed.begin = self.kept(clock.buckets), self.kept(clock.begin)
        packed.closed = self.kept(np.append(clock.closed, clock.closed.max()))
        return 0

    cdef int pack_operations(self, plant) except -1:
        cdef State* state = &self.state
        cdef const Shop* shop = state.shop
        cdef Py_ssize_t n = state.n_jobs, m = shop.n_machines, n_all = n + state.n_machines
        cdef Py_ssize_t job, stage
        cdef const int64_t* kinds = self.kept(plant.visits * (1 + plant.fixing))
        self.numbers = np.zeros((n, m), np.int64)
        cdef int64_t* numbers = <int64_t*>data_of(self.numbers, n * m, sizeof(int64_t))
        state.op_numbers = numbers
        state.n_ops = plant.visits.sum() + n + 2 * state.n_machines
        cdef Op* op = <Op*>self.arena.take(state.n_ops + 1 + state.n_machines, sizeof(Op))
        state.ops, self.heads = op, op + state.n_ops + 1
        state.first_op = <Op**>self.arena.take(n_all + 1, sizeof(Op*))
        for job in range(n):
            op = self.release(op, job, shop.release[job])
            for stage in range(m):
                if kinds[job * m + stage]:
                    op.job, op.stage, op.family = job, stage, shop.rules.family[job]
                    op.time, op.is_fixed = shop.times[job * m + stage], kinds[job * m + stage] - 1
                    if op > state.first_op[job]:
                        op.wait = min_wait(shop.rules, job, (op - 1).stage)
                    numbers[job * m + stage] = op - state.ops
                    op += 1
            (op - 1).is_last = True
        for job in range(n, n_all):
            op = self.release(op, job, 0) + 1
        self.release(op, n_all, 0)
        state.terms = <double*>self.arena.take(n_all, sizeof(double))
        state.slopes = <double*>self.arena.take(n_all, sizeof(double))
        state.new_terms = <double*>self.arena.take(n_all, sizeof(double))
        state.ended = <Op**>self.arena.take(n_all + 1, sizeof(Op*))
        state.saved_ops = <SavedOp*>self.arena.take(state.n_ops, sizeof(SavedOp))
        state.saved_ends = <SavedEnd*>self.arena.take(state.n_ops, sizeof(SavedEnd))
        return 0

    cdef Op* release(self, Op* op, job_t job, tick_t time) noexcept:
        """Begin a job's operations, and return the place for its first."""
        op.job, op.end, op.machine = job, time, self.state.n_machines
        self.state.first_op[job] = op + 1
        return op + 1

    cdef int pack_machines(self, plant) except -1:
        cdef State* state = &self.state
        cdef Py_ssize_t index
        cdef Machine* machine
        cdef Op* closer
        state.machines = <Machine*>self.arena.take(state.n_machines + 1, sizeof(Machine))
        state.edited_machines = <int32_t*>self.arena.take(state.n_machines + 1, sizeof(int32_t))
        for index, stage in enumerate(plant.rules.stage_of):
            machine, closer = state.machines + index, state.first_op[state.n_jobs + index]
            machine.sequence = <Op**>self.arena.take(state.n_jobs + 2, sizeof(Op*))
            machine.kept = <Op**>self.arena.take(state.n_jobs + 2, sizeof(Op*))
            machine.family_before = plant.outset.family[index]
            machine.changing_to = plant.outset.changing_to[index]
            machine.changed_over = plant.outset.changed_over[index]
            machine.batch_capacity = state.shop.rules.stages[stage].batch_capacity
            machine.calendar = state.shop.rules.calendars + index
            if not machine.calendar.n_breaks and not machine.calendar.n_stops:
                machine.calendar = NULL
            machine.sequence[0] = self.heads + index
            self.heads[index].end, self.heads[index].family = plant.outset.free[index], NONE
            self.heads[index].machine = closer.machine = index
            closer.job, closer.stage = state.n_jobs + index, stage
            closer.family, closer.is_last, closer.is_fixed = NONE, True, True
        return 0

    cdef int pack_ties(self, plant) except -1:
        cdef State* state = &self.state
        cdef Py_ssize_t n_all = state.n_ops + 1 + state.n_machines, index
        tables, limits = plant.limits(), np.full((4, n_all), NONE, np.int64)
        if plant.planned is not None:
            tables += (plant.planned.end, plant.planned.unit)
            state.move_cost = plant.planned.cost
            state.is_displaced = <uint8_t*>self.arena.take(state.n_jobs + state.n_machines + 1, 1)
        limits[: len(tables), self.numbers[plant.visits]] = [own[plant.visits] for own in tables]
        cdef const tick_t* limit = self.kept(limits)
        state.ties = <Ties*>self.arena.take(n_all, sizeof(Ties))
        for index in range(n_all):
            state.ties[index].max_wait, state.ties[index].pin = limit[index], limit[n_all + index]
            state.ties[index].planned_end = limit[2 * n_all + index]
            state.ties[index].planned_machine = limit[3 * n_all + index]
        state.events.events = <Event*>self.arena.take(n_all, sizeof(Event))
        state.chain_ends = <tick_t*>self.arena.take(state.shop.n_machines, sizeof(tick_t))
        return 0

    cdef int pack_blocking(self, origins) except -1:
        cdef State* state = &self.state
        cdef Blocking* blocking = <Blocking*>self.arena.take(1, sizeof(Blocking))
        cdef Py_ssize_t n_ops = state.n_ops + 1 + state.n_machines, index
        state.blocking = blocking
        blocking.buffers = <Buffer*>self.arena.take(state.shop.n_machines, sizeof(Buffer))
        for index in range(state.shop.n_machines):
            blocking.buffers[index].waiting = <Op**>self.arena.take(state.n_jobs, sizeof(Op*))
        blocking.leave = <tick_t*>self.arena.take(n_ops, sizeof(tick_t))
        for index in range(state.n_machines):
            blocking.leave[self.heads + index - state.ops] = self.heads[index].end
        blocking.whereabouts = <uint8_t*>self.arena.take(n_ops, 1)
        blocking.turn = <int32_t*>self.arena.take(state.n_machines, sizeof(int32_t))
        blocking.free = <tick_t*>self.arena.take(state.n_machines, sizeof(tick_t))
        blocking.n_inside = <int32_t*>self.arena.take(state.n_machines, sizeof(int32_t))
        blocking.origin_stage = self.kept(origins.stage)
        blocking.origin_end = self.kept(origins.end)
        blocking.origin_machine = self.kept(origins.machine)
        return 0

    def load(self, sequences):
        """Take on these sequences. Returns False if the machines would block each other."""
        self.begin_with(sequences, self.plant.visits)
        self.set_order(np.argsort((sequences.turn * self.plant.visits).max(axis=1), kind="stable"))
        return close_machines(&self.state)

    def dispatch(self, order, sequences, double setup_weight):
        """Give the jobs, in this order, the machines where they end first.

        A changeover counts for `setup_weight` times its length more. Fixed operations go first, as
        they are in `sequences`.
        """
        cdef State* state = &self.state
        cdef const job_t* jobs = <job_t*>data_of(order, state.n_jobs, sizeof(job_t))
        cdef Py_ssize_t index
        cdef Op* op
        is_fixed = self.plant.is_in_front
        self.begin_with(sequences, is_fixed)
        turn = np.where(is_fixed, sequences.turn, -1).max(axis=1)[order]
        self.set_order(order[np.argsort(np.where(turn < 0, INT64_MAX, turn), kind="stable")])
        with nogil:
            for index in range(state.n_jobs):
                op = state.first_op[jobs[index]]
                while op <= last_op(state, jobs[index]):
                    if op.is_fixed != IN_FRONT:
                        append_soonest(state, op, setup_weight)
                    op += 1
        return close_machines(state)

    cdef int begin_with(self, sequences, cells) except -1:
        cells = self.plant.in_turn(sequences, cells)
        tables = (self.numbers, self.plant.units(sequences), sequences.joins)
        rows = np.column_stack([table[cells] for table in tables]).astype(np.int64, order="C")
        cdef const int64_t* row = <int64_t*>data_of(rows, rows.size, sizeof(int64_t))
        cdef Py_ssize_t _count
        clear_machines(&self.state)
        for _count in range(len(rows)):
            append(&self.state, self.state.ops + row[0], row[1], row[2])
            row += 3
        return 0

    cdef int set_order(self, order) except -1:
        order = order.astype(np.int32)
        if self.state.order != NULL:
            memcpy(self.state.order, data_of(order, self.state.n_jobs, sizeof(job_t)), order.nbytes)
        return 0

    cdef int steer(self, guide) except -1:
        """Take on a guide, and set the prices by it."""
        cdef State* state = &self.state
        cdef Py_ssize_t n_all = state.n_jobs + state.n_machines, job
        self.terms = np.ascontiguousarray(guide.terms, np.float64)
        state.guide.row_length = self.terms.shape[1]
        state.guide.terms = <double*>data_of(self.terms, n_all * state.guide.row_length, 8)
        state.guide.setup_price, state.guide.softness = guide.setup_price, guide.softness
        state.guide.closed_per_tick = guide.closed_per_tick
        state.guide.excess_price, state.guide.move_price = guide.excess_price, guide.move_price
        for job in range(n_all):
            state.terms[job] = term_of(state, job, last_op(state, job).end)
        update_prices(state)
        return 0

    def sequences(self):
        places = np.empty((self.state.n_ops, PLACE_FIELDS), np.int32)
        note_places(&self.state, <int32_t*>data_of(places, places.size, sizeof(int32_t)))
        return self.sequences_of(places)

    cdef object sequences_of(self, places):
        units, turn, joins = places[self.numbers].transpose(2, 0, 1)
        machine = (units - self.plant.rules.first_machine) * self.plant.visits
        return Sequences(machine, turn.astype(np.int64), joins > 0)

    @property
    def n_displaced(self):
        """The jobs that are not as planned, if that has a price."""
        return self.state.n_displaced

    @property
    def n_moves(self):
        """How many have been tried, for benchmarks. It wraps round at 2**32."""
        return self.state.move

    def completions(self):
        """By job, in plant time."""
        return np.array([last_op(&self.state, job).end for job in range(self.state.n_jobs)])

    def copy(self, Timetable other not None):
        """Take on the sequences of another timetable of the same plant."""
        cdef State* state = &self.state
        cdef const Machine* machine
        cdef const Op* op
        cdef Py_ssize_t index, position
        if other.plant is not self.plant:
            raise ValueError("the timetables are of different plants")
        clear_machines(state)
        for index in range(state.n_machines):
            machine = other.state.machines + index
            for position in range(1, machine.last):
                op = machine.sequence[position]
                append(state, state.ops + (op - other.state.ops), index, op.joins)
        if state.order != NULL:
            memcpy(state.order, other.state.order, state.n_jobs * sizeof(job_t))
        if not close_machines(state):  # Timed from the beginning, a tangle may take too many turns.
            self.take_times(other)

    cdef void take_times(self, Timetable other) noexcept:
        cdef Py_ssize_t index
        memcpy(self.state.ties, other.state.ties, self.state.n_ops * sizeof(Ties))
        for index in range(self.state.n_ops):
            self.state.ops[index].end = other.state.ops[index].end
        self.state.total_excess = other.state.total_excess

    def costs(self, sunk):
        """All by which rules are broken, and each objective's cost, with those of what is over."""
        cdef tick_t costs[3]
        costs = list(sunk)
        add_costs(&self.state, costs)
        return tuple(costs)


include "annealer.pxi"
