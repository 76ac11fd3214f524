from ..support.arena cimport Arena
from ..support.listener cimport Listener
from ..random.draws cimport Key, Stream


cpdef enum Status:
    SOLVED
    SINGULAR  # the design has dependent columns
    FAILED  # rounding kept the solver from proving its answer

cpdef enum:
    MAX_REDRAWS = 200


cdef class Kernel:
    # A replicate loop with its own scratch memory, for one thread at a time. Subclasses define
    # `replicate`, or `fill` if they compute several replicates at once.
    cdef readonly int width  # numbers per replicate
    cdef readonly int granule  # replicates that cost the same as one
    cdef readonly long long redraws  # singular replicates drawn again so far
    cdef Arena arena
    # Checked after each run: its own arena, and those of the objects that it computes with.
    cdef readonly list arenas
    cdef Listener listener  # asked now and then, if one replicate can take seconds

    cdef Status replicate(self, Stream* stream, double* out) noexcept nogil
    cdef Status fill(
        self, Key key, long long first, long long count, double* out
    ) noexcept nogil
    cdef int check_arenas(self) except -1
