"""The statistics of AdaptiveADF: rows divided by their scale, and a Student-t score as response."""

from libc.math cimport INFINITY

import numpy as np

from ..replicates.statistic cimport LagRule, Statistic
from ..vector.lane_algebra cimport (
    backward,
    coefficients,
    factor_lanes,
    forward,
    if_regular,
    less_products,
)
from ..vector.lanes cimport Lanes, dot, magnitude, new_lanes, products, root, splat, weighted_sum
from ..vector.ops cimport Avx2, on_avx2
from .autoregression cimport Regression, best_lags, detrend, regression_init, rescale


cdef struct Work:
    # The columns are the lags, the trend terms, the level and the step, each divided by the scale.
    Regression fit
    LagRule rule
    int max_lags, n_terms
    double df
    const double* weights  # 1 / scale, by row
    const double* times
    const double* ones
    const double* projector
    const double* ols_projector
    Lanes* gram
    Lanes* weighted
    Lanes* errors
    Lanes* scores
    Lanes* coef
    Lanes* cross


cdef inline void choose(Work* w, const Lanes* series, Lanes* lags) noexcept nogil:
    rescale(&w.fit, series, w.weights)
    detrend(&w.fit, w.fit.level, w.ols_projector, w.n_terms)
    lags[0] = best_lags(&w.fit, w.rule, w.max_lags)


cdef inline void with_lags_and_terms(
    Work* w, int lags, int count, int terms, Lanes* out
) noexcept nogil:
    """The products of `weighted` with the first `count` lags and then the first `terms` terms."""
    cdef int first = lags + 1, rows = w.fit.n - first
    products(w.weighted, w.fit.steps + lags, -1, count, rows, out)
    if terms > 0:
        out[lags] = weighted_sum(w.ones, w.weighted, rows)
    if terms > 1:
        out[lags + 1] = weighted_sum(w.times + first, w.weighted, rows)


cdef inline void weigh_twice(Work* w, const Lanes* column, int lags) noexcept nogil:
    cdef const double* weights = w.weights + lags + 1
    cdef Lanes* weighted = w.weighted
    cdef Py_ssize_t t
    for t in range(w.fit.n - lags - 1):
        weighted[t] = weights[t] * weights[t] * column[t]


cdef inline void fill_gram(Work* w, int lags, int size) noexcept nogil:
    cdef const Lanes* level = w.fit.level + lags
    cdef const Lanes* steps = w.fit.steps + lags + 1
    cdef Lanes* row
    cdef int j, t, rows = w.fit.n - lags - 1
    for j in range(lags):
        weigh_twice(w, steps - j - 1, lags)
        with_lags_and_terms(w, lags, j + 1, 0, w.gram + j * size)
    for j in range(w.n_terms):
        for t in range(lags + 1, w.fit.n):
            w.weighted[t - lags - 1] = splat(w.weights[t] * w.weights[t] * (w.times[t] if j else 1))
        with_lags_and_terms(w, lags, lags, j + 1, w.gram + (lags + j) * size)
    for j in range(2):
        row = w.gram + (size - 2 + j) * size
        weigh_twice(w, steps if j else level, lags)
        with_lags_and_terms(w, lags, lags, w.n_terms, row)
        row[size - 2] = dot(w.weighted, level, rows)
    row[size - 1] = dot(w.weighted, steps, rows)


