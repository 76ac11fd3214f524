"""Least squares by modified Gram-Schmidt, which is stable and costs little on few columns.

This fits the sample, where accuracy matters more than speed; replicates work from cross products
instead. A column that depends on earlier ones gets a coefficient of zero, so callers can name the
cause.
"""

from libc.math cimport sqrt
from libc.string cimport memcpy, memset

import numpy as np

from ..support.arena cimport Arena
from ..support.gil cimport reacquire, release_if_long
from ..support.linalg cimport solve_upper
from ..vector.ops cimport VectorOps, vector_ops

cdef double DEPENDENT = 1e-13


cdef double project_out(
    double* column, const double* basis, int count, int n, double* loadings
) noexcept nogil:
    cdef const VectorOps* ops = vector_ops()
    cdef double loading, remaining, removed = 0
    cdef int c
    for c in range(count):
        loading = ops.dot(column, basis + <size_t> c * n, n)
        ops.add_multiple(column, -loading, basis + <size_t> c * n, n)
        removed += loading * loading
        if loadings != NULL:
            loadings[c] = loading
    remaining = ops.dot(column, column, n)
    if remaining > DEPENDENT * DEPENDENT * removed:
        return sqrt(remaining)
    memset(column, 0, n * sizeof(double))
    return 0


cdef double append_to_basis(double* basis, int count, int n, double* loadings) noexcept nogil:
    cdef double* column = basis + <size_t> count * n
    cdef double length = project_out(column, basis, count, n, loadings)
    cdef double scale = 1 / length if length > 0 else 0
    cdef int t
    for t in range(n):
        column[t] *= scale
    return length


def orthonormal_basis(columns):
    """A basis for the span of the rows, in their order; a dependent row becomes zero."""
    cdef double[:, ::1] basis = np.array(columns, order="C")
    cdef int c
    for c in range(basis.shape[0]):
        append_to_basis(&basis[0, 0], c, basis.shape[1], NULL)
    return basis.base


def least_squares(regressors, response):
    """Return (coef, residuals, lengths) for regressors given one per row.

    `lengths` holds what is left of each regressor, and last of the response, once those before it
    are taken out. It is exactly 0 where nothing is; such a regressor's coefficient is 0.
    """
    stacked = np.concatenate([regressors, response.reshape(1, -1)])
    cdef double[:, ::1] basis = np.ascontiguousarray(stacked)
    cdef int c, k = basis.shape[0] - 1, n = basis.shape[1]
    cdef double[::1] factor = np.zeros(k * k + 1)
    cdef double[::1] coef = np.empty(k + 1)
    cdef double[::1] lengths = np.empty(k + 1)
    cdef void* released = release_if_long(n)
    for c in range(k):
        lengths[c] = factor[c * k + c] = append_to_basis(&basis[0, 0], c, n, &factor[c * k])
    lengths[k] = project_out(&basis[k, 0], &basis[0, 0], k, n, &coef[0])
    solve_upper(&factor[0], k, &coef[0])
    reacquire(released)
    return coef.base[:k], basis.base[k].copy(), lengths.base


def dickey_fuller(const double[::1] series, const double[:, ::1] projector, int lags, int n_terms):
    """Detrend, then regress the differences on the level, their lags and `n_terms` trend terms.

    Returns (levels, start, slope, coef, residuals, the first dependent column or -1).
    """
    cdef Arena arena = Arena()
    cdef int c, k = 1 + lags + n_terms, n = series.shape[0], rows = n - lags - 1, dependent = -1
    cdef double start = vector_ops().dot(&projector[0, 0], &series[0], n)
    cdef double slope = vector_ops().dot(&projector[1, 0], &series[0], n)
    cdef double* basis = arena.doubles(<size_t> k * rows)
    cdef double* factor = arena.doubles(k * k)
    cdef Py_ssize_t t
    numbers = np.empty(n + rows + k)
    cdef double[::1] view = numbers
    cdef double* y = &view[0]
    cdef double* column
    cdef void* released = release_if_long(n)
    for t in range(n):
        y[t] = series[t] - (start + slope * t)
    for c in range(k):
        column = basis + <size_t> c * rows
        if c == 0:
            memcpy(column, y + lags, rows * sizeof(double))
        elif c <= lags:
            for t in range(rows):
                column[t] = y[t + lags + 1 - c] - y[t + lags - c]
        else:
            for t in range(rows):
                column[t] = 1 if c == lags + 1 else t + lags + 1
        factor[c * k + c] = append_to_basis(basis, c, rows, factor + c * k)
        if factor[c * k + c] == 0 and dependent < 0:
            dependent = c
    for t in range(rows):
        y[n + t] = y[t + lags + 1] - y[t + lags]
    if project_out(y + n, basis, k, rows, y + n + rows) == 0 and dependent < 0:
        dependent = k
    solve_upper(factor, k, y + n + rows)
    reacquire(released)
    return numbers[:n], start, slope, numbers[n + rows:], numbers[n:n + rows], dependent
