"""One column's products with several others: the inner loop of most least squares replicates.

It is unrolled for each number of columns, which is slow to compile. So it is compiled once, here,
where the rest of the algebra is inlined into each kernel.
"""

from .lanes cimport check_lanes, dot, splat
from .ops cimport vectorised

check_lanes(__name__)


cdef enum:
    TILE = 8  # sums that are kept in registers at once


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


cdef inline void by_tiles "by_tiles"(
    const Lanes* a, const Lanes* b, Py_ssize_t stride, int count, int n, Lanes* out
) noexcept nogil:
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


cdef extern from *:
    "VECTORISE_6(by_tiles, const lanes_t*, const lanes_t*, Py_ssize_t, int, int, lanes_t*)"


cdef void products(
    const Lanes* a, const Lanes* b, Py_ssize_t stride, int count, int n, Lanes* out
) noexcept nogil:
    vectorised(by_tiles(a, b, stride, count, n, out))
