"""The smallest DF-GLS t ratio over candidates of one or two break dates, from running sums.

The terms are 1, t, and for each date b, 1{t > b} and (t - b)+. A candidate's trend follows from
sums over the rows after its dates, and its regression's cross products are those of the series,
less terms in that trend.
"""

from libc.math cimport INFINITY, NAN

import numpy as np

from ..replicates.statistic cimport LagRule, Statistic
from ..vector.lane_algebra cimport factor_lanes
from ..vector.lanes cimport LANES, Lanes, cell, check_lanes, dot, if_less, new_lanes, splat
from ..vector.ops cimport vectorised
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

check_lanes(__name__)

cdef enum:
    MOST_BREAKS = 2
    MOST_TERMS = 2 + 2 * MOST_BREAKS


cdef struct Work "Work":
    Regression fit
    LagRule rule
    int max_lags, n_breaks, n_candidates
    double root  # of the quasi-differences
    const int* dates  # by candidate
    const double* inverses  # of each candidate's cross products: at a root of 0, then `root`
    const double* weights  # of the differences, for the choice of lags; may be NULL
    Lanes* shifts  # by date: the series' product with the shift after it
    Lanes* ramps  # and with the ramp
    Lanes* after  # by date, from -1: the sum of the lagged levels after it
    Lanes* after_timed  # each times its distance from the first of them
    Lanes* own  # the shifted products of a candidate's detrended differences
    Lanes* later
    Lanes* head  # the first levels, less the trend
    Lanes* tail  # and the last


cdef inline Lanes sum_terms(Work* w, const Lanes* y, double root, Lanes* sums) noexcept nogil:
    """The quasi-differences' products with every term. Returns their sum of squares."""
    cdef Lanes tail = splat(0), timed = splat(0), squares = y[0] * y[0], quasi
    cdef int t
    for t in range(w.fit.n - 1, 0, -1):
        quasi = y[t] - root * y[t - 1]
        tail, squares = tail + quasi, squares + quasi * quasi
        timed = timed + tail
        w.shifts[t - 1] = root * quasi + (1 - root) * tail
        w.ramps[t - 1] = root * tail + (1 - root) * timed
    sums[0], sums[1] = y[0] + (1 - root) * tail, w.ramps[0]
    return squares


cdef inline const double* gather(
    Work* w, size_t candidate, bint quasi, int breaks, Lanes* sums
) noexcept nogil:
    """Complete the `sums`, of which the first two are given, and return the candidate's inverse."""
    cdef int i, size = 2 + 2 * breaks
    cdef const int* dates = w.dates + candidate * breaks
    for i in range(breaks):
        sums[2 + 2 * i], sums[3 + 2 * i] = w.shifts[dates[i]], w.ramps[dates[i]]
    return w.inverses + (<size_t> quasi * w.n_candidates + candidate) * size * size


cdef inline void fit_trend(
    Work* w, size_t candidate, bint quasi, int breaks, Lanes* sums, Lanes* trend
) noexcept nogil:
    cdef const double* inverse = gather(w, candidate, quasi, breaks, sums)
    cdef int i, j, size = 2 + 2 * breaks
    for i in range(size):
        trend[i] = inverse[i * size] * sums[0]
        for j in range(1, size):
            trend[i] = trend[i] + inverse[i * size + j] * sums[j]


cdef inline Lanes explained(const double* inverse, const Lanes* sums, int size) noexcept nogil:
    """The sum of squares that a trend explains, from half of its symmetric matrix."""
    cdef Lanes total = splat(0), row
    cdef int i, j
    for i in range(size):
        row = 0.5 * inverse[i * size + i] * sums[i]
        for j in range(i):
            row = row + inverse[i * size + j] * sums[j]
        total = total + row * sums[i]
    return 2.0 * total


