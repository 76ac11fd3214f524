"""The null model of a spread: walks that share each date's sign, and their regression refitted."""

from libc.stdint cimport uint64_t

import numpy as np

from ..random.draws cimport Stream, draw_words
from ..replicates.null_model cimport Rebuilder
from ..vector.lane_algebra cimport coefficients, factor_lanes, if_regular
from ..vector.lanes cimport LANES, Lanes, check_lanes, new_lanes, signed_by, splat, weighted_sum
from ..vector.ops cimport Avx2, on_avx2
from ..vector.products cimport products

check_lanes(__name__)


cdef struct Work:
    int n, n_series, n_lags, n_terms, period
    const double* residuals  # by date, then series
    const double* ar  # by series, then the cells of `diffs` that it looks back on
    const double* drifts
    const double* projector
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
    cdef int i, j, t, k = w.n_series, reach = w.n_series * w.n_lags
    cdef const Lanes* past
    cdef Lanes* level
    cdef Lanes step
    for t in range(w.n - 1):
        past = w.diffs + <size_t> t * k - reach
        for i in range(k):
            step = signed_by(w.residuals[<size_t> t * k + i], w.words + (t >> 6) * LANES, t & 63)
            for j in range(reach):
                step = step + w.ar[i * reach + j] * past[j]
            w.diffs[<size_t> t * k + i] = step
    if w.period:
        remove_seasons(w)
    for i in range(k):
        level, step = w.levels + <size_t> i * w.n, splat(0)
        level[0] = step
        for t in range(w.n - 1):
            step = step + (w.diffs[<size_t> t * k + i] + w.drifts[i])
            level[t + 1] = step


cdef inline void rebuild(Work* w) noexcept nogil:
    cdef int i, t, k = w.n_series, n = w.n
    cdef Lanes* spread = w.levels + <size_t> (k - 1) * n
    cdef Lanes* level
    cdef Lanes start, slope, coef
    build_walks(w)
    for i in range(k):
        level = w.levels + <size_t> i * n
        start = weighted_sum(w.projector, level, n)
        slope = weighted_sum(w.projector + n, level, n) if w.n_terms > 1 else splat(0)
        for t in range(n):
            level[t] = level[t] - (start + slope * <double> t)
        products(level, w.levels, n, i + 1, n, w.gram + i * k)
    factor_lanes(w.gram, k)
    coefficients(w.gram, k, k - 1, k - 1, w.coef)
    for i in range(k - 1):
        level, coef = w.levels + <size_t> i * n, if_regular(w.gram, k, w.coef[i])
        for t in range(n):
            spread[t] = spread[t] - coef * level[t]


cdef Avx2 rebuild_on_avx2(Work* w) noexcept nogil:
    rebuild(w)


cdef class SpreadRebuilder(Rebuilder):
    """`residuals` is (dates, series), with the response last. `ar` is (series, lags * series),
    oldest lag first."""

    cdef Work work
    cdef tuple arrays

    def __init__(self, residuals, ar, drifts, projector, int n_terms, int period=0):
        cdef Work* w = &self.work
        self.arrays = np.array(residuals, order="C"), np.append(ar, 0), np.array(drifts), projector
        cdef const double[:, ::1] shocks = self.arrays[0], trend = projector
        cdef const double[::1] coefs = self.arrays[1], means = self.arrays[2]
        cdef size_t k = shocks.shape[1], reach = ar.shape[1]
        self.length = w.n = shocks.shape[0] + 1
        w.n_series, w.n_lags, w.n_terms, w.period = k, reach // k, n_terms, period
        w.residuals, w.ar, w.drifts, w.projector = &shocks[0, 0], &coefs[0], &means[0], &trend[0, 0]
        w.words = <uint64_t*> new_lanes(self.arena, w.n // 64 + 1)
        w.diffs = new_lanes(self.arena, reach + k * w.n) + reach
        w.levels = new_lanes(self.arena, k * w.n)
        w.gram, w.coef = new_lanes(self.arena, k * k), new_lanes(self.arena, k)
        self.series = w.levels + (k - 1) * w.n

    cdef void rebuild(self, Stream* streams) noexcept nogil:
        cdef int lane
        for lane in range(LANES):
            draw_words(streams + lane, self.work.words + lane, (self.length + 62) // 64, LANES)
        if on_avx2():
            rebuild_on_avx2(&self.work)
        else:
            rebuild(&self.work)
