# Merging the children that have one key, in hash tables that the threads do not share.

# These bits of a judged child's key stand for its front.
cdef uint64_t FRONT_BITS = 0xFFFFULL << 32


# Many children share their FRONT_BITS, and many all the others, so both must count in these two.
# A part's table has room for twice an even share of the children, and no more.
cdef inline Py_ssize_t part_of(uint64_t key, uint64_t n_parts) noexcept nogil:
    return ((key ^ key << 16) >> 48) * n_parts >> 16


cdef inline uint64_t slot_of(uint64_t key) noexcept nogil:
    return key ^ key >> 32


cdef inline void merge_batch(
    Candidate* pool, const uint32_t* batch, Py_ssize_t size, uint32_t* table, uint64_t mask
) noexcept nogil:
    """Enter children in a hash table of their indices + 1. A loser's guide becomes infinite."""
    cdef Py_ssize_t index
    cdef uint64_t slot
    cdef Candidate* child
    cdef Candidate* stored
    for index in range(size):
        child = pool + batch[index]
        slot = slot_of(child.key) & mask
        while table[slot] and pool[table[slot] - 1].key != child.key:
            slot = slot + 1 & mask
        if table[slot]:
            stored = pool + table[slot] - 1
            if stored.guide <= child.guide:
                child.guide = INFINITY
                continue
            stored.guide = INFINITY
        table[slot] = batch[index] + 1
