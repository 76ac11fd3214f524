"""One replicate of the hybrid LAD bootstrap: how far the weights shift the coefficients."""

from libc.string cimport memcpy

from ..replicates.kernel cimport SOLVED
from .simplex cimport simplex_solve
from .workspace cimport simplex_init, simplex_load, simplex_reload


cdef int regression_init(Regression* regression, Arena arena, object design) except -1:
    cdef const double[:, ::1] shocks = design.shocks
    cdef const double[:, ::1] fixed = design.fixed
    cdef const double[::1] response = design.response
    cdef const double[::1] start = design.start
    cdef size_t n = response.shape[0]
    cdef int c, n_walks = shocks.shape[0], k = n_walks + fixed.shape[0]
    regression.first_date = design.first_date
    regression.n_rows, regression.n_columns, regression.n_walks = n, k, n_walks
    regression.response = &response[0]
    regression.shocks = &shocks[0, 0]
    regression.start = &start[0]
    regression.walks = arena.doubles(n * n_walks)
    regression.columns = <const double**> arena.take(k, sizeof(double*))
    for c in range(n_walks):
        regression.columns[c] = regression.walks + c * n
    for c in range(n_walks, k):
        regression.columns[c] = &fixed[c - n_walks, 0]
    return 0


cdef int unweighted_init(
    Unweighted* fit, Arena arena, const Regression* regression, const double* outside
) except -1:
    cdef int n = regression.n_rows, k = regression.n_columns, m = regression.n_walks
    cdef Simplex* s = &fit.simplex
    simplex_init(s, arena, n, k)
    fit.start, fit.seeds = arena.doubles(k), arena.ints(k)
    with nogil:
        simplex_load(s, regression.columns + m, k - m, regression.response, NULL, n)
        memcpy(s.outside, outside + m, (k - m) * sizeof(double))
        memcpy(s.coef, regression.start + m, (k - m) * sizeof(double))
        fit.n_seeds = k - m if simplex_solve(s, NULL, 0) == SOLVED else 0
        memcpy(fit.start + m, s.coef, fit.n_seeds * sizeof(double))
        memcpy(fit.seeds, s.basis, fit.n_seeds * sizeof(int))
        simplex_load(s, regression.columns, k, regression.response, NULL, n)
        memcpy(s.outside, outside, k * sizeof(double))
    return 0


cdef void build_walks(Regression* regression, const double* weights) noexcept nogil:
    cdef size_t c, t, n = regression.n_rows
    cdef const double* shocks
    cdef double* walk
    cdef double level
    weights += regression.first_date
    for c in range(<size_t> regression.n_walks):
        shocks, walk, level = regression.shocks + c * n, regression.walks + c * n, 0
        for t in range(n):
            walk[t] = level
            level += (weights[t] - 1) * shocks[t]


cdef Status coefficient_shift(
    const Regression* regression, Unweighted* plain, Simplex* weighted, const double* weights,
    double* out,
) noexcept nogil:
    cdef int c, k = regression.n_columns, n = regression.n_rows
    cdef Status status
    memcpy(plain.simplex.coef, plain.start, k * sizeof(double))
    simplex_reload(&plain.simplex, regression.columns, regression.n_walks)
    status = simplex_solve(&plain.simplex, plain.seeds, plain.n_seeds)
    if status != SOLVED:
        return status
    memcpy(weighted.coef, plain.simplex.coef, k * sizeof(double))
    simplex_load(
        weighted, regression.columns, k, regression.response, weights + regression.first_date, n
    )
    status = simplex_solve(weighted, NULL, 0)
    for c in range(k):
        out[c] = weighted.coef[c] - plain.simplex.coef[c]
    return status