cdef inline void choose_with(Work* w, const Lanes* series, int breaks, Lanes* lags) noexcept nogil:
    """On the series less the broken trend that fits best, in levels or in quasi-differences."""
    cdef Lanes[MOST_TERMS] sums, trend, best
    cdef Lanes[MOST_BREAKS] dates
    cdef Lanes lowest = splat(INFINITY), chosen, squares, rss, since, level
    cdef int t, i, lane, quasi, candidate, size = 2 + 2 * breaks
    for i in range(size):
        best[i] = dates[i % breaks] = splat(0)
    for quasi in range(2):
        squares, chosen = sum_terms(w, series, w.root * quasi, sums), splat(-1)
        for candidate in range(w.n_candidates - 1, -1, -1):
            rss = squares - explained(gather(w, candidate, quasi, breaks, sums), sums, size)
            chosen = if_less(rss, lowest, splat(candidate), chosen)
            lowest = if_less(rss, lowest, rss, lowest)
        for lane in range(LANES):
            candidate = <int> cell(&chosen, 0, lane)[0]
            if candidate < 0:
                continue
            fit_trend(w, candidate, quasi, breaks, sums, trend)
            for i in range(size):
                cell(best, i, lane)[0] = cell(trend, i, lane)[0]
            for i in range(breaks):
                cell(dates, i, lane)[0] = w.dates[candidate * breaks + i]
    for t in range(w.fit.n):
        level = series[t]
        for i in range(breaks):
            since = <double> t - dates[i]
            level = level - if_less(
                splat(0), since, best[2 + 2 * i] + best[3 + 2 * i] * since, splat(0)
            )
        w.fit.level[t] = level
    remove_line(&w.fit, w.fit.level, best[0], best[1])
    if w.weights != NULL:
        rescale(&w.fit, w.fit.level, w.weights)
        remove_line(&w.fit, w.fit.level, splat(0), splat(0))
    lags[0] = best_lags(&w.fit, w.rule, w.max_lags)


cdef inline void detrended_products(
    Work* w, const int* dates, int breaks, int lags, const Lanes* trend
) noexcept nogil:
    """Each difference loses the slope, each change of slope after its date k, and the jump."""
    cdef const Lanes* y = w.fit.level
    cdef const Lanes* d = w.fit.diffs
    cdef int i, j, k, last = w.fit.n - 1, size = lags + 1
    cdef Lanes* by_lag = w.fit.work
    cdef Lanes* by_distance = w.fit.spare
    cdef Lanes* later = w.later
    cdef Lanes slope = trend[1], jump, bend, constant
    constant = slope * slope * <double> (last - lags)
    for i in range(size):
        by_lag[i] = slope * (y[last - i] - y[lags - i])
        by_distance[i], later[i] = constant, splat(0)
    for j in range(breaks):
        k, jump, bend = dates[j], trend[2 + 2 * j], trend[3 + 2 * j]
        constant = (2.0 * slope + bend) * jump
        for i in range(size):
            by_lag[i] = by_lag[i] + bend * (y[last - i] - slope * <double> (last - k - i))
            by_distance[i] = by_distance[i] + (
                bend * (y[k + i] + y[k - i]) - jump * (d[k + 1 + i] + d[k + 1 - i]) + constant
            )
            later[i] = later[i] + bend * bend * <double> (last - k - i)
        by_distance[0] = by_distance[0] + (bend + jump) * jump
        slope = slope + bend
    for i in range(size):
        constant = later[i] - by_lag[i]
        for j in range(i + 1):
            w.own[i * size + j] = (
                w.fit.shifted[i * size + j] + constant - by_lag[j] + by_distance[i - j]
            )


cdef inline Lanes line_squares(
    Work* w, int before, int last, Lanes start, Lanes slope
) noexcept nogil:
    """What subtracting a line adds to the squares of the levels after `before`, up to `last`."""
    cdef double count = last - before
    cdef Lanes total = w.after[before] - w.after[last]
    cdef Lanes timed = w.after_timed[before] - w.after_timed[last] - w.after[last] * count
    return (
        start * (count * (start + (count - 1) * slope) - 2.0 * total)
        + slope * (slope * (count * (count - 1) * (2 * count - 1) / 6) - 2.0 * timed)
    )


cdef inline Lanes detrended_levels(
    Work* w, const int* dates, int breaks, int lags, const Lanes* trend, Lanes squares
) noexcept nogil:
    """Set the first and last levels less the trend, and return the lagged ones' sum of squares."""
    cdef const Lanes* y = w.fit.level
    cdef Lanes slope = trend[1], start = trend[0] + slope * <double> lags
    cdef int j, before = lags - 1, last = w.fit.n - 1
    for j in range(lags + 1):
        w.head[j] = y[j] - (trend[0] + slope * <double> j)
    for j in range(breaks):
        squares = squares + line_squares(w, before, dates[j], start, slope)
        start = start + slope * <double> (dates[j] - before) + trend[2 + 2 * j] + trend[3 + 2 * j]
        before, slope = dates[j], slope + trend[3 + 2 * j]
    for j in range(lags + 1):
        w.tail[lags - j] = y[last - j] - (start + slope * <double> (last - j - before - 1))
    return squares + line_squares(w, before, last - 1, start, slope)


