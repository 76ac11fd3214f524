"""One replicate of the hybrid LAD bootstrap: how far the weights shift the coefficients.

The weights first perturb the residuals, which are summed into a random walk that takes the lagged
level's place. The regression on that walk is then solved twice, with the weights and without. The
difference between the two answers mimics the estimator's error under a unit root.
"""

from libc.string cimport memcpy, memset

from ..replicates.kernel cimport FAILED, SOLVED
from ..support.linalg cimport short_dot
from .simplex cimport simplex_resolve, simplex_solve
from .small_matrix cimport pitch_of
from .workspace cimport column_of, simplex_init, simplex_load, simplex_reload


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
    cdef Py_ssize_t j, pitch = pitch_of(k)
    cdef Simplex* s = &fit.simplex
    simplex_init(s, arena, n, k)
    fit.basis, fit.edges, fit.edge_norm = arena.ints(k), arena.doubles(k * pitch), arena.doubles(k)
    with nogil:
        simplex_load(s, regression.columns + m, k - m, regression.response, NULL, n)
        memcpy(s.outside, outside + m, (k - m) * sizeof(double))
        memcpy(s.coef, regression.start + m, (k - m) * sizeof(double))
        fit.has_vertex = simplex_solve(s) == SOLVED
        for j in range(m):
            fit.basis[j], fit.edges[j * pitch + j] = -1, 1
        for j in range(k - m):
            fit.basis[m + j], fit.edge_norm[m + j] = s.basis[j], s.edge_norm[j]
            memcpy(
                fit.edges + (m + j) * pitch + m, s.edges + j * pitch_of(k - m),
                (k - m) * sizeof(double),
            )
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


cdef void return_to_vertex(Unweighted* fit, int n_walks) noexcept nogil:
    """A walk's edge raises its coefficient, and moves the others to keep the basis rows fitted."""
    cdef Simplex* s = &fit.simplex
    cdef Py_ssize_t walk, j, c, k = s.n_columns, pitch = pitch_of(k)
    cdef double* at_basis = s.work
    cdef double* edge = s.second_work
    memcpy(s.basis, fit.basis, k * sizeof(int))
    memcpy(s.edges, fit.edges, k * pitch * sizeof(double))
    memcpy(s.edge_norm, fit.edge_norm, k * sizeof(double))
    s.rank = k - n_walks
    for walk in range(n_walks):
        for j in range(k):
            at_basis[j] = column_of(s, walk)[s.basis[j]] if j >= n_walks else -(j == walk)
        for c in range(k):
            s.edges[c * pitch + walk] = edge[c] = -short_dot(fit.edges + c * pitch, at_basis, k)
        for c in range(k):
            s.edge_norm[walk] += edge[c] * short_dot(s.gram + c * pitch, edge, k)


cdef Status coefficient_shift(
    const Regression* regression, Unweighted* plain, Simplex* weighted, const double* weights,
    double* out,
) noexcept nogil:
    cdef int c, k = regression.n_columns, n = regression.n_rows
    cdef Status status = FAILED
    simplex_reload(&plain.simplex, regression.columns, regression.n_walks)
    if plain.has_vertex:
        return_to_vertex(plain, regression.n_walks)
        status = simplex_resolve(&plain.simplex)
    if status != SOLVED:  # the walks may look dependent only from that vertex
        memset(plain.simplex.coef, 0, k * sizeof(double))
        status = simplex_solve(&plain.simplex)
    if status != SOLVED:
        return status
    memcpy(weighted.coef, plain.simplex.coef, k * sizeof(double))
    simplex_load(
        weighted, regression.columns, k, regression.response, weights + regression.first_date, n
    )
    status = simplex_solve(weighted)
    for c in range(k):
        out[c] = weighted.coef[c] - plain.simplex.coef[c]
    return status
