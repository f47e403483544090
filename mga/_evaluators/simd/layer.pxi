# See layer.pxd.

from mga._evaluators.simd.layer cimport N_INPUTS, N_UNITS, Layer

cdef enum:
    # Two vectors of lanes for each of so many units fill half of the registers.
    UNITS_AT_ONCE = 4


cdef inline void add_input(fvec* units, const float* row, const float* weights) noexcept nogil:
    cdef Py_ssize_t unit, half
    for unit in range(UNITS_AT_ONCE):
        for half in range(2):
            units[2 * unit + half] = f_add_product(
                units[2 * unit + half], f_load(row + half * VEC_FLOATS), weights[unit]
            )


cdef inline void add_units(
    const Layer* layer, const float* rows, Py_ssize_t first, fvec* sums
) noexcept nogil:
    """Add what the units from `first` on make of two vectors of lanes."""
    cdef const float* weights = layer.weights + first
    cdef const float* gates = layer.gates + first
    cdef fvec shared[2 * UNITS_AT_ONCE]
    cdef fvec units[2 * UNITS_AT_ONCE]
    cdef Py_ssize_t index, _machine
    for index in range(2 * UNITS_AT_ONCE):
        shared[index] = f_splat(0)
    for index in range(layer.n_local, N_INPUTS):
        add_input(shared, rows + layer.row[index] * BLOCK, weights + index * N_UNITS)
    for _machine in range(layer.n_machines):
        for index in range(2 * UNITS_AT_ONCE):
            units[index] = f_add(shared[index], f_splat(gates[index >> 1]))
        for index in range(layer.n_local):
            add_input(units, rows + layer.row[index] * BLOCK, weights + index * N_UNITS)
        for index in range(2 * UNITS_AT_ONCE):
            sums[index & 1] = f_add_product(
                sums[index & 1], f_max(units[index], f_splat(0)), gates[N_UNITS + (index >> 1)]
            )
        rows, gates = rows + BLOCK, gates + 2 * N_UNITS


cdef void run_layer(const Layer* layer, const float* rows, float* sums) noexcept nogil:
    cdef Py_ssize_t part, group, lane
    cdef fvec totals[2]
    for part in range(BLOCK // (2 * VEC_FLOATS)):
        lane = part * 2 * VEC_FLOATS
        totals[0] = totals[1] = f_splat(0)
        for group in range(N_UNITS // UNITS_AT_ONCE):
            add_units(layer, rows + lane, group * UNITS_AT_ONCE, totals)
        f_store(sums + lane, totals[0])
        f_store(sums + lane + VEC_FLOATS, totals[1])
