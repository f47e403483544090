"""See network.pxd."""

import numpy as np

from libc.math cimport sqrt
from libc.string cimport memcpy

from mga._base.memory cimport data_of
from mga._evaluators.interface cimport BLOCK
from mga._evaluators.simd.layer cimport N_UNITS

#: Of the three tables that lie back to back in a network's parameters.
SHAPES = (N_INPUTS, N_UNITS), (N_CONTEXT + 1, N_CONTEXT_UNITS), (N_CONTEXT_UNITS + 1, 2 * N_UNITS)


cdef class Network:
    cdef int open(self, parameters, LayerKernel kernel, Py_ssize_t n_machines, local) except -1:
        cdef Py_ssize_t index
        self.parameters, self.kernel, self.arena = parameters, kernel, Arena()
        self.layer.n_machines, self.layer.n_local = n_machines, len(local)
        size = sum([n_rows * n_columns for n_rows, n_columns in SHAPES])
        self.layer.weights = <float*>data_of(parameters, size, sizeof(float))
        self.to_units = self.layer.weights + N_INPUTS * N_UNITS
        self.to_gates = self.to_units + (N_CONTEXT + 1) * N_CONTEXT_UNITS
        self.layer.gates = <float*>self.arena.take(2 * n_machines * N_UNITS, sizeof(float))
        for index, (channel, shift) in enumerate(local):
            self.layer.row[index] = self.channel(channel) + shift
            self.n_rows = max(self.n_rows, self.channel(channel + 1))
        for index in range(self.layer.n_local, N_INPUTS):
            self.layer.row[index] = index - self.layer.n_local
        return 0

    cdef void set_context(self, const float* context, float gain) noexcept nogil:
        cdef float units[N_CONTEXT_UNITS]
        cdef float* gates = <float*>self.layer.gates
        cdef Py_ssize_t unit, _machine
        gain /= sqrt(self.layer.n_machines)
        for _machine in range(self.layer.n_machines):
            apply_table(self.to_units, context, N_CONTEXT, &units[0], N_CONTEXT_UNITS)
            for unit in range(N_CONTEXT_UNITS):
                units[unit] = max(units[unit], <float>0)
            apply_table(self.to_gates, &units[0], N_CONTEXT_UNITS, gates, 2 * N_UNITS)
            for unit in range(N_UNITS):
                gates[N_UNITS + unit] *= gain
            context, gates = context + N_CONTEXT, gates + 2 * N_UNITS

    cdef object inputs_in(self, const float* rows):
        """As an array of [lane][machine][input]."""
        cdef Py_ssize_t m = self.layer.n_machines, machine, index, row
        inputs = np.empty((m, N_INPUTS, BLOCK), np.float32)
        cdef float* cells = <float*>data_of(inputs, inputs.size, sizeof(float))
        for machine in range(m):
            for index in range(N_INPUTS):
                row = self.layer.row[index] + machine * (index < self.layer.n_local)
                memcpy(cells, rows + row * BLOCK, BLOCK * sizeof(float))
                cells += BLOCK
        return inputs.transpose(2, 0, 1)


cdef inline void apply_table(
    const float* table, const float* inputs, Py_ssize_t n_inputs, float* outputs,
    Py_ssize_t n_outputs,
) noexcept nogil:
    cdef float sums[2 * N_UNITS]  # Being local, these stay in registers.
    cdef Py_ssize_t row, column
    memcpy(sums, table + n_inputs * n_outputs, n_outputs * sizeof(float))
    for row in range(n_inputs):
        for column in range(n_outputs):
            sums[column] += inputs[row] * table[row * n_outputs + column]
    memcpy(outputs, sums, n_outputs * sizeof(float))
