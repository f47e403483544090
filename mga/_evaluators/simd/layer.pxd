# The inner loop of a beam's critic: one hidden layer, applied at each machine and summed.
#
# A lane holds a node or a job. Its inputs lie in `rows`, each of BLOCK floats.

cdef enum:
    N_INPUTS = 13
    N_UNITS = 16

cdef struct Layer:
    Py_ssize_t n_machines
    # The first so many inputs move on by a row with each machine. The rest are the same for all.
    Py_ssize_t n_local
    Py_ssize_t row[N_INPUTS]  # for the first machine
    const float* weights  # [input][unit]
    const float* gates  # [machine][2][unit]: each unit's bias, and its weight in the sum

ctypedef void (*LayerKernel)(const Layer* layer, const float* rows, float* sums) noexcept nogil
