"""The Cholesky factorisation, with rank detection.

These routines work on one small matrix of doubles. `vector/lane_algebra.pxd` has the same for
several matrices side by side.
"""

from libc.math cimport sqrt


cdef int cholesky(double* matrix, int size, double tolerance) noexcept nogil:
    cdef int i, j, rank = 0
    cdef double remainder, inverse
    cdef double* row
    cdef double* below
    for j in range(size):
        row = matrix + j * size
        remainder = row[j] - short_dot(row, row, j)
        if remainder > tolerance * row[j]:
            row[j] = sqrt(remainder)
            inverse = 1 / row[j]
            rank += 1
        else:
            row[j] = inverse = 0
        for i in range(j + 1, size):
            below = matrix + i * size
            below[j] = (below[j] - short_dot(below, row, j)) * inverse
    return rank


cdef void solve_lower(const double* factor, int size, double* b) noexcept nogil:
    cdef const double* row
    cdef int j
    for j in range(size):
        row = factor + j * size
        b[j] = (b[j] - short_dot(row, b, j)) / row[j] if row[j] > 0 else 0


cdef void solve_upper(const double* factor, int size, double* b) noexcept nogil:
    cdef const double* row
    cdef int i, j
    for j in range(size - 1, -1, -1):
        row = factor + j * size
        b[j] = b[j] / row[j] if row[j] > 0 else 0
        for i in range(j):
            b[i] -= row[i] * b[j]
