# A plant as the kernel reads it.

# About how many jobs the moves of all lanes take out, in a plant without runs of families and with.
cdef double MOVED = 30, MOVED_WITH_RUNS = 45


cdef inline pair_t pair_of(int64_t value) noexcept nogil:
    return <pair_t>value * 0x10001u


@cython.final
cdef class ListPlant:
    """Annealers only read it, so they can share one."""

    cdef readonly object tables
    cdef double step_work  # of placing one job
    cdef const ListKernel* kernel
    cdef Arena arena
    cdef list arrays
    cdef ListShop shop
    cdef Py_ssize_t n_jobs
    cdef Py_ssize_t n_words  # of a state
    cdef Lanes* outset
    cdef int64_t setup_unit
    cdef const int32_t* family
    cdef bint has_runs
    cdef bint keeps_prefixes  # Whether no job can move one that comes before it.

    def __cinit__(self, tables, kernel):
        plant = tables.plant
        rules, (setups, setup_unit) = plant.rules, tables.setups
        self.tables, self.arena, self.arrays = tables, Arena(), []
        self.kernel = <ListKernel*>PyCapsule_GetPointer(kernel, "list")
        self.n_jobs, self.shop.n_stages = plant.visits.shape
        self.family = <int32_t*>self.kept(rules.family, np.int32)
        self.has_runs = 1 < np.count_nonzero(np.bincount(rules.family)) < self.n_jobs
        self.setup_unit, self.shop.setup_unit = setup_unit, pair_of(setup_unit)
        self.shop.row_length, self.shop.table_size = setups.shape[2], setups[0].size
        self.shop.release = <pair_t*>self.kept(in_pairs(tables.moments(plant.data.release)))
        self.shop.anticipatory = not rules.uses("anticipatory=False")
        self.shop.has_buffers = (tables.places >= 0).any()
        self.shop.goes_by_job = self.shop.has_buffers or rules.uses("max_waits")
        self.keeps_prefixes = not rules.uses("no_idle")
        self.pack_stages(rules)
        outset = np.append(tables.outset(), np.zeros(tables.places.clip(0).sum()))
        self.n_words, self.outset = len(outset), <Lanes*>self.kept(outset.repeat(BLOCK), np.uint16)

    @property
    def sweep_work(self):
        """About the work of trying a move in every lane at every position."""
        n_placed = self.n_jobs / (2.0 if self.keeps_prefixes else 1)
        moved = MOVED_WITH_RUNS if self.has_runs else MOVED
        each = ROUND_WORK + (n_placed + moved) * self.step_work + n_placed * TERM_WORK
        return self.n_jobs * each

    cdef const void* kept(self, values, dtype=np.uint32) except NULL:
        array = np.ascontiguousarray(values, dtype)
        self.arrays.append(array)
        return data_of(array, array.size, array.itemsize)

    cdef int pack_stages(self, rules) except -1:
        tables = self.tables
        cdef ListStage* stage = <ListStage*>self.arena.take(self.shop.n_stages, sizeof(ListStage))
        cdef Py_ssize_t first_place = 2 * len(rules.ready)
        self.shop.stages, self.step_work, clocks = stage, STEP_WORK, tables.clocks()
        for number, (visits, first) in enumerate(zip(tables.visits(), rules.first_machine)):
            stage.first_machine, stage.n_machines = first, rules.machines[number]
            stage.first_place, stage.n_places = first_place, tables.places[number]
            stage.visits = <Visit*>self.kept(visits)
            times = tables.times(number)
            stage.times = <pair_t*>self.kept(in_pairs(times))
            stage.is_never_idle = rules.no_idle[number]
            stage.load = pair_of(min(times[tables.plant.visits[:, number], 0].sum(), LATEST))
            own = slice(first, first + stage.n_machines)
            if tables.setups[0][own].any():
                stage.setups = <uint8_t*>self.kept(tables.setups[0][own], np.uint8)
            if any(clocks[own]):
                stage.clocks = self.pack_clocks(clocks[own])
            self.step_work += stage_work(&self.shop, stage)
            stage, first_place = stage + 1, first_place + max(stage.n_places, 0)
        return 0

    cdef const OwnClock* pack_clocks(self, list by_machine) except NULL:
        cdef OwnClock* clocks = <OwnClock*>self.arena.take(len(by_machine), sizeof(OwnClock))
        self.arrays.append(by_machine)
        for machine, own in enumerate(by_machine):
            if own is not None:
                clocks[machine] = OwnClock(words_of(own[0]), words_of(own[1]), words_of(own[2]))
        return clocks


cdef double stage_work(const ListShop* shop, const ListStage* stage) noexcept:
    cdef bint has_setups = stage.setups != NULL
    cdef double each = MACHINE_WORK + has_setups * SETUP_WORK * min(shop.row_length // SHORT_ROW, 8)
    each += CLOCK_WORK * (stage.clocks != NULL)
    cdef bint has_odd_setups = has_setups and (shop.row_length > SHORT_ROW or not shop.anticipatory)
    cdef bint is_slow = (
        shop.goes_by_job or stage.clocks != NULL or stage.n_machines > FEW_MACHINES
        or has_odd_setups and stage.n_machines > 1
    )
    return (1 + stage.is_never_idle) * (
        STAGE_WORK + stage.n_machines * each + is_slow * SLOW_WORK * (1 + stage.n_machines)
        + shop.goes_by_job * SLOW_WORK * (2 + max(stage.n_places, 0) / 2.0)
    )


cdef const uint16_t* words_of(table) except? NULL:
    return NULL if table is None else <uint16_t*>data_of(table, 1 << 16, sizeof(uint16_t))
