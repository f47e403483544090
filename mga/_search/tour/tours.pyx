"""Searches on the delays between the jobs of one machine, where a move costs constant time.

A tour has a node for each job, and a depot, which is node n_jobs. An arc's length is the time from
one job's end to the next one's. Arcs into the depot have no length.
"""

import numpy as np

cimport cython
from libc.math cimport pow
from libc.stdint cimport INT64_MAX, uint8_t, uint64_t
from libc.string cimport memcpy, memmove, memset

from mga._base.memory cimport Arena, data_of
from mga._base.random cimport (
    Rng, random_bits, random_exponential, seed_rng, shuffle
)
from mga._base.types cimport cost_t, job_t, tick_t
from mga._core cimport Model
from mga._evaluators.interface cimport Shop
from mga._search.runtime.budget cimport Allowance, Budget, new_allowance, used

from mga._problem.models import is_dated

include "delays.pxi"
include "anneal.pxi"
include "edge_assembly.pxi"
