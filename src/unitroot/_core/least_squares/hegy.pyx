"""The statistics of Hylleberg, Engle, Granger and Yoo (1990), for any period.

Every column of their regression is a combination of the series' own lags. So the lags' cross
products are found first, at a cost linear in their number, and then combined.
"""

from libc.math cimport INFINITY, sqrt

from ..replicates.statistic cimport FIXED, MAIC, LagRule, Statistic
from ..vector.lane_algebra cimport (
    coefficients,
    factor_lanes,
    forward,
    if_regular,
    less_products,
    partial_out,
)
from ..vector.lanes cimport Lanes, check_lanes, if_less, new_lanes, root, splat
from ..vector.ops cimport vectorised
from .autoregression cimport lag_score, shifted_products

check_lanes(__name__)


cdef struct Work "Work":
    LagRule rule
    int n, period, max_lags
    bint trending
    const double* filters  # row a holds the weights of term a on the last `period` levels
    const double* weights  # of the seasonal differences, for the choice of lags; may be NULL
    Lanes* rescaled
    Lanes* shifted
    Lanes* half  # one row for each column of the regression: its products with the series' lags
    Lanes* gram
    Lanes* work
    Lanes* spare


cdef inline void fill_shifted(Work* w, const Lanes* y, int reach) noexcept nogil:
    """The products of the lags 0 .. reach, less the seasons' means and any trend."""
    cdef int i, j, t, first, count, size = reach + 1
    cdef Lanes* sums = w.work
    cdef Lanes* timed = w.spare
    cdef double time, squares = 0
    shifted_products(y, reach, w.n, reach, w.shifted, w.work, w.spare)
    for i in range(size):
        timed[i] = splat(0)
    for first in range(reach, reach + w.period):
        count = (w.n - 1 - first) // w.period + 1
        for i in range(size):
            sums[i] = splat(0)
        for j in range(count):
            t, time = first + j * w.period, j - (count - 1) / 2.0
            for i in range(size):
                sums[i] = sums[i] + y[t - i]
            if w.trending:
                squares += time * time
                for i in range(size):
                    timed[i] = timed[i] + time * y[t - i]
        partial_out(w.shifted, size, sums, count)
    if w.trending:
        partial_out(w.shifted, size, timed, squares)
    for i in range(size):
        for j in range(i):
            w.shifted[j * size + i] = w.shifted[i * size + j]


