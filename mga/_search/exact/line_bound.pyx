"""A lower bound for any line and objective. See line_bound.pxd."""

import numpy as np

from libc.math cimport INFINITY, ceil
from libc.string cimport memset

from mga._base.memory cimport data_of
from mga._core cimport Model
from mga._evaluators.costs cimport (
    LATE_JOBS, SETUP_TIME, TARDINESS, TOTAL_COMPLETION, add_any_cost, cost_kind_of
)
from mga._evaluators.general.by_job cimport append_job
from mga._evaluators.general.operation cimport Operation, clear_state, objective_cost, visits
from mga._evaluators.packed_rules cimport FREE_AT


cdef class LineBound:
    def __cinit__(self, Model model not None):
        """`model` has the general evaluator."""
        data, rules = model.data, model.data.all_rules()
        self.model, self.shop, self.arrays = model, &model.shop, []
        is_visit = visits_of(data)
        least, entry, first = least_setups(rules)
        least_setup = least[rules.family] * is_visit
        size, tail = data.times + least_setup, tails_of(data, is_visit)
        self.size, self.tail = <double*>self.kept(size.T, float), <double*>self.kept(tail.T, float)
        self.least_setup = <double*>self.kept(least_setup.T, float)
        self.entry = <double*>self.kept(entry.T, float)
        self.first_saving = <double*>self.kept((least - first).max(axis=0).clip(0), float)
        saving = (least + entry - first).max(axis=0).clip(0)
        self.first_entry_saving = <double*>self.kept(saving, float)
        self.earliest = <double*>self.kept(np.zeros(model.n_machines), float)
        self.alone = <double*>self.kept(np.zeros(model.n_jobs), float)
        self.least_tails = <double*>self.kept(np.zeros(rules.machines.max() + 1), float)
        self.has_family = <uint8_t*>self.kept(np.zeros(len(least)), np.uint8)
        self.set_goal(self.goals, data.kind, data.due, data.weight, size, tail)
        weight = data.weight.sum(dtype=float)
        if (second := data.tie_break) is not None:
            self.set_goal(self.goals + 1, second.kind, second.due, second.weight, size, tail)
            weight += second.weight.sum(dtype=float)
        magnitude = 2.0 * (data.horizon + max(-data.due.min(), 0)) * max(weight, 1)
        if magnitude >= 2.0 ** 50 or self.shop.rules.is_parallel:
            self.error = 4e-16 * (model.n_jobs + model.n_machines + 8) * magnitude

    cdef const void* kept(self, values, dtype) except NULL:
        array = np.array(values, dtype=dtype, order="C")
        self.arrays.append(array)
        return data_of(array, array.size, array.itemsize)

    cdef int set_goal(self, Goal* goal, kind, due, weight, size, tail) except -1:
        """Smith's rule is best for a sum, and Jackson's for the worst job."""
        goal.kind = cost_kind_of(kind)
        goal.due = <tick_t*>self.kept(due, np.int64)
        goal.weight = <tick_t*>self.kept(weight, np.int64)
        keys = size / np.maximum(weight, 1e-30)[:, None] if kind.is_sum else due[:, None] - tail
        goal.orders = <job_t*>self.kept(np.argsort(keys.T, kind="stable"), np.int32)
        return 0

    def at_start(self, Py_ssize_t n_free):
        """The bound of the whole shop, whose jobs from `n_free` on are frozen."""
        cdef const Shop* shop = self.shop
        cdef Py_ssize_t job, stage
        data, rules = self.model.data, self.model.data.all_rules()
        if shop.rules.is_parallel and rules.progress is not None:
            return 0  # What has happened may contradict the shop's times.
        if shop.rules.is_parallel:
            n_free = shop.n_jobs  # The others can overtake the frozen jobs.
        cdef tick_t* state = <tick_t*>self.kept(np.zeros(shop.rules.state_words), np.int64)
        cdef void* route = <void*>self.kept(np.zeros(shop.n_machines * sizeof(Operation)), np.uint8)
        clear_state(shop.rules, state)
        for job in range(n_free, shop.n_jobs):
            append_job(shop, state, job, <Operation*>route)
        is_open = np.arange(shop.n_jobs) < n_free
        arrival, is_visit = data.release.astype(float), visits_of(data)
        alone, spare = arrival.copy(), least_setups(rules)[0][rules.family] * rules.anticipatory
        waits = rules.lags
        for stage in range(shop.n_machines):
            first, here = FREE_AT + shop.rules.stages[stage].first_machine, is_visit[:, stage]
            free = min([state[first + job] for job in range(shop.rules.stages[stage].n_machines)])
            soonest = (arrival - spare[:, stage]).min(where=here & is_open, initial=INFINITY)
            self.earliest[stage] = max(soonest, free)
            alone = np.where(here, np.maximum(arrival, free) + data.times[:, stage], alone)
            arrival = np.where(here, alone + waits[:, stage], arrival)
        self.alone = <double*>self.kept(alone, float)
        return self.least_cost(state, <uint8_t*>self.kept(is_open, np.uint8))

    cdef cost_t least_cost(self, const tick_t* state, const uint8_t* is_open) noexcept nogil:
        cdef tick_t costs[2]
        costs[0], costs[1] = self.least_of(self.goals, state[0], state, is_open), 0
        if self.goals[1].due != NULL:
            costs[1] = self.least_of(self.goals + 1, state[1], state, is_open)
        return objective_cost(self.shop.rules, costs)

    cdef cost_t least_of(
        self, const Goal* goal, cost_t so_far, const tick_t* state, const uint8_t* is_open
    ) noexcept nogil:
        cdef Py_ssize_t n_jobs = self.shop.n_jobs, job, stage, n_unused
        cdef bint is_sum = goal.kind == TOTAL_COMPLETION or goal.kind == TARDINESS
        cdef double bound = 0, start, entries, largest, saving, setups = 0
        for job in range(n_jobs):
            if is_open[job]:
                bound = add_any_cost[double](
                    goal.kind, bound, self.alone[job], 0, goal.due[job], goal.weight[job]
                )
        if goal.kind == LATE_JOBS:
            return so_far + (<cost_t>bound if self.shop.horizon < 2.0 ** 52 else 0)
        for stage in range(self.shop.n_machines):
            if self.earliest[stage] == INFINITY:
                continue
            n_unused, start = self.n_unused(stage, state), self.earliest[stage]
            if is_sum:
                start -= (n_unused > 0) * self.first_saving[stage]
                bound = max(bound, self.least_sum(goal, stage, start, is_open))
                continue
            entries = self.entries_left(stage, state, is_open, &largest)
            saving = n_unused * self.first_entry_saving[stage]
            if goal.kind != SETUP_TIME:  # A machine's next changeover may be over by `earliest`.
                largest = max(largest, (n_unused > 0) * self.first_entry_saving[stage])
                saving = largest * self.shop.rules.stages[stage].n_machines
            entries -= saving
            entries = max(entries, -n_unused * self.first_saving[stage])
            if goal.kind != SETUP_TIME:
                start -= (n_unused > 0) * self.first_saving[stage]
                bound = max(bound, self.least_worst(goal, stage, start, entries, is_open))
                continue
            for job in range(n_jobs):
                entries += is_open[job] * self.least_setup[stage * n_jobs + job]
            bound = setups = setups + max(entries, 0.0)
        cdef cost_t least = <cost_t>ceil(max(bound - self.error, 0.0))
        return so_far + least if is_sum or goal.kind == SETUP_TIME else max(so_far, least)

    cdef Py_ssize_t n_unused(self, Py_ssize_t stage, const tick_t* state) noexcept nogil:
        cdef const tick_t* last = state + self.shop.rules.last_family_at
        cdef Py_ssize_t machine, count = 0
        for machine in range(self.shop.rules.stages[stage].n_machines):
            count += last[self.shop.rules.stages[stage].first_machine + machine] < 0
        return count

    cdef double entries_left(
        self, Py_ssize_t stage, const tick_t* state, const uint8_t* is_open, double* largest
    ) noexcept nogil:
        """Each open family has a first job here, unless a machine is set up for it already."""
        cdef Py_ssize_t n_families = self.shop.rules.n_families, job, family
        cdef const tick_t* last = state + self.shop.rules.last_family_at
        cdef double total = 0
        largest[0] = 0
        memset(self.has_family, 0, n_families)
        for job in range(self.shop.n_jobs):
            family = self.shop.rules.family[job]
            if is_open[job] and visits(self.shop, job, stage) and not self.has_family[family]:
                self.has_family[family] = True
                if family != last[self.shop.rules.stages[stage].first_machine]:
                    total += self.entry[stage * n_families + family]
                    largest[0] = max(largest[0], self.entry[stage * n_families + family])
        return total

    cdef double least_sum(
        self, const Goal* goal, Py_ssize_t stage, double start, const uint8_t* is_open
    ) noexcept nogil:
        """Smith's rule, shared among the machines as Eastman, Even and Isaacs (1964) showed."""
        cdef Py_ssize_t first = stage * self.shop.n_jobs, place
        cdef double count = self.shop.rules.stages[stage].n_machines, total = 0, busy = 0
        cdef double size, end
        cdef job_t job
        for place in range(self.shop.n_jobs):
            job = goal.orders[first + place]
            if is_open[job] and visits(self.shop, job, stage):
                size = self.size[first + job]
                busy += size
                end = start + (busy + 0.5 * (count - 1) * size) / count
                total += goal.weight[job] * (end + self.tail[first + job] - goal.due[job])
            elif is_open[job]:
                total += goal.weight[job] * max(self.alone[job] - goal.due[job], 0.0)
        return total

    cdef double least_worst(
        self, const Goal* goal, Py_ssize_t stage, double start, double entries,
        const uint8_t* is_open,
    ) noexcept nogil:
        """Of the most urgent jobs, some machine's last ends no sooner than the machines' mean."""
        cdef Py_ssize_t first = stage * self.shop.n_jobs, place, used, n_seen = 0
        cdef Py_ssize_t count = self.shop.rules.stages[stage].n_machines
        cdef double worst = 0, busy = 0, tails = 0, least = INFINITY
        cdef job_t job
        for place in range(self.shop.n_jobs):
            job = goal.orders[first + place]
            if is_open[job] and visits(self.shop, job, stage):
                busy += self.size[first + job]
                self.least_tails[n_seen % count] = self.tail[first + job] - goal.due[job]
                worst = max(worst, start + busy / count + self.least_tails[n_seen % count])
                n_seen += 1
        # All of them: whatever number of machines is used, each has a last job with its own tail.
        for used in range(1, min(count, n_seen) + 1):
            tails += self.least_tails[(n_seen - used) % count]
            least = min(least, self.earliest[stage] + (busy + entries + tails) / used)
        return max(worst, least) if n_seen else 0


cdef object visits_of(data):
    return (data.times != 0) | (data.rules is None or not data.rules.skip_zeros)


cdef object tails_of(data, is_visit):
    """From a job's end at a stage to its completion, at the least."""
    times_after = np.cumsum(data.times[:, ::-1], axis=1)[:, ::-1] - data.times
    goes_on = np.cumsum(is_visit[:, ::-1], axis=1)[:, ::-1] > is_visit
    waits = data.all_rules().lags * (is_visit & goes_on)
    return times_after + np.cumsum(waits[:, ::-1], axis=1)[:, ::-1]


cdef tuple least_setups(rules):
    """By [family][stage]: the least changeover, what more it is from another family, the first."""
    first, is_same = rules.initial_setups.astype(float), np.eye(len(rules.setups), dtype=bool)
    from_other = rules.setups.min(axis=0, where=~is_same[:, :, None], initial=2**62)
    from_same = rules.setups[is_same]
    from_other = np.where(from_other == 2**62, from_same, from_other)
    has_several = np.bincount(rules.family, minlength=len(first))[:, None] > 1
    least = np.where(has_several, np.minimum(from_same, from_other), from_other) + 0 * first
    return least, from_other - least, first
