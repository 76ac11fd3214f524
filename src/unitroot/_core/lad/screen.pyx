"""Hybrid LAD replicates from the few rows near the fit, after Portnoy and Koenker (1997).

Holding the other rows' signs fixed makes their part of the objective linear, and never larger. So
a minimum at which they do have those signs is a minimum of the whole problem.
"""

from libc.string cimport memset

from ..replicates.kernel cimport SOLVED
from .shift cimport build_walks, coefficient_shift, regression_init, unweighted_init
from ..vector.ops cimport vector_ops


cdef void far_gradient(
    const Regression* whole, const double* sides, int n_columns, double* out
) noexcept nogil:
    cdef int c
    for c in range(n_columns):
        out[c] = vector_ops().dot(sides, whole.columns[c], whole.n_rows)


cdef int screened_init(Screened* screened, Arena arena, object design) except -1:
    cdef Regression* whole = &screened.whole
    regression_init(whole, arena, design)
    cdef double* outside = arena.doubles(whole.n_columns)
    unweighted_init(&screened.whole_fit, arena, whole, outside)
    if design.screen is None:
        return 0
    cdef const int[::1] near_rows = design.screen.near_rows
    cdef const double[::1] sides = design.screen.sides
    screened.near_rows, screened.sides = &near_rows[0], &sides[0]
    screened.weighted_sides = arena.doubles(whole.n_rows)
    screened.near_weights = arena.doubles(near_rows.shape[0])
    far_gradient(whole, screened.sides, whole.n_columns, outside)
    regression_init(&screened.near, arena, design.screen.near)
    return unweighted_init(&screened.near_fit, arena, &screened.near, outside)


cdef inline void pick(const double* values, const int* rows, int n, double* out) noexcept nogil:
    cdef int i
    for i in range(n):
        out[i] = values[rows[i]]


cdef inline bint keeps_sides(
    const Regression* whole, const double* sides, const Simplex* fit
) noexcept nogil:
    return fit.ops.keeps_sides(
        sides, whole.response, whole.columns, whole.n_rows, whole.n_columns, fit.coef
    )


cdef bint near_rows_suffice(
    Screened* screened, Simplex* weighted, const double* weights, double* out
) noexcept nogil:
    cdef const Regression* whole = &screened.whole
    cdef const Regression* near = &screened.near
    cdef Simplex* plain = &screened.near_fit.simplex
    cdef Status status
    cdef int c
    weights += whole.first_date
    pick(weights, screened.near_rows, near.n_rows, screened.near_weights)
    for c in range(whole.n_walks):
        pick(whole.columns[c], screened.near_rows, near.n_rows, <double*> near.columns[c])
    weighted.ops.multiply(screened.weighted_sides, weights, screened.sides, whole.n_rows)
    far_gradient(whole, screened.sides, whole.n_walks, plain.outside)
    far_gradient(whole, screened.weighted_sides, whole.n_columns, weighted.outside)
    status = coefficient_shift(near, &screened.near_fit, weighted, screened.near_weights, out)
    memset(weighted.outside, 0, whole.n_columns * sizeof(double))
    return (
        status == SOLVED
        and keeps_sides(whole, screened.weighted_sides, weighted)
        and keeps_sides(whole, screened.sides, plain)
    )


cdef Status screened_shift(
    Screened* screened, Simplex* weighted, const double* weights, double* out
) noexcept nogil:
    build_walks(&screened.whole, weights)
    if screened.near_rows != NULL:
        if near_rows_suffice(screened, weighted, weights, out):
            return SOLVED
        screened.misses += 1
    return coefficient_shift(&screened.whole, &screened.whole_fit, weighted, weights, out)
