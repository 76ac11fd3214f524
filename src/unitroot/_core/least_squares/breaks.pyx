"""The smallest DF-GLS t ratio over all break dates, each from running sums.

The terms are 1, t, 1{t > b} and (t - b)+. A date's trend follows from four sums over the rows after
it, and its regression's cross products are those of the series, less terms in that trend.
"""

from libc.math cimport INFINITY, NAN

import numpy as np

from ..replicates.statistic cimport LagRule, Statistic
from ..vector.lane_algebra cimport factor_lanes
from ..vector.lanes cimport Lanes, dot, if_less, new_lanes, splat
from ..vector.ops cimport Avx2, on_avx2
from .autoregression cimport (
    Regression,
    arrange,
    best_lags,
    level_products,
    regression_init,
    remove_line,
    rescale,
    shifted_products,
    t_ratio,
)

cdef enum:
    TERMS = 4


cdef struct Work:
    Regression fit
    LagRule rule
    int max_lags, first_date, n_dates
    double root  # of the quasi-differences
    const double* inverses  # of the terms' cross products at each date: at a root of 0, then `root`
    const double* weights  # of the steps, for the choice of lags; may be NULL
    Lanes* quasi
    Lanes* trends  # each date's coefficients
    Lanes* own  # the shifted products of a date's detrended steps
    Lanes* ends


cdef inline void fit_trends(
    Work* w, const Lanes* y, bint quasi, Lanes* lowest, Lanes* best
) noexcept nogil:
    """Fill `trends`. Where one fits better than `lowest`, it goes to `best`, with its date."""
    cdef int t, i, j, n = w.fit.n, date
    cdef double root = w.root if quasi else 0
    cdef const double* inverse
    cdef Lanes* q = w.quasi
    cdef Lanes* trend
    cdef Lanes[TERMS] sums
    cdef Lanes tail = splat(0), timed = splat(0), total, rss
    q[0] = y[0]
    for t in range(n - 1, 0, -1):
        q[t] = y[t] - root * y[t - 1]
        tail = tail + q[t]
        timed = timed + tail
    total = dot(q, q, n)
    sums[0], sums[1] = q[0] + (1 - root) * tail, root * tail + (1 - root) * timed
    tail = timed = splat(0)
    for t in range(n - 1, w.first_date, -1):
        tail = tail + q[t]
        timed = timed + tail
        date = t - 1 - w.first_date
        if date >= w.n_dates:
            continue
        sums[2], sums[3] = root * q[t] + (1 - root) * tail, root * tail + (1 - root) * timed
        inverse = w.inverses + (<size_t> quasi * w.n_dates + date) * TERMS * TERMS
        trend, rss = w.trends + <size_t> date * TERMS, total
        for i in range(TERMS):
            trend[i] = splat(0)
            for j in range(TERMS):
                trend[i] = trend[i] + inverse[i * TERMS + j] * sums[j]
            rss = rss - trend[i] * sums[i]
        if best != NULL:
            for i in range(TERMS):
                best[i] = if_less(rss, lowest[0], trend[i], best[i])
            best[TERMS] = if_less(rss, lowest[0], splat(t - 1), best[TERMS])
            lowest[0] = if_less(rss, lowest[0], rss, lowest[0])


cdef inline void choose(Work* w, const Lanes* series, Lanes* lags) noexcept nogil:
    """On the series less the broken trend that fits best, in levels or in quasi-differences."""
    cdef Lanes[TERMS + 1] best
    cdef Lanes lowest = splat(INFINITY), since
    cdef int t
    for t in range(TERMS + 1):
        best[t] = splat(0)
    for t in range(2):
        fit_trends(w, series, t, &lowest, best)
    for t in range(w.fit.n):
        since = <double> t - best[TERMS]
        w.fit.level[t] = series[t] - if_less(splat(0), since, best[2] + best[3] * since, splat(0))
    remove_line(&w.fit, w.fit.level, best[0], best[1])
    if w.weights != NULL:
        rescale(&w.fit, w.fit.level, w.weights)
        remove_line(&w.fit, w.fit.level, splat(0), splat(0))
    lags[0] = best_lags(&w.fit, w.rule, w.max_lags)


cdef inline void detrended_products(Work* w, int k, int lags, const Lanes* trend) noexcept nogil:
    """Each difference loses the slope, the change of slope after date k, and the jump at k + 1."""
    cdef const Lanes* y = w.fit.level
    cdef const Lanes* d = w.fit.diffs
    cdef Lanes* by_lag = w.fit.work
    cdef Lanes* by_distance = w.fit.work + lags + 1
    cdef Lanes slope = trend[1], jump = trend[2], bend = trend[3], later, constant
    cdef int i, j, last = w.fit.n - 1, size = lags + 1
    constant = slope * slope * <double> (last - lags) + (2.0 * slope + bend) * jump
    for i in range(size):
        by_lag[i] = (
            (slope + bend) * y[last - i] - slope * (y[lags - i] + bend * <double> (last - k - i))
        )
        by_distance[i] = (
            bend * (y[k + i] + y[k - i]) - jump * (d[k + 1 + i] + d[k + 1 - i]) + constant
        )
    by_distance[0] = by_distance[0] + (bend + jump) * jump
    for i in range(size):
        later = bend * bend * <double> (last - k - i) - by_lag[i]
        for j in range(i + 1):
            w.own[i * size + j] = (
                w.fit.shifted[i * size + j] + later - by_lag[j] + by_distance[i - j]
            )


