from ..support.arena cimport Arena
from ..support.listener cimport Listener
from ..vector.lanes cimport Lanes


cpdef enum LagRule:
    FIXED
    MAIC
    AIC
    BIC
    T_SIG  # the longest order whose last lag is significant


cdef class Statistic:
    # What is computed on a series of `length` values, for one thread at a time. Subclasses define
    # `compute`, and `choose` too if they take a lag rule.
    cdef Arena arena
    cdef Listener listener  # asked now and then, if one series can take seconds
    cdef readonly int length
    cdef readonly int width  # numbers for each series
    cdef LagRule rule
    cdef int max_lags  # the order itself if the rule is FIXED
    cdef bint failed  # rounding kept a solver from proving an answer
    # If not NULL, `choose` leaves here all that `resume` needs of the series, at any order.
    cdef Lanes* digest
    cdef int digest_length

    # Each lane's order.
    cdef void choose(self, const Lanes* series, Lanes* lags) noexcept nogil
    # Only the first `count` lanes matter. A lane whose first number is not finite is drawn again.
    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil
    cdef void resume(self, const Lanes* digest, int lags, Lanes* out) noexcept nogil

    # Make room for a digest, unless its length is 0 or there is no order to choose.
    cdef Lanes* keep_digest(self, int length) except? NULL
    cdef Lanes* spread(self, Arena arena, const double[:] series) except NULL
