"""Dickey-Fuller statistics: each series is detrended and has its lags chosen anew.

The t ratio, the coefficient, Phillips and Perron's (1988) Z-tau and Ng and Perron's (2001) M
statistics all follow from one Cholesky factor of the regression's cross products.
`autoregression.pxd` builds those, and `Form` says which statistic is wanted.
"""

from libc.math cimport sqrt

import numpy as np

from ..replicates.statistic cimport LagRule, Statistic
from ..vector.lane_algebra cimport coefficients, factor_lanes, if_regular
from ..vector.lanes cimport Lanes, check_lanes, dot, magnitude, new_lanes, root, splat
from ..vector.ops cimport vectorised
from .autoregression cimport (
    Regression,
    bartlett_variance,
    best_lags,
    complete_gram,
    detrend,
    fill_gram,
    partial_out_terms,
    regression_init,
    rescale,
    t_ratio,
)
from .digest cimport PRODUCTS, SQUARES, digest_and_choose, digest_length, restore

check_lanes(__name__)


cdef struct Work "Work":
    Regression fit
    Form form
    LagRule rule
    int max_lags, trend_terms, n_terms, bandwidth
    double null_phi
    const double* projector
    const double* ols_projector
    const double* weights  # of the steps, for the choice of lags; may be NULL
    Lanes* digest  # may be NULL
    Lanes* residuals


cdef inline void choose "choose"(Work* w, const Lanes* series, Lanes* lags) noexcept nogil:
    if w.digest != NULL:
        lags[0] = digest_and_choose(
            &w.fit, series, w.projector, w.ols_projector, w.trend_terms, w.rule, w.max_lags,
            w.digest,
        )
        return
    if w.weights != NULL:
        detrend(&w.fit, series, w.ols_projector, w.trend_terms)
        rescale(&w.fit, w.fit.level, w.weights)
        series = w.fit.level
    detrend(&w.fit, series, w.ols_projector, w.trend_terms)
    lags[0] = best_lags(&w.fit, w.rule, w.max_lags)


cdef inline Lanes phillips_perron(Work* w, Lanes t, Lanes phi, Lanes rss) noexcept nogil:
    cdef Regression* r = &w.fit
    cdef Lanes* u = w.residuals
    cdef Lanes mean = splat(0), slope = splat(0), long_run
    cdef int i, rows = r.n - 1
    cdef double half = (rows - 1) / 2.0
    for i in range(rows):
        u[i] = r.diffs[i + 1] - phi * r.level[i]
        mean, slope = mean + u[i], slope + (i - half) * u[i]
    mean = mean * ((w.n_terms > 0) / <double> rows)
    slope = slope * ((w.n_terms > 1) * 12 / (rows * (<double> rows * rows - 1)))
    for i in range(rows):
        u[i] = u[i] - (mean + (i - half) * slope)
    long_run = bartlett_variance(u, rows, w.bandwidth)
    return (root(rss) * t - 0.5 * sqrt(rows) * (long_run - rss) * r.gram[0]) / root(long_run)


cdef inline Lanes ng_perron(Work* w, Lanes variance) noexcept nogil:
    """One of the four M statistics, given the long-run variance."""
    cdef const Lanes* y = w.fit.level
    cdef double n = w.fit.n, c = 13.5 if w.trend_terms > 1 else 7.0
    cdef Lanes squares = dot(y, y, w.fit.n - 1), last = y[w.fit.n - 1] * y[w.fit.n - 1]
    cdef Lanes alpha = (last - y[0] * y[0] - n * variance) * n / (2.0 * squares)
    cdef Lanes msb = root(squares / variance) * (1 / n)
    if w.form == MPT:
        return c * c * msb * msb + (c + (w.trend_terms > 1)) / n * last / variance
    if w.form == MSB:
        return msb
    return alpha * msb if w.form == MZ_T else alpha