cdef inline Lanes score_rows(Work* w, int lags, Lanes constant) noexcept nogil:
    """Set the null model's scaled errors and their scores; return the rows' mean weight."""
    cdef const Lanes* steps = w.fit.steps + lags + 1
    cdef const double* weights = w.weights + lags + 1
    cdef Lanes[4] errors
    cdef Lanes damping, total = splat(0)
    cdef int block, c, j, t, rows = w.fit.n - lags - 1
    cdef double inverse_df = 1 / w.df
    for block in range((rows + 3) // 4):
        t = min(4 * block, rows - 4)
        for c in range(4):
            errors[c] = steps[t + c] - constant
        for j in range(lags):
            for c in range(4):
                errors[c] = errors[c] - w.coef[j] * steps[t + c - j - 1]
        for c in range(4):
            w.errors[t + c] = errors[c] * weights[t + c]
    for t in range(rows):
        damping = splat(1)
        if inverse_df:
            damping = damping / (1.0 + inverse_df * w.errors[t] * w.errors[t])
        w.scores[t] = damping * w.errors[t]
        w.weighted[t] = weights[t] * w.scores[t]
        total = total + damping
    return total * (1.0 / rows)


cdef inline void fit_null(Work* w, int lags, int size, Lanes slope) noexcept nogil:
    """Least squares, then one step towards the Student-t fit, by the same factor."""
    cdef int j, drifts = w.n_terms > 1, count = lags + drifts
    cdef Lanes constant = splat(0), stride
    coefficients(w.gram, size, count, size - 1, w.coef)
    if w.df == INFINITY:
        score_rows(w, lags, w.coef[lags] if drifts else constant)
        return
    # The mean step is no start under heavy tails. The series come with a median step of zero.
    constant = -slope
    for j in range(lags):
        constant = constant + slope * w.coef[j]
    if count:
        stride = splat(2) / (score_rows(w, lags, constant) + 1.0)
        with_lags_and_terms(w, lags, lags, drifts, w.cross)
        forward(w.gram, size, count, w.cross)
        backward(w.gram, size, count, w.cross)
        for j in range(lags):
            w.coef[j] = w.coef[j] + stride * w.cross[j]
        if drifts:
            constant = constant + stride * w.cross[lags]
    score_rows(w, lags, constant)


cdef inline Lanes centre_scores(Work* w, int lags) noexcept nogil:
    """Give the scores the mean that the errors' own implies. Returns their sum of squares."""
    cdef int t, rows = w.fit.n - lags - 1
    cdef const double* weights = w.weights + lags + 1
    cdef Lanes error = weighted_sum(w.ones, w.errors, rows) * (1.0 / rows)
    cdef Lanes score = weighted_sum(w.ones, w.scores, rows) * (1.0 / rows)
    cdef Lanes slope = (dot(w.scores, w.errors, rows) - score * error * <double> rows) / (
        dot(w.errors, w.errors, rows) - error * error * <double> rows
    )
    cdef Lanes shift = slope * error - score
    for t in range(rows):
        w.scores[t] = w.scores[t] + shift
        w.weighted[t] = weights[t] * w.scores[t]
    return dot(w.scores, w.scores, rows)


cdef inline void compute(Work* w, const Lanes* series, int lags, Lanes* out) noexcept nogil:
    cdef int j, known = lags + w.n_terms, size = known + 2, rows = w.fit.n - lags - 1
    cdef const Lanes* x = w.gram + known * size
    cdef const Lanes* u = x + size
    cdef Lanes* g = w.cross
    cdef Lanes slope = detrend(&w.fit, series, w.projector, w.n_terms), factor = splat(1)
    cdef Lanes gg, xx, xg, uu, gu, qq, qu, beta, last
    fill_gram(w, lags, size)
    factor_lanes(w.gram, size)
    fit_null(w, lags, size, slope)
    gg = centre_scores(w, lags)
    with_lags_and_terms(w, lags, lags, w.n_terms, g)
    g[known] = dot(w.weighted, w.fit.level + lags, rows)
    g[known + 1] = dot(w.weighted, w.fit.steps + lags + 1, rows)
    forward(w.gram, size, size, g)
    # Products of what the lags and the terms leave; q is the part of the level that the terms take.
    last = splat(1) / u[known + 1]
    gg = less_products(gg, g, g, known)
    xx = splat(1) / (x[known] * x[known])
    xg = g[known] / x[known]
    uu, gu = u[known] * u[known] + last * last, g[known] * u[known] + g[known + 1] * last
    qq = -less_products(splat(0), x + lags, x + lags, w.n_terms)
    qu = -less_products(splat(0), x + lags, u + lags, w.n_terms)
    beta = gu / uu
    coefficients(w.gram, size, known + 1, known + 1, w.coef)
    for j in range(lags):
        factor = factor - w.coef[j]
    out[0] = (xg + beta * qu) / root(gg * (1.0 / rows) * (xx + beta * gu / gg * qq))
    out[1] = <double> rows * xg / (xx * magnitude(beta * factor))
    out[0] = if_regular(w.gram, size, out[0] + 0.0 * out[1])


cdef Avx2 compute_on_avx2(Work* w, const Lanes* series, int lags, Lanes* out) noexcept nogil:
    compute(w, series, lags, out)


cdef Avx2 choose_on_avx2(Work* w, const Lanes* series, Lanes* lags) noexcept nogil:
    choose(w, series, lags)


cdef class AdaptiveStatistic(Statistic):
    """The GLS-like t ratio, then the OLS-like coefficient. `scales` has one for each step."""

    cdef Work work
    cdef tuple arrays

    def __init__(
        self, scales, double df, projector, ols_projector, int n_terms, LagRule rule, int max_lags
    ):
        cdef Work* w = &self.work
        cdef int n = len(scales) + 1, size = max_lags + n_terms + 2
        super().__init__(n, 2, rule, max_lags)
        rows = np.array([np.append(0.0, 1 / scales), np.linspace(-1, 1, n), np.ones(n)])
        self.arrays = rows, projector, ols_projector
        cdef const double[:, ::1] by_row = rows, own = projector, ols = ols_projector
        regression_init(&w.fit, self.arena, n, max_lags)
        w.rule, w.max_lags, w.n_terms, w.df = rule, max_lags, n_terms, df
        w.weights, w.times, w.ones = &by_row[0, 0], &by_row[1, 0], &by_row[2, 0]
        w.projector, w.ols_projector = &own[0, 0], &ols[0, 0]
        w.gram, w.weighted = new_lanes(self.arena, size * size), new_lanes(self.arena, n)
        w.errors, w.scores = new_lanes(self.arena, n), new_lanes(self.arena, n)
        w.coef, w.cross = new_lanes(self.arena, size), new_lanes(self.arena, size)

    cdef void choose(self, const Lanes* series, Lanes* lags) noexcept nogil:
        (choose_on_avx2 if on_avx2() else choose)(&self.work, series, lags)

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        (compute_on_avx2 if on_avx2() else compute)(&self.work, series, lags, out)