cdef inline Lanes smallest_t(Work* w, const Lanes* series, int breaks, int lags) noexcept nogil:
    cdef Regression* r = &w.fit
    cdef const Lanes* y = r.level
    cdef const int* dates
    cdef Lanes[MOST_TERMS] sums, trend
    cdef int k, candidate, last = r.n - 1
    cdef Lanes raw, squares, t, smallest = splat(INFINITY)
    remove_line(r, series, splat(0), splat(0))
    sum_terms(w, y, w.root, sums)
    shifted_products(r.diffs, lags + 1, r.n, lags, r.shifted, r.work, r.spare)
    raw = dot(y + lags, y + lags, last - lags)
    w.after[last - 1] = w.after_timed[last - 1] = splat(0)
    for k in range(last - 2, lags - 2, -1):
        w.after[k] = w.after[k + 1] + y[k + 1]
        w.after_timed[k] = w.after_timed[k + 1] + w.after[k + 1]
    for candidate in range(w.n_candidates):
        dates = w.dates + <size_t> candidate * breaks
        fit_trend(w, candidate, True, breaks, sums, trend)
        squares = detrended_levels(w, dates, breaks, lags, trend, raw)
        detrended_products(w, dates, breaks, lags, trend)
        level_products(w.own, w.head + lags, w.tail + lags, lags, r.work)
        arrange(r, w.own, r.work, squares, lags, False)
        factor_lanes(r.gram, lags + 2)
        t = t_ratio(r.gram, lags, r.n - 2 * lags - 2)
        # A break that dwarfs the noise leaves only rounding in these sums.
        t = if_less(1e-9 * r.shifted[0], w.own[0], t, splat(NAN))
        smallest = if_less(t, smallest, t, smallest)
    return smallest


# At a known number of breaks, and of lags, the small loops unroll.

cdef inline void compute "compute"(
    Work* w, const Lanes* series, int lags, Lanes* out
) noexcept nogil:
    if w.n_breaks == 1:
        out[0] = smallest_t(w, series, 1, lags)
    elif lags == 0:
        out[0] = smallest_t(w, series, 2, 0)
    else:
        out[0] = smallest_t(w, series, 2, lags)


cdef inline void choose "choose"(Work* w, const Lanes* series, Lanes* lags) noexcept nogil:
    if w.n_breaks == 1:
        choose_with(w, series, 1, lags)
    else:
        choose_with(w, series, 2, lags)


cdef extern from *:
    """
    VECTORISE_4(compute, struct Work*, const lanes_t*, int, lanes_t*)
    VECTORISE_3(choose, struct Work*, const lanes_t*, lanes_t*)
    """


cdef class BreakStatistic(Statistic):
    """`candidates` has a row of dates for each, and `inverses` is (2, candidates, terms, terms).

    The dates must lie more than `max_lags` from the ends and from each other.
    """

    cdef Work work
    cdef tuple arrays

    def __init__(
        self, int n, candidates, double root, inverses, LagRule rule, int max_lags, weights=None
    ):
        cdef Work* w = &self.work
        cdef const int[:, ::1] dates = candidates
        cdef const double[:, :, :, ::1] matrices = inverses
        cdef const double[::1] scales
        super().__init__(n, 1, rule, max_lags)
        w.n_candidates, w.n_breaks = dates.shape[0], dates.shape[1]
        if w.n_breaks > MOST_BREAKS or (
            inverses.shape[:3] != (2, w.n_candidates, 2 + 2 * w.n_breaks)
        ):
            raise ValueError("Every candidate needs one or two dates, and its two inverses.")
        if not (
            max_lags < candidates.min() <= candidates.max() < n - 1 - max_lags
            and (np.diff(candidates) > max_lags).all()
        ):
            raise ValueError("Every break date needs more rows than lags on each side.")
        regression_init(&w.fit, self.arena, n, max_lags)
        w.rule, w.max_lags, w.root = rule, max_lags, root
        w.dates, w.inverses = &dates[0, 0], &matrices[0, 0, 0, 0]
        if weights is not None:
            scales = weights = np.append(0.0, weights)
            w.weights = &scales[0]
        self.arrays = candidates, inverses, weights
        w.shifts, w.ramps = new_lanes(self.arena, n), new_lanes(self.arena, n)
        w.after, w.after_timed = new_lanes(self.arena, n) + 1, new_lanes(self.arena, n) + 1
        w.own = new_lanes(self.arena, (max_lags + 1) * (max_lags + 1))
        w.later = new_lanes(self.arena, max_lags + 1)
        w.head, w.tail = new_lanes(self.arena, max_lags + 1), new_lanes(self.arena, max_lags + 1)

    cdef void choose(self, const Lanes* series, Lanes* lags) noexcept nogil:
        vectorised(choose(&self.work, series, lags))

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        vectorised(compute(&self.work, series, lags, out))
