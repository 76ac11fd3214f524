"""The null model of a spread: walks that share each date's sign, and their regression refitted.

Each replicate builds unrelated random walks from a vector autoregression of the differences, and
regresses the last on the others. The residuals of that regression are the series on which the
Dickey-Fuller statistic then runs.
"""

from libc.stdint cimport uint64_t

import numpy as np

from ..random.draws cimport Stream, draw_words
from ..replicates.null_model cimport Rebuilder
from ..vector.lane_algebra cimport coefficients, factor_lanes, if_regular
from ..vector.lanes cimport LANES, Lanes, check_lanes, new_lanes, signed_by, splat, weighted_sum
from ..vector.ops cimport vectorised
from ..vector.products cimport products

check_lanes(__name__)


cdef struct Work "Work":
    int n, n_series, n_lags, n_terms, period
    const double* residuals  # by date, then series
    const double* ar  # by series, then the cells of `diffs` that it looks back on
    const double* drifts  # in the same order
    const double* basis  # of the regression's fixed terms, orthonormal
    const int* dates  # of the differences
    int n_dates
    uint64_t* words
    Lanes* diffs  # by date, then series
    Lanes* levels  # by series, the response last
    Lanes* gram
    Lanes* coef


cdef inline void remove_seasons(Work* w) noexcept nogil:
    """Give every season the same mean difference, as the sample's adjustment did."""
    cdef Py_ssize_t i, j, season, count, k = w.n_series, stride = w.period * k
    cdef Lanes* diffs
    cdef Lanes total, overall
    for i in range(k):
        overall = splat(0)
        for season in range(w.period):
            diffs, count = w.diffs + season * k + i, (w.n - 2 - season) // w.period + 1
            total = splat(0)
            for j in range(count):
                total = total + diffs[j * stride]
            total = total * (1.0 / count)
            for j in range(count):
                diffs[j * stride] = diffs[j * stride] - total
            overall = overall + total * (1.0 / w.period)
        for j in range(w.n - 1):
            w.diffs[j * k + i] = w.diffs[j * k + i] + overall


cdef inline void build_walks(Work* w) noexcept nogil:
    cdef Py_ssize_t t
    cdef int i, j, date, k = w.n_series, reach = w.n_series * w.n_lags
    cdef const Lanes* past
    cdef Lanes* level
    cdef Lanes step
    for t in range(w.n - 1):
        past, date = w.diffs + <size_t> t * k - reach, w.dates[t]
        for i in range(k):
            step = signed_by(
                w.residuals[<size_t> t * k + i], w.words + (date >> 6) * LANES, date & 63
            )
            for j in range(reach):
                step = step + w.ar[i * reach + j] * past[j]
            w.diffs[<size_t> t * k + i] = step
    for t in range((w.n - 1) * k):
        w.diffs[t] = w.diffs[t] + w.drifts[t]
    if w.period:
        remove_seasons(w)
    for i in range(k):
        level, step = w.levels + <size_t> i * w.n, splat(0)
        level[0] = step
        for t in range(w.n - 1):
            step = step + w.diffs[<size_t> t * k + i]
            level[t + 1] = step


cdef inline void rebuild "rebuild"(Work* w) noexcept nogil:
    cdef int i, j, t, k = w.n_series, n = w.n
    cdef Lanes* spread = w.levels + <size_t> (k - 1) * n
    cdef Lanes* level
    cdef const double* term
    cdef Lanes coef
    build_walks(w)
    for i in range(k):
        level = w.levels + <size_t> i * n
        for j in range(w.n_terms):
            term = w.basis + <size_t> j * n
            coef = weighted_sum(term, level, n)
            for t in range(n):
                level[t] = level[t] - coef * term[t]
        products(level, w.levels, n, i + 1, n, w.gram + i * k)
    factor_lanes(w.gram, k)
    coefficients(w.gram, k, k - 1, k - 1, w.coef)
    for i in range(k - 1):
        level, coef = w.levels + <size_t> i * n, if_regular(w.gram, k, w.coef[i])
        for t in range(n):
            spread[t] = spread[t] - coef * level[t]


cdef extern from *:
    "VECTORISE_1(rebuild, struct Work*)"


cdef class SpreadRebuilder(Rebuilder):
    """`residuals` and `drifts` are (dates, series), with the response last. `ar` is
    (series, lags * series), oldest lag first. Spreads that share one of `dates` share its sign."""

    cdef Work work
    cdef tuple arrays

    def __init__(self, residuals, ar, drifts, basis, dates, int period=0):
        cdef Work* w = &self.work
        self.arrays = (
            *(np.append(each, 0.0) for each in (residuals, ar, drifts, basis)),
            np.array(dates, np.intc),
        )
        cdef const double[::1] shocks, coefs, means, terms
        cdef const int[::1] places
        shocks, coefs, means, terms, places = self.arrays
        cdef size_t k = residuals.shape[1], reach = ar.shape[1]
        self.length = w.n = len(residuals) + 1
        if drifts.shape != residuals.shape or not basis.shape[1] == len(dates) + 1 == w.n:
            raise ValueError("A null model needs a drift and a date for each step.")
        w.n_series, w.n_lags, w.n_terms, w.period = k, reach // k, len(basis), period
        w.residuals, w.ar, w.drifts, w.basis = &shocks[0], &coefs[0], &means[0], &terms[0]
        w.dates, w.n_dates = &places[0], places[w.n - 2] + 1
        w.words = <uint64_t*> new_lanes(self.arena, w.n_dates // 64 + 1)
        w.diffs = new_lanes(self.arena, reach + k * w.n) + reach
        w.levels = new_lanes(self.arena, k * w.n)
        w.gram, w.coef = new_lanes(self.arena, k * k), new_lanes(self.arena, k)
        self.series = w.levels + (k - 1) * w.n

    cdef void rebuild(self, Stream* streams) noexcept nogil:
        cdef int lane, n_words = (self.work.n_dates + 63) // 64
        for lane in range(LANES):
            draw_words(streams + lane, self.work.words + lane, n_words, LANES)
        vectorised(rebuild(&self.work))
