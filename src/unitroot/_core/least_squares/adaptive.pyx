"""The statistics of AdaptiveADF: rows divided by their scale, and a Student-t score as response.

Each series is detrended by weighted GLS, and its differences are regressed on their lags under the
null. The errors of that fit are damped by the score, and the statistics measure how they move with
the lagged level. With normal errors of constant scale, the first is close to the DF-GLS t ratio.
"""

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
from ..vector.lanes cimport Lanes, check_lanes, dot, magnitude, new_lanes, root, splat, weighted_sum
from ..vector.ops cimport vectorised
from ..vector.products cimport products
from .autoregression cimport (
    CACHED_ROWS,
    Regression,
    best_lags,
    complete_gram,
    detrend,
    regression_init,
    rescale,
    term_products,
)
from .digest cimport PRODUCTS, SQUARES, TIMED, TOTAL, digest_and_choose, digest_length, restore

check_lanes(__name__)


cdef struct Work "Work":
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
    Lanes* digest  # NULL unless the law is normal and the scale constant
    Lanes* gram
    Lanes* partial  # the same, for one stretch of the rows
    Lanes* weighted
    Lanes* errors
    Lanes* scores
    Lanes* coef
    Lanes* cross


cdef inline void choose "choose"(Work* w, const Lanes* series, Lanes* lags) noexcept nogil:
    if w.digest != NULL:
        lags[0] = digest_and_choose(
            &w.fit, series, w.projector, w.ols_projector, w.n_terms, w.rule, w.max_lags, w.digest
        )
        return
    rescale(&w.fit, series, w.weights)
    detrend(&w.fit, w.fit.level, w.ols_projector, w.n_terms)
    lags[0] = best_lags(&w.fit, w.rule, w.max_lags)


cdef inline void with_lags_and_terms(
    Work* w, int first, int stop, int lags, int terms, Lanes* out
) noexcept nogil:
    """The products of `weighted`, which holds these rows, with this many lags and then terms."""
    products(w.weighted, w.fit.diffs + first - 1, -1, lags, stop - first, out)
    if terms > 0:
        out[lags] = weighted_sum(w.ones, w.weighted, stop - first)
    if terms > 1:
        out[lags + 1] = weighted_sum(w.times + first, w.weighted, stop - first)


cdef inline void weigh_twice(Work* w, const Lanes* column, int first, int stop) noexcept nogil:
    cdef const double* weights = w.weights + first
    cdef Lanes* weighted = w.weighted
    cdef Py_ssize_t t
    for t in range(stop - first):
        weighted[t] = weights[t] * weights[t] * column[t]


cdef inline void gram_of_rows(
    Work* w, int first, int stop, int lags, int size, Lanes* gram
) noexcept nogil:
    cdef const Lanes* level = w.fit.level + first - 1
    cdef const Lanes* diffs = w.fit.diffs + first
    cdef Lanes* row
    cdef int j, t
    for j in range(lags):
        weigh_twice(w, diffs - j - 1, first, stop)
        with_lags_and_terms(w, first, stop, j + 1, 0, gram + j * size)
    for j in range(w.n_terms):
        for t in range(first, stop):
            w.weighted[t - first] = splat(w.weights[t] * w.weights[t] * (w.times[t] if j else 1))
        with_lags_and_terms(w, first, stop, lags, j + 1, gram + (lags + j) * size)
    for j in range(2):
        row = gram + (size - 2 + j) * size
        weigh_twice(w, diffs if j else level, first, stop)
        with_lags_and_terms(w, first, stop, lags, w.n_terms, row)
        row[size - 2] = dot(w.weighted, level, stop - first)
    row[size - 1] = dot(w.weighted, diffs, stop - first)


cdef inline void fill_gram(Work* w, int lags, int size) noexcept nogil:
    cdef int i, j, stop, first = lags + 1
    cdef bint adds = False
    while first < w.fit.n:
        stop = min(first + CACHED_ROWS, w.fit.n)
        gram_of_rows(w, first, stop, lags, size, w.partial if adds else w.gram)
        for i in range(size if adds else 0):
            for j in range(i * size, i * size + i + 1):
                w.gram[j] = w.gram[j] + w.partial[j]
        first, adds = stop, True


cdef inline void gram_from_digest(Work* w, const Lanes* digest, int lags, int size) noexcept nogil:
    """The rows keep their scale, on which the normal law's statistics do not depend."""
    cdef Regression* r = &w.fit
    cdef Lanes[PRODUCTS] sums
    cdef Lanes timed
    cdef int i, j, term, row, plain = lags + 2
    cdef double squares
    restore(r, digest, w.max_lags, lags, sums)
    complete_gram(r, sums[SQUARES], lags, False)
    for i in range(plain):
        row = (i if i < lags else i + w.n_terms) * size
        for j in range(i + 1):
            w.gram[row + (j if j < lags else j + w.n_terms)] = r.gram[i * plain + j]
    timed = (r.n - lags) / 2.0 * sums[TOTAL] - sums[TIMED]
    for term in range(lags, lags + w.n_terms):
        squares = term_products(r, lags, term - lags, sums[TOTAL], timed, r.work)
        for j in range(term):
            w.gram[term * size + j] = r.work[j] if j < lags else splat(0)
        w.gram[term * size + term] = splat(squares)
        for i in range(2):
            w.gram[(size - 2 + i) * size + term] = r.work[lags + i]


