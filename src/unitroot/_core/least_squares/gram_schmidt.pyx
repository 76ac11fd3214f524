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
    cdef const double[:, :] columns = np.asarray(regressors, float)
    cdef const double[:] target = np.asarray(response, float)
    cdef Py_ssize_t c, t, k = columns.shape[0], n = columns.shape[1]
    if target.shape[0] != n:
        raise ValueError("The regressors and the response differ in length.")
    cdef Arena arena
    cdef double[::1] coef = np.empty(k), residuals = np.empty(n), lengths = np.empty(k + 1)
    cdef double* basis
    cdef double* factor
    cdef double* solution
    cdef void* released
    with Arena() as arena:
        basis = arena.doubles(k * n)
        factor = arena.doubles(k * k)
        solution = arena.doubles(k)
        released = release_if_long(n)
        for c in range(k):
            for t in range(n):
                basis[c * n + t] = columns[c, t]
            lengths[c] = factor[c * k + c] = append_to_basis(basis, c, n, factor + c * k)
        for t in range(n):
            residuals[t] = target[t]
        lengths[k] = project_out(&residuals[0], basis, k, n, solution)
        solve_upper(factor, k, solution)
        for c in range(k):
            coef[c] = solution[c]
        reacquire(released)
        return coef.base, residuals.base, lengths.base


def dickey_fuller(const double[::1] series, const double[:, ::1] projector, int lags, int n_terms):
    """Detrend, then regress the differences on the level, their lags and `n_terms` trend terms.

    Returns (levels, start, slope, coef, residuals, the first dependent column or -1).
    """
    cdef Arena arena
    cdef int c, k = 1 + lags + n_terms, n = series.shape[0], rows = n - lags - 1, dependent = -1
    cdef double start = vector_ops().dot(&projector[0, 0], &series[0], n)
    cdef double slope = vector_ops().dot(&projector[1, 0], &series[0], n)
    cdef double* basis
    cdef double* factor
    cdef Py_ssize_t t
    cdef double[::1] levels = np.empty(n), residuals = np.empty(rows), coef = np.empty(k)
    cdef double* y = &levels[0]
    cdef double* column
    cdef void* released
    with Arena() as arena:
        basis = arena.doubles(<size_t> k * rows)
        factor = arena.doubles(k * k)
        released = release_if_long(n)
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
            residuals[t] = y[t + lags + 1] - y[t + lags]
        if project_out(&residuals[0], basis, k, rows, &coef[0]) == 0 and dependent < 0:
            dependent = k
        solve_upper(factor, k, &coef[0])
        reacquire(released)
        return levels.base, start, slope, coef.base, residuals.base, dependent
