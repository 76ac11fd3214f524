"""The KPSS statistic.

It is the sum of the squared partial sums of the detrended series, over n squared times the long-run
variance (Kwiatkowski, Phillips, Schmidt and Shin 1992). This is the shortest kernel, and so the one
to copy for a new statistic.
"""

from ..replicates.statistic cimport Statistic
from ..vector.lanes cimport Lanes, check_lanes, new_lanes, splat
from ..vector.ops cimport vectorised
from .autoregression cimport Regression, bartlett_variance, detrend

check_lanes(__name__)


cdef struct Work "Work":
    Regression fit  # only its level and steps
    int n_terms, bandwidth
    const double* projector


cdef inline void compute "compute"(
    Work* w, const Lanes* series, int lags, Lanes* out
) noexcept nogil:
    cdef Lanes total = splat(0), squares = splat(0)
    cdef int t, n = w.fit.n
    detrend(&w.fit, series, w.projector, w.n_terms)
    for t in range(n):
        total = total + w.fit.level[t]
        squares = squares + total * total
    out[0] = squares / (bartlett_variance(w.fit.level, n, w.bandwidth) * <double> n)


cdef extern from *:
    "VECTORISE_4(compute, struct Work*, const lanes_t*, int, lanes_t*)"


cdef class KPSSStatistic(Statistic):
    cdef Work work
    cdef const double[:, ::1] projector

    def __init__(self, const double[:, ::1] projector, int n_terms, int bandwidth):
        cdef Work* w = &self.work
        super().__init__(projector.shape[1])
        if not 0 <= bandwidth < self.length:
            raise ValueError("The bandwidth must be under the length.")
        self.projector = projector
        w.projector = &projector[0, 0]
        w.n_terms = n_terms
        w.bandwidth = bandwidth
        w.fit.n = self.length
        w.fit.level = new_lanes(self.arena, self.length)
        w.fit.diffs = new_lanes(self.arena, self.length)

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        vectorised(compute(&self.work, series, lags, out))
