# A network that gives one number for a node or a job, on a line of any length.
#
# Each machine runs the same hidden layer on the inputs around it, and the outputs are summed. What
# holds for a whole level of the search is its *context*. That passes through a larger layer, once,
# and sets each machine's biases and output weights.

from mga._base.memory cimport Arena
from mga._evaluators.simd.layer cimport N_INPUTS, Layer, LayerKernel

cdef enum:
    N_CONTEXT = 24
    N_CONTEXT_UNITS = 24
    # Inputs reach this far along the line, so each channel has so many rows of zeros at each end.
    REACH = 2


cdef class Network:
    cdef object parameters
    cdef Arena arena
    cdef LayerKernel kernel
    cdef Layer layer
    cdef const float* to_units  # [N_CONTEXT + 1][N_CONTEXT_UNITS], with the biases last
    cdef const float* to_gates  # [N_CONTEXT_UNITS + 1][2 * N_UNITS], likewise
    cdef Py_ssize_t n_rows

    # `local` has a channel and a shift along the line for each input. The rest are `shared`.
    cdef int open(self, parameters, LayerKernel kernel, Py_ssize_t n_machines, local) except -1
    # `context` is [machine][N_CONTEXT]. All outputs are multiplied by `gain`.
    cdef void set_context(self, const float* context, float gain) noexcept nogil
    cdef object inputs_in(self, const float* rows)

    cdef inline Py_ssize_t channel(self, Py_ssize_t number) noexcept nogil:
        """The row of the first machine. Shared inputs have the rows from 0."""
        return N_INPUTS + REACH + number * (self.layer.n_machines + REACH)
