# Choosing the best of many children, in linear time.

cdef enum:
    SAMPLE = 512  # Quantiles of more guides than this are estimated.


cdef void keep_best(Shard* shard) noexcept nogil:
    """Of twice as many or more, keep about the `keep` best children, and lower the cutoff."""
    cdef Py_ssize_t keep = shard.keep, before = 0, stalls = 0
    while shard.count >= 2 * keep:
        stalls += shard.count == before
        before = shard.count
        share_cutoff(shard, 1, keep, stalls)
        keep_below(shard, shard.cutoff, shard.keep)
        shard.keep = keep


cdef void keep_below(Shard* shard, float cutoff, Py_ssize_t ties) noexcept nogil:
    """Keep the children below `cutoff`, and the first `ties` at it."""
    cdef Candidate* children = shard.children
    cdef Py_ssize_t index, kept = 0
    cdef float guide
    for index in range(shard.count):
        guide = children[index].guide
        children[kept] = children[index]
        kept += guide < cutoff
        if guide == cutoff and ties:
            kept += 1
            ties -= 1
    shard.count = kept


cdef void share_cutoff(
    Shard* shards, Py_ssize_t n_shards, Py_ssize_t wanted, Py_ssize_t stalls
) noexcept nogil:
    """Set every shard's cutoff, and in `keep` its ties, so that about `wanted` children pass.

    Where like parents have like children, an even sample may see only the worst of each, and no
    child is dropped. After such `stalls`, the sample is drawn at random.
    """
    cdef float sample[SAMPLE]
    cdef Py_ssize_t count = 0, index, position, shard = 0, passed = 0, below = 0
    for index in range(n_shards):
        count += shards[index].count
    cdef Py_ssize_t size = min(count, <Py_ssize_t>SAMPLE)
    cdef uint64_t step = (<uint64_t>count << 16) // size
    for index in range(size):
        position = index * step + (scramble(stalls * SAMPLE + index) % step if stalls else 0) >> 16
        while position - passed >= shards[shard].count:
            passed += shards[shard].count
            shard += 1
        sample[index] = shards[shard].children[position - passed].guide
    cdef float cutoff = nth_smallest(sample, size, (wanted * size - 1) // count)
    for index in range(size):
        below += sample[index] < cutoff
    for index in range(n_shards):
        shards[index].cutoff = cutoff
        shards[index].keep = max((wanted - below * count // size) // n_shards, 1)


cdef float nth_smallest(float* values, Py_ssize_t count, Py_ssize_t rank) noexcept nogil:
    """Quickselect, with partitions that need no branch. It reorders `values`."""
    cdef Py_ssize_t low = 0, high = count, below, equal, index
    cdef float pivot, value
    while True:
        pivot, below = values[(low + high) // 2], low
        for index in range(low, high):
            value = values[index]
            values[index] = values[below]
            values[below] = value
            below += value < pivot
        if rank < below:
            high = below
            continue
        equal = below
        for index in range(below, high):
            value = values[index]
            values[index] = values[equal]
            values[equal] = value
            equal += value <= pivot
        if rank < equal:
            return pivot
        low = equal