cdef inline Lanes combine(
    Work* w, const Lanes* by_lag, int column, int lags, bint terms_first
) noexcept nogil:
    """The columns are the terms and the lags, or the lags and the terms; then the response."""
    cdef int i, c, period = w.period, term = column if terms_first else column - lags
    cdef Lanes[4] sums
    if not 0 <= term < period:
        i = 0 if column == lags + period else column + 1 - period * terms_first
        return by_lag[i] - by_lag[i + period]
    cdef const double* weights = w.filters + term * period
    for c in range(4):
        sums[c] = splat(0)
    for i in range(period // 4):
        for c in range(4):
            sums[c] = sums[c] + weights[4 * i + c] * by_lag[4 * i + c + 1]
    for i in range(period - period % 4, period):
        sums[0] = sums[0] + weights[i] * by_lag[i + 1]
    return (sums[0] + sums[1]) + (sums[2] + sums[3])


cdef inline void fill_gram(Work* w, const Lanes* y, int lags, bint terms_first) noexcept nogil:
    cdef int i, a, b, size = w.period + lags + 1
    fill_shifted(w, y, size - 1)
    for i in range(size):
        for a in range(size):
            w.half[a * size + i] = combine(w, w.shifted + i * size, a, lags, terms_first)
    for a in range(size):
        for b in range(a + 1):
            w.gram[a * size + b] = combine(w, w.half + a * size, b, lags, terms_first)


cdef inline void choose "choose"(Work* w, const Lanes* series, Lanes* lags) noexcept nogil:
    cdef int a, p, t, period = w.period, size = period + w.max_lags + 1, rows = w.n - size + 1
    cdef const Lanes* projection = w.gram + (size - 1) * size
    cdef Lanes* squares = w.half
    cdef Lanes rss, least, charge, score, best = splat(0), lowest = splat(INFINITY)
    if w.weights != NULL:
        for t in range(period, w.n):
            w.rescaled[t] = (
                w.rescaled[t - period] + w.weights[t - period] * (series[t] - series[t - period])
            )
        series = w.rescaled
    fill_gram(w, series, w.max_lags, True)
    for a in range(period):
        squares[a] = w.gram[a * size + a]
    rss = w.gram[size * size - 1]
    least = 1e-12 * rss
    factor_lanes(w.gram, size)
    rss = less_products(rss, projection, projection, period - 1)
    for p in range(w.max_lags + 1):
        a = period - 1 + p
        rss = if_less(splat(0), w.gram[a * size + a], rss - projection[a] * projection[a], splat(0))
        charge = splat(0)
        if w.rule == MAIC:
            coefficients(w.gram, size, period + p, size - 1, w.work)
            for a in range(period):
                charge = charge + w.work[a] * w.work[a] * squares[a]
        score = if_less(least, rss, lag_score(w.rule, rss, charge, p, rows), splat(INFINITY))
        best = if_less(score, lowest, splat(p), best)
        lowest = if_less(score, lowest, score, lowest)
    lags[0] = best


cdef inline void compute "compute"(
    Work* w, const Lanes* series, int lags, Lanes* out
) noexcept nogil:
    cdef int a, j, k, period = w.period, size = period + lags + 1
    cdef int spare_rows = w.n - 3 * period - 2 * lags - w.trending
    cdef const Lanes* terms = w.gram + lags * size + lags  # their block of the factor
    cdef const Lanes* projection = terms + period * size
    cdef Lanes* columns = w.half  # row a: column a of that block's inverse
    cdef Lanes* one
    cdef Lanes* two
    cdef Lanes precision, first, second, v11, v22, v12
    fill_gram(w, series, lags, False)
    factor_lanes(w.gram, size)
    precision = projection[period] * projection[period] * <double> spare_rows
    out[0] = -less_products(splat(0), projection + 1, projection + 1, period - 1) * precision
    out[0] = if_regular(w.gram, size, out[0] * (1.0 / (period - 1)))
    for a in range(period):
        for j in range(period):
            columns[a * period + j] = splat(j == a)
        forward(terms + a * size + a, size, period - a, columns + a * period + a)
    for k in range(period // 2 + 1):
        one = columns + max(2 * k - 1, 0) * period
        first = -less_products(splat(0), one, projection, period)
        v11 = -less_products(splat(0), one, one, period)
        if k == 0 or 2 * k == period:
            out[k + 1] = first * sqrt(spare_rows) * projection[period] / root(v11)
            continue
        two = one + period
        second = -less_products(splat(0), two, projection, period)
        v22 = -less_products(splat(0), two, two, period)
        v12 = -less_products(splat(0), one, two, period)
        out[k + 1] = 0.5 * precision * (
            first * first * v22 - 2.0 * first * second * v12 + second * second * v11
        ) / (v11 * v22 - v12 * v12)


cdef extern from *:
    """
    VECTORISE_4(compute, struct Work*, const lanes_t*, int, lanes_t*)
    VECTORISE_3(choose, struct Work*, const lanes_t*, lanes_t*)
    """


cdef class HEGYStatistic(Statistic):
    """The F ratio of all seasonal terms, then the t or F ratio of each frequency from 0 up."""

    cdef Work work
    cdef const double[:, ::1] filters
    cdef const double[::1] weights

    def __init__(
        self, int n, const double[:, ::1] filters, bint trending, LagRule rule, int max_lags,
        const double[::1] weights=None,
    ):
        cdef Work* w = &self.work
        cdef size_t size = filters.shape[0] + max_lags + 1
        super().__init__(n, filters.shape[0] // 2 + 2, rule, max_lags)
        self.filters, self.weights = filters, weights
        w.n, w.period, w.filters, w.trending = n, filters.shape[0], &filters[0, 0], trending
        w.rule, w.max_lags = rule, max_lags
        if weights is not None and rule != FIXED:
            w.weights, w.rescaled = &weights[0], new_lanes(self.arena, n)
        w.shifted, w.half = new_lanes(self.arena, size * size), new_lanes(self.arena, size * size)
        w.gram = new_lanes(self.arena, size * size)
        w.work, w.spare = new_lanes(self.arena, size), new_lanes(self.arena, size)

    cdef void choose(self, const Lanes* series, Lanes* lags) noexcept nogil:
        vectorised(choose(&self.work, series, lags))

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        vectorised(compute(&self.work, series, lags, out))
