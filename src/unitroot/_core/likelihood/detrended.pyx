"""She's normal statistic of a series that has lost its least squares line, one lane at a time.

Taking out that line pulls a random walk back towards zero, so the statistic is no longer normal.
Its null distribution comes from rebuilt walks that lose their own lines.
"""

from libc.math cimport sqrt

from ..replicates.statistic cimport Statistic
from ..vector.lanes cimport Lanes, cell, check_lanes
from .medians cimport fill_medians

check_lanes(__name__)

HUBER_BEND = 1.345

cdef enum Influence:
    SMOOTH, HUBER, SIGN


cdef inline double bounded(double value) noexcept nogil:
    value = min(max(value, -1e100), 1e100)
    return value / sqrt(1 + value * value)


cdef class DetrendedScoreStatistic(Statistic):
    """The t ratio of the scores g(level - median so far) * rho(difference).

    The second row of the `projector` gives a series' slope.
    """

    cdef const double[:, ::1] projector
    cdef Influence rho
    cdef double bend
    cdef double* levels
    cdef double* medians
    cdef double* upper_half
    cdef double* lower_half

    def __init__(self, const double[:, ::1] projector, str rho):
        super().__init__(projector.shape[1])
        cdef int n = self.length
        self.projector, self.bend = projector, HUBER_BEND
        self.rho = {"smooth": SMOOTH, "huber": HUBER, "sign": SIGN}[rho]
        self.levels, self.medians = self.arena.doubles(n), self.arena.doubles(n)
        self.upper_half = self.arena.doubles(n // 2 + 1)
        self.lower_half = self.arena.doubles(n // 2 + 1)

    cdef inline double influence(self, double error) noexcept nogil:
        if self.rho == SMOOTH:
            return bounded(error)
        if self.rho == HUBER:
            return min(max(error, -self.bend), self.bend)
        return (error > 0) - (error < 0)

    cdef double of_lane(self, const Lanes* series, int lane) noexcept nogil:
        cdef double* y = self.levels
        cdef double slope = 0, score, total = 0, squares = 0
        cdef int t, n = self.length
        for t in range(n):
            slope += self.projector[1, t] * cell(series, t, lane)[0]
        for t in range(n):
            y[t] = cell(series, t, lane)[0] - slope * t
        fill_medians(y, n, self.upper_half, self.lower_half, self.medians)
        for t in range(n - 1):
            score = bounded(y[t] - self.medians[t]) * self.influence(y[t + 1] - y[t])
            total, squares = total + score, squares + score * score
        return total / sqrt(squares)

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        cdef int lane
        for lane in range(count):
            cell(out, 0, lane)[0] = self.of_lane(series, lane)
