# Replicates side by side. Cython takes `Lanes` for a double and the C compiler for a vector, so
# code on it reads as if it handled one series. Two things differ: a number must be `splat` before
# it is assigned or takes part in a division, and `if_less` stands in for a branch.

from libc.stdint cimport uint64_t

from ..support.arena cimport Arena
from .ops cimport agree_on_lanes


cdef extern from "lanes.h" nogil:
    enum:
        LANES

    ctypedef double Lanes "lanes_t"

    Lanes splat "lanes_splat"(double value) noexcept
    Lanes root "lanes_sqrt"(Lanes x) noexcept
    Lanes logarithm "lanes_log"(Lanes x) noexcept  # of a positive, normal number
    Lanes magnitude "lanes_abs"(Lanes x) noexcept
    Lanes larger "lanes_max"(Lanes a, Lanes b) noexcept  # b if a is NaN
    Lanes if_less "lanes_if_less"(Lanes a, Lanes b, Lanes then, Lanes otherwise) noexcept
    const Lanes* opaque "lanes_opaque"(const Lanes* address) noexcept
    # The value where this bit of a lane's word is set, and its negative elsewhere.
    Lanes signed_by "lanes_signed"(double value, const uint64_t* words, int bit) noexcept
    # The same for up to 64 values, by the bits in order.
    void flip "lanes_flip"(const double* values, const uint64_t* words, int n, Lanes* out) noexcept
    # 64 weights from each lane's word: 2 where its bit is set, and 0 elsewhere.
    void toss_coins "lanes_coins"(const uint64_t* words, Lanes* out) noexcept


cdef inline int check_lanes(str module) except -1:
    """Every module that passes lanes calls this as it loads, and setup.py then builds it twice."""
    return agree_on_lanes(module, LANES)


cdef inline Lanes* new_lanes(Arena arena, size_t count) except NULL:
    return <Lanes*> arena.take(count, sizeof(Lanes))


cdef inline double* cell(const Lanes* rows, Py_ssize_t row, int lane) noexcept nogil:
    return <double*> rows + row * LANES + lane


cdef inline Lanes dot(const Lanes* a, const Lanes* b, int n) noexcept nogil:
    cdef Lanes[4] sums
    cdef Py_ssize_t c, t
    for c in range(4):
        sums[c] = splat(0)
    for t in range(n // 4):
        for c in range(4):
            sums[c] = sums[c] + a[4 * t + c] * b[4 * t + c]
    for t in range(n - n % 4, n):
        sums[0] = sums[0] + a[t] * b[t]
    return (sums[0] + sums[1]) + (sums[2] + sums[3])


cdef inline Lanes weighted_sum(const double* weights, const Lanes* x, int n) noexcept nogil:
    cdef Lanes[4] sums
    cdef Py_ssize_t c, t
    for c in range(4):
        sums[c] = splat(0)
    for t in range(n // 4):
        for c in range(4):
            sums[c] = sums[c] + weights[4 * t + c] * x[4 * t + c]
    for t in range(n - n % 4, n):
        sums[0] = sums[0] + weights[t] * x[t]
    return (sums[0] + sums[1]) + (sums[2] + sums[3])
