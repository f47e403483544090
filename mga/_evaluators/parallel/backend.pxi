# See dispatching.pxd and listing.pxd. It is compiled with the flags of the module that includes
# this file.

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int32_t, uint16_t, uint32_t
from libc.string cimport memcpy

from mga._evaluators.interface cimport BLOCK
from mga._evaluators.parallel.dispatching cimport StagePass
from mga._evaluators.parallel.listing cimport *
from mga._evaluators.simd.lanes cimport *

cdef enum:
    CHAINS = BLOCK // VEC_FLOATS


cdef inline void take_job(
    vec* machines, Py_ssize_t n_machines, vec arrival, vec step, vec time_mask
) noexcept nogil:
    cdef vec key = v_add(v_and(v_max(machines[0], arrival, 4), time_mask), step, 4)
    cdef Py_ssize_t machine
    for machine in range(1, n_machines):
        machines[machine - 1] = i32_min(key, machines[machine])
        key = v_max(key, machines[machine], 4)
    machines[n_machines - 1] = key


cdef inline void serve_few(const StagePass* stage, Py_ssize_t n_machines) noexcept nogil:
    """`n_machines` is a constant."""
    cdef vec machines[CHAINS][FEW_MACHINES]
    cdef vec time_mask = u16_splat_pair(<uint32_t>~stage.job_mask)
    cdef Py_ssize_t chain, machine, index, cell
    for chain in range(CHAINS):
        for machine in range(n_machines):
            machines[chain][machine] = v_load(stage.machines + machine * BLOCK + chain * VEC_FLOATS)
    for index in range(stage.count):
        for chain in range(CHAINS):
            cell = index * BLOCK + chain * VEC_FLOATS
            v_store(stage.departures + cell, machines[chain][0])
            take_job(
                machines[chain], n_machines, v_load(stage.arrivals + cell),
                v_load(stage.scratch + cell), time_mask,
            )
    for chain in range(CHAINS):
        for machine in range(n_machines):
            v_store(stage.machines + machine * BLOCK + chain * VEC_FLOATS, machines[chain][machine])


cdef void serve_many(const StagePass* stage) noexcept nogil:
    cdef vec time_mask = u16_splat_pair(<uint32_t>~stage.job_mask), key, other
    cdef Py_ssize_t chain, machine, index, cell
    cdef int32_t* machines
    for index in range(stage.count):
        for chain in range(CHAINS):
            cell, machines = index * BLOCK + chain * VEC_FLOATS, stage.machines + chain * VEC_FLOATS
            key = v_load(machines)
            v_store(stage.departures + cell, key)
            take_job(
                &key, 1, v_load(stage.arrivals + cell), v_load(stage.scratch + cell), time_mask
            )
            for machine in range(1, stage.n_machines):
                other = v_load(machines + machine * BLOCK)
                v_store(machines + (machine - 1) * BLOCK, i32_min(key, other))
                key = v_max(key, other, 4)
            v_store(machines + (stage.n_machines - 1) * BLOCK, key)


cdef void serve(const StagePass* shared) noexcept nogil:
    cdef StagePass stage = shared[0]  # A copy, so that stores cannot force a reload of its fields.
    cdef Py_ssize_t cell
    for cell in range(stage.count * BLOCK):
        stage.scratch[cell] = stage.steps[stage.arrivals[cell] & stage.job_mask]
    if stage.n_machines == 1:
        serve_few(&stage, 1)
    elif stage.n_machines == 2:
        serve_few(&stage, 2)
    elif stage.n_machines == 3:
        serve_few(&stage, 3)
    elif stage.n_machines == FEW_MACHINES:
        serve_few(&stage, FEW_MACHINES)
    else:
        serve_many(&stage)
    memcpy(
        stage.departures + stage.count * BLOCK, stage.machines,
        stage.n_machines * BLOCK * sizeof(int32_t),
    )


include "listing.pxi"

kernel = PyCapsule_New(<void*>serve, "serve", NULL)
list_kernel = PyCapsule_New(<void*>&LIST_KERNEL, "list", NULL)
