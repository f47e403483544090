"""A line's rules, packed for compiled code. See packed_rules.pxd."""

import numpy as np

from cpython.pycapsule cimport PyCapsule_New

from mga._base.memory cimport Arena, data_of
from mga._base.types cimport job_t, tick_t
from mga._evaluators.costs cimport cost_kind_of
from mga._evaluators.packed_rules cimport FREE_AT, Calendar, Rules, Stage

cdef tick_t NEVER = 1LL << 62


cdef class PackedRules:
    """`capsule` points to the Rules, for as long as this object lives."""

    cdef Rules packed
    cdef Arena arena
    cdef list arrays
    cdef readonly object capsule

    def __cinit__(self, data):
        rules = data.all_rules()
        self.arena, self.arrays = Arena(), []
        self.capsule = PyCapsule_New(&self.packed, "rules", NULL)
        self.pack_stages(rules)
        self.pack_setups(rules)
        self.pack_waits(rules)
        self.pack_calendars(rules)
        if rules.progress is not None:
            self.pack_progress(rules.progress, rules.family)
        if data.tie_break is not None:
            self.pack_tie_break(data.tie_break)

    cdef const tick_t* kept(self, values) except NULL:
        array = np.ascontiguousarray(values, dtype=np.int64)
        self.arrays.append(array)
        return <tick_t*>data_of(array, array.size, sizeof(tick_t))

    cdef int pack_stages(self, rules) except -1:
        cdef Rules* packed = &self.packed
        cdef Stage* stages = <Stage*>self.arena.take(len(rules.machines), sizeof(Stage))
        cdef Py_ssize_t stage, first_machine = 0, at
        packed.stages, packed.n_machines = stages, len(rules.ready)
        at = FREE_AT + packed.n_machines
        for stage in range(len(rules.machines)):
            stages[stage].first_machine, stages[stage].buffer_at = first_machine, at
            stages[stage].n_machines = rules.machines[stage]
            stages[stage].buffer, stages[stage].no_idle = rules.buffers[stage], rules.no_idle[stage]
            first_machine += stages[stage].n_machines
            at += max(stages[stage].buffer, 0)
        packed.last_family_at, packed.next_break_at = at, at + packed.n_machines
        packed.state_words = at + 2 * packed.n_machines
        packed.is_parallel, packed.is_blocking = rules.uses("machines_per_stage"), rules.is_blocking
        packed.has_buffers, packed.has_no_idle = rules.uses("buffers"), rules.uses("no_idle")
        packed.skip_zeros, packed.ready = rules.skip_zeros, self.kept(rules.ready)
        return 0

    cdef int pack_setups(self, rules) except -1:
        cdef Rules* packed = &self.packed
        family = np.ascontiguousarray(rules.family, dtype=np.int32)
        self.arrays.append(family)
        packed.family = <job_t*>data_of(family, len(family), sizeof(job_t))
        packed.has_setups = rules.uses("setup_times", "initial_setups")
        packed.anticipatory = rules.anticipatory
        _, packed.n_families, packed.setup_stages = rules.setups.shape
        packed.setups = self.kept(rules.setups)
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
        for index, breaks in enumerate(rules.calendars):
            begin, end = np.vstack([breaks, [[NEVER, NEVER]]]).T
            shared[index].n_breaks, shared[index].drift = len(breaks), rules.drift
            shared[index].begin, shared[index].end = self.kept(begin), self.kept(end)
            shared[index].worked = self.kept(end - np.cumsum(end - begin))
        for machine, index in enumerate(rules.calendar_of):
            own[machine] = shared[index]
        self.packed.calendars, self.packed.has_breaks = own, rules.uses("breaks")
        return 0

    cdef int pack_progress(self, progress, family) except -1:
        cdef Rules* packed = &self.packed
        packed.now, packed.status = progress.now.item(), self.kept(progress.status)
        packed.begun, packed.begun_on = self.kept(progress.begun), self.kept(progress.machine)
        if progress.past is not None:
            family_before, is_followed = progress.neighbours(family)
            packed.past.blocked_until = self.kept(progress.past.blocked_until)
            packed.past.family_before = self.kept(family_before)
            packed.past.is_followed = self.kept(is_followed)
        return 0

    cdef int pack_tie_break(self, second) except -1:
        cdef Rules* packed = &self.packed
        packed.tie_break.kind = cost_kind_of(second.kind)
        packed.tie_break.due = self.kept(second.due)
        packed.tie_break.weight = self.kept(second.weight)
        packed.tie_break.reference, packed.tie_break.reach = second.reference, second.reach
        packed.tie_break.factor, packed.tie_break.shift = second.factor, second.shift
        return 0
