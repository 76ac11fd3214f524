# Small symmetric matrices in lanes, stored by rows; only the lower triangle is used. A factor holds
# the inverses of its diagonal, with 0 for a column that depends on the ones before it.

from libc.math cimport NAN

from .lanes cimport Lanes, if_less, root, splat


cdef inline Lanes less_products(
    Lanes total, const Lanes* a, const Lanes* b, int count
) noexcept nogil:
    cdef int c
    for c in range(count):
        total = total - a[c] * b[c]
    return total


cdef inline void factor_lanes(Lanes* matrix, int size) noexcept nogil:
    """Cholesky's factor, a column at a time and four rows at once."""
    cdef Lanes[4] sums
    cdef Lanes remainder, inverse
    cdef Lanes* row
    cdef Lanes* below
    cdef int i, j, c, r
    for j in range(size):
        row = matrix + j * size
        remainder = less_products(row[j], row, row, j)
        inverse = if_less(1e-12 * row[j], remainder, splat(1) / root(remainder), splat(0))
        row[j] = inverse
        i = j + 1
        while i + 4 <= size:
            below = matrix + i * size
            for r in range(4):
                sums[r] = below[r * size + j]
            for c in range(j):
                for r in range(4):
                    sums[r] = sums[r] - below[r * size + c] * row[c]
            for r in range(4):
                below[r * size + j] = sums[r] * inverse
            i += 4
        while i < size:
            below = matrix + i * size
            below[j] = less_products(below[j], below, row, j) * inverse
            i += 1


cdef inline Lanes if_regular(const Lanes* factor, int size, Lanes value) noexcept nogil:
    """NaN in the lanes where some column was dependent."""
    cdef int j
    for j in range(size):
        value = if_less(splat(0), factor[j * size + j], value, splat(NAN))
    return value


cdef inline void forward(const Lanes* factor, int size, int count, Lanes* b) noexcept nogil:
    """Solve L x = b in place, with the factor's first `count` rows."""
    cdef int j
    for j in range(count):
        b[j] = less_products(b[j], factor + j * size, b, j) * factor[j * size + j]


cdef inline void backward(const Lanes* factor, int size, int count, Lanes* b) noexcept nogil:
    """Solve L' x = b in place, with the factor's first `count` rows."""
    cdef int i, j
    for j in range(count - 1, -1, -1):
        b[j] = b[j] * factor[j * size + j]
        for i in range(j):
            b[i] = b[i] - factor[j * size + i] * b[j]


cdef inline void coefficients(
    const Lanes* factor, int size, int count, int response, Lanes* out
) noexcept nogil:
    """Of the column `response` on the first `count` columns."""
    cdef int j
    for j in range(count):
        out[j] = factor[response * size + j]
    backward(factor, size, count, out)


cdef inline void partial_out(
    Lanes* matrix, int size, const Lanes* loadings, double squares
) noexcept nogil:
    """Take out one regressor, given its products with the columns and with itself."""
    cdef Lanes scaled
    cdef int i, j
    for i in range(size):
        scaled = loadings[i] * (1 / squares)
        for j in range(i + 1):
            matrix[i * size + j] = matrix[i * size + j] - scaled * loadings[j]
