# The pairwise evaluator, compiled with the flags of the module that includes this file.

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t
from libc.string cimport memcpy, memset

from mga._base.types cimport cost_t, job_t, tick_t
from mga._evaluators.costs cimport TARDINESS, TOTAL_COMPLETION, add_cost
from mga._evaluators.interface cimport *
from mga._evaluators.pairwise.recurrence cimport NONE_AFTER, place_job, setup_cell
from mga._evaluators.pairwise.scoring cimport MOST_TIED, PairwiseKernels, Scoring
from mga._evaluators.simd.lanes cimport *

include "../simd/columns.pxi"
include "../simd/cache.pxi"
include "../simd/layer.pxi"
include "orders.pxi"
include "moves.pxi"
include "tied_scoring.pxi"
include "scoring.pxi"
include "../export.pxi"

cdef PairwiseKernels beam_kernels
beam_kernels.score = score
evaluator.beam_kernels = &beam_kernels
evaluator.run_layer = run_layer