cdef inline void solve(Work* w, int lags, Lanes* out) noexcept nogil:
    cdef Regression* r = &w.fit
    cdef int j, size = lags + 2, spare_rows = r.n - 2 * lags - 2 - w.n_terms
    cdef double n = r.n
    cdef Lanes t, precision, rss, factor = splat(1)
    factor_lanes(r.gram, size)
    t = t_ratio(r.gram, lags, spare_rows)
    if w.form == T_RATIO or w.form == T_AND_PRECISION:
        precision = sqrt(spare_rows) * r.gram[size * size - 1] / r.gram[lags * size + lags]
        out[0] = t - w.null_phi * precision
        if w.form == T_AND_PRECISION:
            out[1] = precision
        return
    rss = splat(1) / (r.gram[size * size - 1] * r.gram[size * size - 1])
    coefficients(r.gram, size, lags + 1, lags + 1, r.work)
    for j in range(lags):
        factor = factor - r.work[j]
    if w.form == COEFFICIENT:
        out[0] = n * r.work[lags] / magnitude(factor)
    elif w.form == PHILLIPS_PERRON:
        out[0] = phillips_perron(w, t, r.work[0], rss)
    else:
        out[0] = ng_perron(w, rss / ((n - lags - 1) * factor * factor))
    out[0] = if_regular(r.gram, size, out[0])


cdef inline void compute "compute"(
    Work* w, const Lanes* data, bint digested, int lags, Lanes* out
) noexcept nogil:
    cdef Lanes[PRODUCTS] sums
    if digested:
        restore(&w.fit, data, w.max_lags, lags, sums)
        complete_gram(&w.fit, sums[SQUARES], lags, False)
    else:
        detrend(&w.fit, data, w.projector, w.trend_terms)
        fill_gram(&w.fit, lags, False)
        partial_out_terms(&w.fit, lags, w.n_terms)
    solve(w, lags, out)


cdef extern from *:
    """
    VECTORISE_3(choose, struct Work*, const lanes_t*, lanes_t*)
    VECTORISE_5(compute, struct Work*, const lanes_t*, int, int, lanes_t*)
    """


cdef class ADFStatistic(Statistic):
    """Each projector takes out `trend_terms` terms; the regression itself has `n_terms`.

    `weights` rescale the steps for the choice of lags. The t ratio is that of phi - `null_phi`.
    """

    cdef Work work
    cdef tuple arrays

    def __init__(
        self, Form form, projector, ols_projector, int trend_terms, int n_terms, LagRule rule,
        int max_lags, weights=None, int bandwidth=0, double null_phi=0,
    ):
        cdef const double[:, ::1] own = projector, ols = ols_projector
        cdef const double[::1] scales
        cdef Work* w = &self.work
        cdef int n = own.shape[1]
        super().__init__(n, 1 + (form == T_AND_PRECISION), rule, max_lags)
        regression_init(&w.fit, self.arena, n, max_lags)
        w.form, w.rule, w.max_lags, w.null_phi = form, rule, max_lags, null_phi
        w.trend_terms, w.n_terms, w.bandwidth = trend_terms, n_terms, bandwidth
        w.projector, w.ols_projector = &own[0, 0], &ols[0, 0]
        if weights is not None:
            scales = weights = np.append(0.0, weights)
            w.weights = &scales[0]
        if form == PHILLIPS_PERRON:
            w.residuals = new_lanes(self.arena, n)
        if weights is None and n_terms == 0 and form in (T_RATIO, COEFFICIENT, T_AND_PRECISION):
            w.digest = self.keep_digest(digest_length(n, max_lags))
        self.arrays = projector, ols_projector, weights

    cdef void choose(self, const Lanes* series, Lanes* lags) noexcept nogil:
        vectorised(choose(&self.work, series, lags))

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        vectorised(compute(&self.work, series, False, lags, out))

    cdef void resume(self, const Lanes* digest, int lags, Lanes* out) noexcept nogil:
        vectorised(compute(&self.work, digest, True, lags, out))