cdef inline Lanes score_rows(Work* w, int lags, Lanes constant) noexcept nogil:
    """Set the null model's scaled errors and their scores; return the rows' mean weight."""
    cdef const Lanes* diffs = w.fit.diffs + lags + 1
    cdef const double* weights = w.weights + lags + 1
    cdef Lanes[4] errors
    cdef Lanes damping, total = splat(0)
    cdef int block, c, j, t, rows = w.fit.n - lags - 1
    cdef double inverse_df = 1 / w.df
    for block in range((rows + 3) // 4):
        t = min(4 * block, rows - 4)
        for c in range(4):
            errors[c] = diffs[t + c] - constant
        for j in range(lags):
            for c in range(4):
                errors[c] = errors[c] - w.coef[j] * diffs[t + c - j - 1]
        for c in range(4):
            w.errors[t + c] = errors[c] * weights[t + c]
    for t in range(rows):
        damping = splat(1) / (1.0 + inverse_df * w.errors[t] * w.errors[t])
        w.scores[t] = damping * w.errors[t]
        w.weighted[t] = weights[t] * w.scores[t]
        total = total + damping
    return total * (1.0 / rows)


cdef inline void fit_null(Work* w, int lags, int size, Lanes slope) noexcept nogil:
    """Least squares, then one step towards the Student-t fit, by the same factor."""
    cdef int j, drifts = w.n_terms > 1, count = lags + drifts
    cdef Lanes constant, stride
    coefficients(w.gram, size, count, size - 1, w.coef)
    # The mean step is no start under heavy tails. The series come with a median step of zero.
    constant = -slope
    for j in range(lags):
        constant = constant + slope * w.coef[j]
    if count:
        stride = splat(2) / (score_rows(w, lags, constant) + 1.0)
        with_lags_and_terms(w, lags + 1, w.fit.n, lags, drifts, w.cross)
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


cdef inline Lanes project_scores(Work* w, int lags, int size, Lanes slope) noexcept nogil:
    """Set `cross` to the scores' products with the orthogonalised columns; return their squares."""
    cdef int j, rows = w.fit.n - lags - 1
    cdef const Lanes* step = w.gram + (size - 1) * size
    cdef Lanes squares
    if w.df == INFINITY:  # the scores are the errors of least squares, which the factor holds
        for j in range(size - 1):
            w.cross[j] = splat(0) if j < lags + (w.n_terms > 1) else step[j]
        w.cross[size - 1] = splat(1) / step[size - 1]
        return -less_products(splat(0), w.cross, w.cross, size)
    fit_null(w, lags, size, slope)
    squares = centre_scores(w, lags)
    with_lags_and_terms(w, lags + 1, w.fit.n, lags, w.n_terms, w.cross)
    w.cross[size - 2] = dot(w.weighted, w.fit.level + lags, rows)
    w.cross[size - 1] = dot(w.weighted, w.fit.diffs + lags + 1, rows)
    forward(w.gram, size, size, w.cross)
    return squares


cdef inline void compute "compute"(
    Work* w, const Lanes* data, bint digested, int lags, Lanes* out
) noexcept nogil:
    cdef int j, known = lags + w.n_terms, size = known + 2, rows = w.fit.n - lags - 1
    cdef const Lanes* x = w.gram + known * size
    cdef const Lanes* u = x + size
    cdef const Lanes* g = w.cross
    cdef Lanes slope = splat(0), factor = splat(1), gg, xx, xg, uu, gu, qq, qu, beta, last
    if digested:
        gram_from_digest(w, data, lags, size)
    else:
        slope = detrend(&w.fit, data, w.projector, w.n_terms)
        fill_gram(w, lags, size)
    factor_lanes(w.gram, size)
    gg = project_scores(w, lags, size, slope)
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


cdef extern from *:
    """
    VECTORISE_5(compute, struct Work*, const lanes_t*, int, int, lanes_t*)
    VECTORISE_3(choose, struct Work*, const lanes_t*, lanes_t*)
    """


cdef class AdaptiveStatistic(Statistic):
    """The GLS-like t ratio, then the OLS-like coefficient. `scales` has one for each difference."""

    cdef Work work
    cdef tuple arrays

    def __init__(
        self, scales, double df, projector, ols_projector, int n_terms, LagRule rule, int max_lags
    ):
        cdef Work* w = &self.work
        cdef int n = len(scales) + 1, size = max_lags + n_terms + 2
        super().__init__(n, 2, rule, max_lags)
        rows = np.ones((3, n))
        rows[0, 1:], rows[1] = 1 / scales, np.arange(n) * (2.0 / (n - 1)) - 1
        self.arrays = rows, projector, ols_projector
        cdef const double[:, ::1] by_row = rows, own = projector, ols = ols_projector
        regression_init(&w.fit, self.arena, n, max_lags)
        w.rule, w.max_lags, w.n_terms, w.df = rule, max_lags, n_terms, df
        w.weights, w.times, w.ones = &by_row[0, 0], &by_row[1, 0], &by_row[2, 0]
        w.projector, w.ols_projector = &own[0, 0], &ols[0, 0]
        w.gram, w.weighted = new_lanes(self.arena, size * size), new_lanes(self.arena, n)
        w.partial = new_lanes(self.arena, size * size)
        w.errors, w.scores = new_lanes(self.arena, n), new_lanes(self.arena, n)
        w.coef, w.cross = new_lanes(self.arena, size), new_lanes(self.arena, size)
        if df == INFINITY and (scales == scales[0]).all():
            w.digest = self.keep_digest(digest_length(n, max_lags))

    cdef void choose(self, const Lanes* series, Lanes* lags) noexcept nogil:
        vectorised(choose(&self.work, series, lags))

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        vectorised(compute(&self.work, series, False, lags, out))

    cdef void resume(self, const Lanes* digest, int lags, Lanes* out) noexcept nogil:
        vectorised(compute(&self.work, digest, True, lags, out))
