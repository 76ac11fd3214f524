"""Augmented Dickey-Fuller regressions from cross products, and the lag rules."""

from libc.math cimport INFINITY, log
from libc.string cimport memset

from ..support.linalg cimport cholesky, short_dot, solve_lower, solve_upper
from ..vector.ops cimport VectorOps, vector_ops

cdef double DEPENDENT = 1e-12


cdef int autoregression_init(Autoregression* model, Arena arena, int n, int max_lags) except -1:
    model.n = n
    model.steps = arena.doubles(n)
    model.term = arena.doubles(n)
    model.factor = arena.doubles((max_lags + 2) * (max_lags + 2))
    model.work = arena.doubles(max_lags + 2)
    return 0


cdef void set_series(Autoregression* model, const double* series) noexcept nogil:
    cdef int t
    model.series = series
    for t in range(1, model.n):
        model.steps[t] = series[t] - series[t - 1]


cdef void cross_products(Autoregression* model, int lags) noexcept nogil:
    """Fill `factor` with the cross products over rows lags + 1 .. n - 1.

    Lagged columns are shifts of one another, so all products at one distance share a sum, and the
    whole matrix costs O(n lags). The ends are added, never subtracted, lest an outlier cancel.
    """
    cdef const VectorOps* ops = vector_ops()
    cdef const double* steps = model.steps
    cdef const double* level = model.series + lags
    cdef double* matrix = model.factor
    cdef int n = model.n, rows = n - lags - 1, size = lags + 2, distance, lag, span, t, row, column
    cdef double total, head
    model.level_squares = matrix[0] = ops.dot(level, level, rows)
    for lag in range(lags + 1):
        matrix[(lag if lag else lags + 1) * size] = ops.dot(level, steps + lags + 1 - lag, rows)
    for distance in range(lags + 1):
        span = lags - distance
        total = ops.dot(steps + lags + 1, steps + span + 1, rows - span)
        for lag in range(span, -1, -1):
            model.work[lag] = total
            if lag:
                total += steps[n - lag] * steps[n - lag - distance]
        head = 0
        for lag in range(span + 1):
            if lag:
                t = lags + 1 - lag
                head += steps[t] * steps[t - distance]
                row, column = lag + distance, lag
            else:
                row, column = lags + 1, distance if distance else lags + 1
            matrix[row * size + column] = model.work[lag] + head


cdef void partial_out_term(Autoregression* model, int lags, bint is_trend) noexcept nogil:
    """Take the intercept, or the centred trend, out of the cross products."""
    cdef const VectorOps* ops = vector_ops()
    cdef int t, i, j, rows = model.n - lags - 1, size = lags + 2
    cdef double* loading = model.work
    cdef double* term = model.term
    cdef double middle = (rows - 1) / 2.0, squares
    for t in range(rows):
        term[t] = t - middle if is_trend else 1
    squares = ops.dot(term, term, rows)
    loading[0] = ops.dot(term, model.series + lags, rows)
    for i in range(lags + 1):
        loading[i if i else lags + 1] = ops.dot(term, model.steps + lags + 1 - i, rows)
    for i in range(size):
        for j in range(i + 1):
            model.factor[i * size + j] -= loading[i] * loading[j] / squares


cdef int best_lags(Autoregression* model, LagRule rule, int max_lags) noexcept nogil:
    cdef int p, best = 0, size = max_lags + 2, rows = model.n - max_lags - 1
    cdef const double* projection = model.factor + (size - 1) * size
    cdef double* influence = model.work  # of each orthogonalised column on phi
    cdef double total, rss, phi = 0, penalty, score, lowest = INFINITY
    cdef double price = log(rows) if rule == BIC else 2
    cross_products(model, max_lags)
    rss = total = model.factor[size * size - 1]
    cholesky(model.factor, size, DEPENDENT)
    memset(influence, 0, size * sizeof(double))
    influence[0] = 1
    solve_lower(model.factor, size, influence)
    for p in range(max_lags + 1):
        rss -= projection[p] * projection[p]
        if model.factor[p * size + p] == 0 or rss <= DEPENDENT * total:
            break
        phi += influence[p] * projection[p]
        penalty = p + 1
        if rule == MAIC:
            penalty += phi * phi * model.level_squares * rows / rss
        score = log(rss) + price * penalty / rows
        if score < lowest:
            best, lowest = p, score
    return best


cdef bint fit_lags(Autoregression* model, int lags, int n_terms) noexcept nogil:
    cdef int j, size = lags + 2
    cdef const double* projection = model.factor + (size - 1) * size
    cdef double* work = model.work
    cross_products(model, lags)
    for j in range(n_terms):
        partial_out_term(model, lags, j == 1)
    if cholesky(model.factor, size, DEPENDENT) < size:
        return False
    for j in range(size):
        work[j] = j == 0
    solve_lower(model.factor, size, work)
    model.phi_variance = short_dot(work, work, size - 1)
    model.rss = projection[size - 1] * projection[size - 1]
    for j in range(size):
        work[j] = projection[j] if j < size - 1 else 0
    solve_upper(model.factor, size, work)
    model.phi = work[0]
    model.psi_sum = 0
    for j in range(1, size - 1):
        model.psi_sum += work[j]
    return True


def choose_lags(const double[::1] series, LagRule rule, int max_lags):
    """The order that the rule prefers. The series needs more than 2 * max_lags + 1 values."""
    cdef Arena arena = Arena()
    cdef Autoregression model
    cdef int lags
    autoregression_init(&model, arena, series.shape[0], max_lags)
    with nogil:
        set_series(&model, &series[0])
        lags = best_lags(&model, rule, max_lags)
    return lags
