from ..random.draws cimport Stream
from .kernel cimport Kernel


cpdef enum Scheme:
    INDEPENDENT
    SYMMETRIC  # independent, from the residuals and their negatives
    WILD  # each residual in its place, with a random sign
    BLOCKS  # overlapping blocks, end to end


cdef class RebuildingKernel(Kernel):
    # The base of the tests that rebuild the series under the null, as a `NullModel` describes.
    cdef tuple arrays
    cdef Scheme scheme
    cdef const double* residuals
    cdef const double* ar
    cdef int n_residuals, n_ar, block_length
    cdef double start
    cdef int* indices
    cdef double* steps
    cdef int length
    cdef double* series

    cdef void draw_steps(self, Stream* stream) noexcept nogil
    # Fill `series`: resample the residuals, recolour them by `ar`, and cumulate from `start`.
    cdef void rebuild(self, Stream* stream) noexcept nogil
