from mga._types cimport Kernels

cdef const Kernels* kernels_of(str backend) except NULL
