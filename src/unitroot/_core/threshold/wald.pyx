"""The sup-Wald statistic of a threshold autoregression (Seo 2008), and its bootstrap.

The statistic is n times the fall in the residual sum of squares at the best thresholds, over the
sum that remains. `splits.pyx` gives the fall for any thresholds, and `band.pyx` searches the pairs.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport NAN

import numpy as np

from ..replicates.statistic cimport Statistic
from ..support.arena cimport Arena
from ..vector.lanes cimport Lanes, cell, check_lanes
from .band cimport Band, band_init, best_pair, build_boxes
from .splits cimport Splits, find_splits, pair_gain, splits_init

check_lanes(__name__)


cdef inline double wald(const Splits* splits, double gain) noexcept nogil:
    """A fit that is exact to rounding gets a large finite value."""
    cdef double rss = max(splits.null_rss - gain, 1e-14 * splits.null_rss)
    return (splits.n_rows + splits.lags + 1) * gain / rss


cdef int init_scan(Splits* splits, Band* band, Arena arena, int length, object scan) except -1:
    splits_init(splits, arena, length, scan.lags, scan.min_size, scan.lowest, scan.highest)
    if scan.regimes == 3:
        band_init(band, arena, splits)
    return 0


def scan_thresholds(const double[::1] series, scan):
    """Return (below, above, profile, best), or None if there is no split or nothing to explain.

    Split i lies between the levels below[i] and above[i]. The profile's columns hold the greatest
    statistic with that split as the lower and as the upper threshold; `best` is the winning pair.
    """
    cdef Arena arena
    cdef Splits splits
    cdef Band band
    cdef bint banded = scan.regimes == 3
    cdef double[:, ::1] levels, profile
    cdef int i
    with Arena() as arena:
        init_scan(&splits, &band, arena, series.shape[0], scan)
        find_splits(&splits, &series[0], False)
        if splits.count == 0 or splits.null_rss == 0:
            return None
        levels = np.empty((2, splits.count))
        profile = np.empty((splits.count, 2))
        with nogil:
            if banded:
                build_boxes(&band)
            for i in range(splits.count):
                if banded and i % 1024 == 1023:
                    with gil:
                        PyErr_CheckSignals()
                levels[0, i] = splits.levels[splits.position[i] - 1].value
                levels[1, i] = splits.levels[splits.position[i]].value
                if banded:
                    profile[i, 0] = wald(&splits, best_pair(&band, i, -1))
                    profile[i, 1] = wald(&splits, best_pair(&band, -1, i))
                else:
                    profile[i, 0] = profile[i, 1] = wald(&splits, pair_gain(&splits, i, i))
        i = profile.base[:, 0].argmax()
        if banded:
            best_pair(&band, i, -1)
        return *levels.base, profile.base, (i, band.best_high if banded else i)


cdef void remove_slope(double* series, int n) noexcept nogil:
    """Take out the slope of the least squares line, and keep the mean."""
    cdef double middle = (n - 1) / 2.0, slope = 0
    cdef int t
    for t in range(n):
        slope += (t - middle) * series[t]
    slope /= n * (<double> n * n - 1) / 12
    for t in range(n):
        series[t] -= slope * (t - middle)


cdef class WaldStatistic(Statistic):
    """One lane at a time, since each has its own order of levels."""

    cdef Splits splits
    cdef Band band
    cdef bint banded
    cdef int n_terms  # that each series loses first: none, its mean, or also its slope
    cdef double* series

    def __init__(self, int length, scan, int n_terms):
        super().__init__(length)
        self.banded, self.n_terms = scan.regimes == 3, n_terms
        self.series = self.arena.doubles(length)
        init_scan(&self.splits, &self.band, self.arena, length, scan)

    cdef double of_lane(self, const Lanes* series, int lane) noexcept nogil:
        cdef double gain = 0
        cdef int i
        for i in range(self.length):
            self.series[i] = cell(series, i, lane)[0]
        if self.n_terms > 1:
            remove_slope(self.series, self.length)
        find_splits(&self.splits, self.series, self.n_terms > 0)
        if self.splits.count == 0 or self.splits.null_rss == 0:
            return NAN
        if self.banded:
            build_boxes(&self.band)
            gain = best_pair(&self.band, -1, -1)
        else:
            for i in range(self.splits.count):
                gain = max(pair_gain(&self.splits, i, i), gain)
        return wald(&self.splits, gain)

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        cdef int lane
        for lane in range(count):
            cell(out, 0, lane)[0] = self.of_lane(series, lane)
