"""A line's rules, packed for compiled code. See packed_rules.pxd."""

import numpy as np

from cpython.pycapsule cimport PyCapsule_New

from mga._base.memory cimport Arena, data_of
from mga._base.types cimport job_t, tick_t
from mga._evaluators.costs cimport cost_kind_of
from mga._evaluators.packed_rules cimport BATCH_WORDS, FREE_AT, Calendar, Rules, Stage

cdef tick_t NEVER = 1LL << 62


cdef class PackedRules:
    """`capsule` points to the Rules, for as long as this object lives."""

    cdef Rules packed
    cdef Arena arena
    cdef list arrays
    cdef readonly object capsule

    def __cinit__(self, data, traits):
        rules = data.all_rules()
        self.arena, self.arrays = Arena(), []
        self.capsule = PyCapsule_New(&self.packed, "rules", NULL)
        self.pack_stages(rules)
        self.pack_setups(rules)
        self.pack_waits(rules)
        self.pack_calendars(rules)
        self.pack_operations(rules)
        self.packed.penalty = data.penalty
        self.packed.has_early_verdicts = traits.has_early_verdicts
        if rules.progress is not None:
            self.pack_progress(rules, data.times)
        if data.tie_break is not None:
            self.pack_tie_break(data.tie_break)

    cdef const tick_t* kept(self, values) except NULL:
        array = np.ascontiguousarray(values, dtype=np.int64)
        self.arrays.append(array)
        return <tick_t*>data_of(array, array.size, sizeof(tick_t))

    cdef const tick_t* kept_if(self, bint is_on, values) except? NULL:
        return self.kept(values) if is_on else NULL

    cdef int pack_stages(self, rules) except -1:
        cdef Rules* packed = &self.packed
        cdef Stage* stages = <Stage*>self.arena.take(len(rules.machines), sizeof(Stage))
        cdef Py_ssize_t stage, first_machine = 0, at
        packed.stages, packed.n_machines = stages, len(rules.ready)
        packed.has_batches = rules.uses("batch_capacities")
        capacities = rules.batch_capacities if packed.has_batches else [-1] * len(rules.machines)
        packed.can_be_broken, packed.by_stage = rules.can_be_broken, rules.dispatches_by_stage
        at = FREE_AT + packed.n_machines
        for stage in range(len(rules.machines)):
            stages[stage].first_machine, stages[stage].buffer_at = first_machine, at
            stages[stage].n_machines = rules.machines[stage]
            stages[stage].buffer, stages[stage].no_idle = rules.buffers[stage], rules.no_idle[stage]
            stages[stage].batch_capacity = capacities[stage]
            first_machine += stages[stage].n_machines
            at += max(stages[stage].buffer, 0)
        packed.last_family_at, packed.next_break_at = at, at + packed.n_machines
        packed.batches_at = at + 2 * packed.n_machines
        packed.violation_at = packed.batches_at
        packed.violation_at += packed.has_batches * BATCH_WORDS * packed.n_machines
        packed.state_words = packed.violation_at + packed.can_be_broken
        packed.is_parallel, packed.is_blocking = rules.uses("machines_per_stage"), rules.is_blocking
        packed.has_buffers, packed.has_no_idle = rules.uses("buffers"), rules.uses("no_idle")
        packed.skip_zeros, packed.ready = rules.skip_zeros, self.kept(rules.ready)
        return 0

    cdef int pack_setups(self, rules) except -1:
        cdef Rules* packed = &self.packed
        family = np.ascontiguousarray(rules.family, dtype=np.int32)
        self.arrays.append(family)
        packed.family = <job_t*>data_of(family, len(family), sizeof(job_t))
        packed.has_setups = rules.uses("setup_times", "initial_setups", "machine_setup_times")
        packed.anticipatory = rules.anticipatory
        table, columns = rules.setups, rules.stage_of * (rules.setups.shape[2] > 1)
        if rules.uses("machine_setup_times"):
            table, columns = rules.machine_setups, np.arange(len(columns))
        _, packed.n_families, packed.n_setup_columns = table.shape
        packed.setups, packed.setup_column = self.kept(table), self.kept(columns)
        packed.initial_setups = self.kept(rules.initial_setups)
        return 0

    cdef int pack_waits(self, rules) except -1:
        cdef Rules* packed = &self.packed
        longest = np.where(rules.has_max_wait, rules.max_waits, NEVER)
        packed.has_max_waits = rules.uses("max_waits")
        packed.min_waits, packed.max_waits = self.kept(rules.min_waits), self.kept(longest)
        packed.min_wait_step = len(rules.machines) * (len(rules.min_waits) > 1)
        packed.max_wait_step = len(rules.machines) * (len(longest) > 1)
        return 0

    cdef int pack_calendars(self, rules) except -1:
        cdef Calendar* shared = <Calendar*>self.arena.take(len(rules.calendars), sizeof(Calendar))
        cdef Calendar* own = <Calendar*>self.arena.take(self.packed.n_machines, sizeof(Calendar))
        cdef Py_ssize_t index, machine
        cdef const tick_t* stop_begin
        cdef const tick_t* stop_end
        for index, breaks in enumerate(rules.calendars):
            begin, end = np.vstack([breaks, [[NEVER, NEVER]]]).T
            shared[index].n_breaks, shared[index].drift = len(breaks), rules.drift
            shared[index].begin, shared[index].end = self.kept(begin), self.kept(end)
            shared[index].worked = self.kept(end - np.cumsum(end - begin))
        for machine, index in enumerate(rules.calendar_of):
            own[machine] = shared[index]
        for stops, machines in rules.stops:
            begin, end = np.vstack([stops, [[NEVER, NEVER]]]).T
            stop_begin, stop_end = self.kept(begin), self.kept(end)
            for machine in machines:
                own[machine].n_stops = len(stops)
                own[machine].stop_begin, own[machine].stop_end = stop_begin, stop_end
        self.packed.calendars, self.packed.has_breaks = own, rules.uses("breaks")
        return 0

    cdef int pack_operations(self, rules) except -1:
        cdef Rules* packed = &self.packed
        packed.starts_when_open = rules.starts_when_open
        packed.machine_times = self.kept_if(rules.uses("machine_times"), rules.machine_times)
        packed.job_sizes = self.kept_if(packed.has_batches, rules.job_sizes)
        packed.deadlines = self.kept_if(rules.uses("deadlines"), rules.deadlines)
        packed.pinned_starts = self.kept_if(rules.uses("pins"), rules.pinned_starts)
        packed.known_until = rules.known_until.min(initial=NEVER)
        return 0

    cdef int pack_progress(self, rules, times) except -1:
        cdef Rules* packed = &self.packed
        progress = rules.progress
        packed.now, packed.status = progress.now.item(), self.kept(progress.status)
        packed.begun, packed.begun_on = self.kept(progress.begun), self.kept(progress.machine)
        if progress.past is not None:
            work = rules.times_on(progress.machine, times)
            before, is_followed, work = progress.batches(rules.family, work, rules.has_batches)
            packed.past.work = self.kept(work)
            packed.past.blocked_until = self.kept(progress.past.blocked_until)
            packed.past.family_before = self.kept(before)
            packed.past.is_followed = self.kept(is_followed)
        if (reported := progress.reported) is not None:
            packed.past.as_of = self.kept(np.where(reported.is_reported, reported.as_of, -1))
            packed.past.work_left = self.kept(reported.work_left)
        return 0

    cdef int pack_tie_break(self, second) except -1:
        cdef Rules* packed = &self.packed
        packed.tie_break.kind = cost_kind_of(second.kind)
        packed.tie_break.due = self.kept(second.due)
        packed.tie_break.weight = self.kept(second.weight)
        packed.tie_break.reference, packed.tie_break.reach = second.reference, second.reach
        packed.tie_break.factor, packed.tie_break.shift = second.factor, second.shift
        return 0
