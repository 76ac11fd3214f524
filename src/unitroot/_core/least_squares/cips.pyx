"""Pesaran's (2007) regressions, each augmented by the cross-sectional mean.

The mean level is the sum of the mean differences, so that it does not jump when a unit enters or
leaves. In a balanced panel that is the mean of the levels.
"""

from libc.math cimport NAN

import numpy as np

from ..random.draws cimport Key, Stream, open_stream
from ..replicates.kernel cimport SOLVED, Kernel, Status
from ..replicates.null_model cimport Rebuilder
from ..vector.lane_algebra cimport factor_lanes
from ..vector.lanes cimport LANES, Lanes, cell, check_lanes, dot, if_less, new_lanes, root, splat
from ..vector.ops cimport vectorised

check_lanes(__name__)


cdef struct Unit:
    void* rebuilder
    Lanes* series
    const int* dates  # of its values
    int n, lags
    double scale  # turns its values into the units that all share


cdef struct Work "Work":
    Unit* units
    int n_units, n_dates, n_terms
    double start  # the mean level at the first date
    const double* shares  # by date: the inverse of the number of differences
    Lanes* mean
    Lanes* ones
    Lanes* times
    # Of the unit in hand.
    Lanes* own_diffs
    Lanes* mean_levels
    Lanes* mean_diffs
    const Lanes** columns
    Lanes* gram
    Lanes* ratios  # by unit
    Lanes* phis


cdef inline void take_means(Work* w) noexcept nogil:
    cdef const Unit* unit
    cdef int i, t
    for t in range(w.n_dates):
        w.mean[t] = splat(0)
    for i in range(w.n_units):
        unit = w.units + i
        for t in range(1, unit.n):
            w.mean[unit.dates[t]] = (
                w.mean[unit.dates[t]] + unit.scale * (unit.series[t] - unit.series[t - 1])
            )
    w.mean[0] = splat(w.start)
    for t in range(1, w.n_dates):
        w.mean[t] = w.mean[t - 1] + w.shares[t] * w.mean[t]


cdef inline Lanes augmented_t_ratio(
    Work* w, const Unit* unit, double singular, Lanes* phi
) noexcept nogil:
    """`singular` stands in if the other columns explain the unit's level or its difference."""
    cdef int i, j, t, lags = unit.lags, rows = unit.n - lags - 1, size = w.n_terms + 2 * lags + 4
    cdef const Lanes** rest = w.columns + w.n_terms
    cdef const Lanes* last = w.gram + (size - 1) * size
    cdef Lanes ratio, pivots
    w.mean_levels[0] = w.mean[unit.dates[0]]
    for t in range(1, unit.n):
        w.mean_levels[t] = w.mean[unit.dates[t]]
        w.mean_diffs[t] = w.mean_levels[t] - w.mean_levels[t - 1]
        w.own_diffs[t] = unit.series[t] - unit.series[t - 1]
    w.columns[0], w.columns[1] = w.ones, w.times
    rest[0], rest[1] = w.mean_levels + lags, w.mean_diffs + lags + 1
    for j in range(lags):
        rest[2 + 2 * j], rest[3 + 2 * j] = w.mean_diffs + lags - j, w.own_diffs + lags - j
    rest[2 * lags + 2], rest[2 * lags + 3] = unit.series + lags, w.own_diffs + lags + 1
    for i in range(size):
        for j in range(i + 1):
            w.gram[i * size + j] = dot(w.columns[i], w.columns[j], rows)
    factor_lanes(w.gram, size)
    ratio = last[size - 2] * last[size - 1] * root(splat(rows - size + 1))
    phi[0] = last[size - 2] * w.gram[(size - 2) * (size + 1)]
    pivots = last[size - 1] * w.gram[(size - 2) * (size + 1)]
    return if_less(splat(0), pivots, ratio, splat(singular))


cdef inline void compute "compute"(Work* w, double singular) noexcept nogil:
    cdef int i
    take_means(w)
    for i in range(w.n_units):
        w.ratios[i] = augmented_t_ratio(w, w.units + i, singular, w.phis + i)


