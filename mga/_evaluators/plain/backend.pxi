# The textbook shop's evaluator, compiled with the flags of the module that includes this file.

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from mga._base.platform cimport lowest_bit
from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.costs cimport TARDINESS, TOTAL_COMPLETION, add_cost
from mga._evaluators.interface cimport *
from mga._evaluators.plain.nodes cimport *
from mga._evaluators.plain.recurrence cimport (
    GROUP, operate, place, place_group, place_row, with_job
)
from mga._evaluators.simd.lanes cimport *

include "../simd/columns.pxi"
include "../simd/cache.pxi"
include "../simd/layer.pxi"
include "single.pxi"
include "lane_recurrence.pxi"
include "moves.pxi"
include "beam.pxi"
include "bidirectional.pxi"

cdef BeamKernels beam_kernels
beam_kernels.build_nodes = build_nodes
beam_kernels.expand_nodes = expand_nodes
beam_kernels.end_bounds = end_bounds
beam_kernels.prefers_second = prefers_second
beam_kernels.end_guides = end_guides

include "../export.pxi"

evaluator.beam_kernels = &beam_kernels
evaluator.run_layer = run_layer
instruction_set = LANES_NAME.decode()
