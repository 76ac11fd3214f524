# Matrices of a few columns, with rows `pitch` doubles apart: a whole number of vectors. Here the
# lanes are neighbouring columns. None is added to another, so any width gives the same bits.

from ..vector.lanes cimport LANES, Lanes, splat


cdef inline int pitch_of(int n_columns) noexcept nogil:
    return (n_columns + LANES - 1) // LANES * LANES


cdef inline void combine_tile(
    const double* matrix, int pitch, int n_rows, const double* weights, Py_ssize_t stride,
    int vectors, double* out,
) noexcept nogil:
    cdef Lanes[4] sums
    cdef Py_ssize_t r, v
    for v in range(vectors):
        sums[v] = splat(0)
    for r in range(n_rows):
        for v in range(vectors):
            sums[v] = sums[v] + weights[r * stride] * (<const Lanes*> (matrix + r * pitch))[v]
    for v in range(vectors):
        (<Lanes*> out)[v] = sums[v]


cdef inline void combine_rows(
    const double* matrix, int n_rows, int width, const double* weights, Py_ssize_t stride,
    double* out,
) noexcept nogil:
    """The first `width` entries of weights @ matrix, which is square."""
    cdef int at = 0, pitch = pitch_of(n_rows)
    while width - at > 3 * LANES:
        combine_tile(matrix + at, pitch, n_rows, weights, stride, 4, out + at)
        at += 4 * LANES
    if width - at > 2 * LANES:
        combine_tile(matrix + at, pitch, n_rows, weights, stride, 3, out + at)
    elif width - at > LANES:
        combine_tile(matrix + at, pitch, n_rows, weights, stride, 2, out + at)
    elif width > at:
        combine_tile(matrix + at, pitch, n_rows, weights, stride, 1, out + at)


cdef inline void subtract_tile(
    double* matrix, int pitch, int n_rows, const double* left, const double* right, double factor,
    int vectors,
) noexcept nogil:
    cdef Lanes[4] scaled
    cdef Lanes* row
    cdef double weight
    cdef Py_ssize_t r, v
    for v in range(vectors):
        scaled[v] = factor * (<const Lanes*> right)[v]
    for r in range(n_rows):
        row, weight = <Lanes*> (matrix + r * pitch), left[r]
        for v in range(vectors):
            row[v] = row[v] - weight * scaled[v]


cdef inline void subtract_outer(
    double* matrix, int n_rows, int width, const double* left, const double* right, double factor
) noexcept nogil:
    """matrix -= factor * outer(left, right), in the first `width` columns."""
    cdef int at = 0, pitch = pitch_of(n_rows)
    while width - at > 3 * LANES:
        subtract_tile(matrix + at, pitch, n_rows, left, right + at, factor, 4)
        at += 4 * LANES
    if width - at > 2 * LANES:
        subtract_tile(matrix + at, pitch, n_rows, left, right + at, factor, 3)
    elif width - at > LANES:
        subtract_tile(matrix + at, pitch, n_rows, left, right + at, factor, 2)
    elif width > at:
        subtract_tile(matrix + at, pitch, n_rows, left, right + at, factor, 1)


cdef inline void pivot(
    double* matrix, int n_rows, int slot, const double* rates, double* column
) noexcept nogil:
    """Recombine the columns so that a row which gave `rates` gives 1 at `slot` and 0 elsewhere."""
    cdef Py_ssize_t r, pitch = pitch_of(n_rows)
    cdef double inverse = 1 / rates[slot]
    for r in range(n_rows):
        column[r] = matrix[r * pitch + slot] * inverse
    subtract_outer(matrix, n_rows, n_rows, column, rates, 1)
    for r in range(n_rows):
        matrix[r * pitch + slot] = column[r]
