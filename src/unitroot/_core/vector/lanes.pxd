# Replicates side by side. Cython takes `Lanes` for a double and the C compiler for a vector, so
# code on it reads as if it handled one series. Two things differ: a number must be `splat` before
# it is assigned, and `if_less` stands in for a branch.

from libc.stdint cimport uint64_t

from ..support.arena cimport Arena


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

cdef enum:
    TILE = 8  # sums that are kept in registers at once


cdef inline Lanes* new_lanes(Arena arena, size_t count) except NULL:
    return <Lanes*> arena.take(count, sizeof(Lanes))


cdef inline double* cell(const Lanes* rows, Py_ssize_t row, int lane) noexcept nogil:
    return <double*> rows + row * LANES + lane


cdef inline void tile_products(
    const Lanes* a, const Lanes* b, Py_ssize_t stride, int count, int n, Lanes* out
) noexcept nogil:
    cdef Lanes[TILE] sums
    cdef Py_ssize_t c, t
    for c in range(count):
        sums[c] = splat(0)
    for t in range(n):
        for c in range(count):
            sums[c] = sums[c] + a[t] * b[t + c * stride]
    for c in range(count):
        out[c] = sums[c]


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


cdef inline void products(
    const Lanes* a, const Lanes* b, Py_ssize_t stride, int count, int n, Lanes* out
) noexcept nogil:
    """out[c] = a . (b + c * stride). A stride of -1 gives the products with b's lags."""
    cdef int c = 0
    while count - c >= TILE:
        tile_products(a, b + c * stride, stride, TILE, n, out + c)
        c += TILE
    if count - c == 7:
        tile_products(a, b + c * stride, stride, 7, n, out + c)
    elif count - c == 6:
        tile_products(a, b + c * stride, stride, 6, n, out + c)
    elif count - c == 5:
        tile_products(a, b + c * stride, stride, 5, n, out + c)
    elif count - c == 4:
        tile_products(a, b + c * stride, stride, 4, n, out + c)
    else:
        while c < count:
            out[c] = dot(a, b + c * stride, n)
            c += 1