cdef extern from *:
    "VECTORISE_2(compute, struct Work*, double)"


cdef class CipsKernel(Kernel):
    """Each unit's t ratio. All units' rebuilders draw from the same stream, as dates demand."""

    cdef Work work
    cdef list kept

    def __init__(self, rebuilders, dates, lags, scales, int n_terms, double start):
        cdef Work* w = &self.work
        cdef Unit* unit
        cdef Rebuilder rebuilder
        cdef const int[::1] own_dates
        cdef int i, t, size = n_terms + 2 * max(lags) + 4
        counts = np.bincount(np.concatenate([own[1:] for own in dates]))
        cdef const double[::1] shares = 1 / np.maximum(counts, 1)
        self.width, self.granule, self.kept = len(rebuilders), LANES, [shares]
        w.n_units, w.n_dates, w.n_terms, w.start = self.width, len(counts), n_terms, start
        w.units, w.shares = <Unit*> self.arena.take(w.n_units, sizeof(Unit)), &shares[0]
        for i, rebuilder in enumerate(rebuilders):
            unit, own_dates = w.units + i, np.array(dates[i], np.intc)
            unit.rebuilder, unit.series = <void*> rebuilder, rebuilder.series
            unit.n, unit.lags, unit.scale = rebuilder.length, lags[i], scales[i]
            if own_dates.shape[0] != unit.n or unit.n < 3 * unit.lags + n_terms + 5:
                raise ValueError("A unit needs a date for each value, and more rows than columns.")
            unit.dates = &own_dates[0]
            self.kept += rebuilder, own_dates
            self.arenas.append(rebuilder.arena)
        w.mean, w.mean_levels = new_lanes(self.arena, w.n_dates), new_lanes(self.arena, w.n_dates)
        w.ones, w.times = new_lanes(self.arena, w.n_dates), new_lanes(self.arena, w.n_dates)
        w.own_diffs = new_lanes(self.arena, w.n_dates)
        w.mean_diffs = new_lanes(self.arena, w.n_dates)
        w.columns = <const Lanes**> self.arena.take(size, sizeof(Lanes*))
        w.gram, w.ratios = new_lanes(self.arena, size * size), new_lanes(self.arena, w.n_units)
        w.phis = new_lanes(self.arena, w.n_units)
        for t in range(w.n_dates):
            w.ones[t], w.times[t] = splat(1), splat(t)

    cdef void regress(self, double singular) noexcept nogil:
        vectorised(compute(&self.work, singular))

    def of(self, levels):
        """For the units' own values: the t ratios (NaN if singular), and the coefficients."""
        cdef const double[:] values
        cdef int i, t
        for i, values in enumerate(levels):
            if values.shape[0] != self.work.units[i].n:
                raise ValueError("A unit's values and its null model differ in length.")
            for t in range(values.shape[0]):
                self.work.units[i].series[t] = splat(values[t])
        self.regress(NAN)
        self.check_arenas()
        return (
            np.array([cell(self.work.ratios, i, 0)[0] for i in range(self.width)]),
            np.array([cell(self.work.phis, i, 0)[0] for i in range(self.width)]),
        )

    cdef Status fill(self, Key key, long long first, long long count, double* out) noexcept nogil:
        cdef Stream[LANES] opened, streams
        cdef long long b = 0
        cdef int i, lane
        while b < count:
            for lane in range(LANES):
                open_stream(opened + lane, key, first + b + lane)
            for i in range(self.width):
                for lane in range(LANES):
                    streams[lane] = opened[lane]
                (<Rebuilder> self.work.units[i].rebuilder).rebuild(streams)
            self.regress(0)  # to draw again would seldom mend every one of many units
            for lane in range(min(count - b, <long long> LANES)):
                for i in range(self.width):
                    out[(b + lane) * self.width + i] = cell(self.work.ratios, i, lane)[0]
            b += LANES
        return SOLVED
