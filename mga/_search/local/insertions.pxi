# Annealing by insertions alone, where all of a job's insertions cost little more than one.

cdef enum:
    GUMBEL_BITS = 10

# A position that costs so many temperatures more than the best is never drawn.
cdef double HOPELESS = 8
# The share of moves that take two jobs out at once.
cdef double PAIRS = 0.8

cdef float[1 << GUMBEL_BITS] GUMBELS
for _rank in range(1 << GUMBEL_BITS):
    GUMBELS[_rank] = round(-log(-log((_rank + 0.5) / (1 << GUMBEL_BITS))), 4)


cdef class InsertionAnnealer(Annealer):
    """It takes jobs out, and puts each back by a draw from all positions: a heat bath."""

    cdef int sweep(self) except -1 nogil:
        cdef Py_ssize_t n_jobs = self.current.cache.length, position
        cdef job_t job = self.current.remove(random_below(&self.rng, n_jobs)), other = -1
        if n_jobs > 1 and random_unit(&self.rng) < PAIRS:
            other = self.current.remove(random_below(&self.rng, n_jobs - 1))
            self.put_back(other)
        position = self.put_back(job)
        if position >= 0 and self.current.costs[position] < self.best_cost:
            self.keep_best()
        return self.cool() and self.best_cost > self.incumbent.goal()

    cdef Py_ssize_t put_back(self, job_t job) noexcept nogil:
        """Returns its position, or -1 if the budget has run out."""
        cdef Py_ssize_t cheapest = self.current.scan_insertions(job, 0), chosen, position
        cdef const cost_t* costs = self.current.costs
        cdef double score, least = INFINITY
        cdef cost_t hopeless
        if cheapest < 0:
            self.current.insert(job, 0)
            return -1
        hopeless = costs[cheapest] + <cost_t>min(HOPELESS * self.temperature, 2.0 ** 60)
        chosen = cheapest
        for position in range(self.current.cache.length + 1):
            if costs[position] <= hopeless:
                score = costs[position] - costs[cheapest] - self.temperature * GUMBELS[
                    random_bits(&self.rng) >> 64 - GUMBEL_BITS
                ]
                chosen, least = position if score < least else chosen, min(score, least)
        self.current.cache.work += 60 + 3 * self.current.cache.length
        self.current.insert(job, chosen)
        return chosen
