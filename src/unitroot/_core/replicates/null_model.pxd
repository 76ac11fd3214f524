from libc.stdint cimport uint64_t

from ..random.draws cimport Stream
from ..support.arena cimport Arena
from ..vector.lanes cimport Lanes


cpdef enum Scheme:
    INDEPENDENT
    SYMMETRIC  # independent, from the residuals and their negatives
    WILD  # each residual in its place, with a random sign
    BLOCKS  # overlapping blocks, end to end
    DEPENDENT_WILD  # each residual in its place, with a sign that lasts for a random while


cdef class Rebuilder:
    # How a series is rebuilt under the null, for one thread at a time.
    cdef Arena arena
    cdef readonly int length
    cdef Lanes* series

    # Fill `series`, each lane from its own stream.
    cdef void rebuild(self, Stream* streams) noexcept nogil


cdef struct Recipe "Recipe":
    # The fields of a `NullModel`, which describes them, and scratch.
    Scheme scheme
    const double* residuals
    const double* ar
    const int* dates
    const double* moving  # 0 where a step stays zero, else 1; or NULL
    const double* drifts
    int drift_stride  # 0 if one drift serves every difference, else 1
    int n_residuals, n_ar, n_diffs, n_dates, block_length, stride, burn_in, period
    double start, pull, memory, moving_average
    uint64_t* words
    int* indices
    Lanes* diffs
    Lanes* levels
    Lanes* pattern