cdef inline Lanes line_squares(
    Lanes start, Lanes slope, Lanes total, Lanes timed, double count
) noexcept nogil:
    """What subtracting start + slope * i, for i < count, adds to a sum of squares."""
    return (
        start * (count * (start + (count - 1) * slope) - 2.0 * total)
        + slope * (slope * (count * (count - 1) * (2 * count - 1) / 6) - 2.0 * timed)
    )


cdef inline void compute(Work* w, const Lanes* series, int lags, Lanes* out) noexcept nogil:
    cdef Regression* r = &w.fit
    cdef const Lanes* y = r.level
    cdef const Lanes* trend
    cdef Lanes* head = w.ends + lags
    cdef Lanes* tail = w.ends + 2 * lags + 1
    cdef int j, k, last = r.n - 1, size = lags + 2
    cdef Lanes total = splat(0), timed = splat(0), after = splat(0), after_timed = splat(0)
    cdef Lanes raw, squares, t, smallest = splat(INFINITY), late, late_slope
    remove_line(r, series, splat(0), splat(0))
    fit_trends(w, y, True, NULL, NULL)
    shifted_products(r.diffs, lags + 1, r.n, lags, r.shifted, r.work)
    raw = dot(y + lags, y + lags, last - lags)
    for k in range(last - 1, lags - 1, -1):
        timed, total = timed + total, total + y[k]
    for k in range(last - 2, w.first_date - 1, -1):
        after_timed, after = after_timed + after, after + y[k + 1]
        if k >= w.first_date + w.n_dates:
            continue
        trend = w.trends + <size_t> (k - w.first_date) * TERMS
        late = trend[0] + trend[1] * <double> (k + 1) + trend[2] + trend[3]
        late_slope = trend[1] + trend[3]
        squares = raw + line_squares(late, late_slope, after, after_timed, last - k - 1)
        squares = squares + line_squares(
            trend[0] + trend[1] * <double> lags,
            trend[1],
            total - after,
            timed - after_timed - after * <double> (k + 1 - lags),
            k + 1 - lags,
        )
        for j in range(lags + 1):
            head[-j] = y[lags - j] - (trend[0] + trend[1] * <double> (lags - j))
            tail[-j] = y[last - j] - (late + late_slope * <double> (last - j - k - 1))
        detrended_products(w, k, lags, trend)
        level_products(w.own, head, tail, lags, r.work)
        arrange(r, w.own, r.work, squares, lags, False)
        factor_lanes(r.gram, size)
        t = t_ratio(r.gram, lags, r.n - 2 * lags - 2)
        # A break that dwarfs the noise leaves only rounding in these sums.
        t = if_less(1e-9 * r.shifted[0], w.own[0], t, splat(NAN))
        smallest = if_less(t, smallest, t, smallest)
    out[0] = smallest


cdef Avx2 compute_on_avx2(Work* w, const Lanes* series, int lags, Lanes* out) noexcept nogil:
    compute(w, series, lags, out)


cdef Avx2 choose_on_avx2(Work* w, const Lanes* series, Lanes* lags) noexcept nogil:
    choose(w, series, lags)


cdef class BreakStatistic(Statistic):
    """The dates run from `first_date`, and lags must be fewer. `inverses` is (2, dates, 4, 4)."""

    cdef Work work
    cdef tuple arrays

    def __init__(
        self, int n, int first_date, double root, inverses, LagRule rule, int max_lags, weights=None
    ):
        cdef Work* w = &self.work
        cdef const double[:, :, :, ::1] matrices = inverses
        cdef const double[::1] scales
        super().__init__(n, 1, rule, max_lags)
        if not max_lags < first_date <= n - first_date - matrices.shape[1]:
            raise ValueError("Every break date needs more rows than lags on each side.")
        regression_init(&w.fit, self.arena, n, max_lags)
        w.rule, w.max_lags, w.root, w.inverses = rule, max_lags, root, &matrices[0, 0, 0, 0]
        w.first_date, w.n_dates = first_date, matrices.shape[1]
        if weights is not None:
            scales = weights = np.append(0.0, weights)
            w.weights = &scales[0]
        self.arrays = inverses, weights
        w.quasi, w.trends = new_lanes(self.arena, n), new_lanes(self.arena, <size_t> n * TERMS)
        w.own = new_lanes(self.arena, (max_lags + 1) * (max_lags + 1))
        w.ends = new_lanes(self.arena, 2 * max_lags + 2)

    cdef void choose(self, const Lanes* series, Lanes* lags) noexcept nogil:
        if on_avx2():
            choose_on_avx2(&self.work, series, lags)
        else:
            choose(&self.work, series, lags)

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        if on_avx2():
            compute_on_avx2(&self.work, series, lags, out)
        else:
            compute(&self.work, series, lags, out)
