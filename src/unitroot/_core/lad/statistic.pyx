"""The LAD coefficient statistic (Moreno and Romo 2000), one lane at a time.

It is n phi / (1 - sum(psi)), from the median regression of a rebuilt series. The simplex takes
another path for each series, so the lanes cannot share their work.
"""

from libc.math cimport NAN, fabs
from libc.string cimport memset

from ..replicates.kernel cimport FAILED, SOLVED, Status
from ..replicates.statistic cimport FIXED, Statistic
from ..vector.lanes cimport Lanes, cell, check_lanes
from .simplex cimport simplex_solve
from .workspace cimport Simplex, simplex_init, simplex_load

check_lanes(__name__)


cdef class LADStatistic(Statistic):
    """`terms` holds the deterministic regressors, one per row. Each fit starts from `psi`."""

    cdef const double[:, ::1] terms
    cdef const double[:] psi
    cdef int n_rows, n_columns
    cdef double* level
    cdef double* diffs
    cdef const double** columns
    cdef Simplex simplex

    def __init__(self, int length, const double[:] psi, const double[:, ::1] terms):
        cdef int c, lags = psi.shape[0]
        super().__init__(length, 1, FIXED, lags)
        self.terms, self.psi = terms, psi
        self.level, self.diffs = self.arena.doubles(length), self.arena.doubles(length)
        self.n_rows, self.n_columns = length - lags - 1, 1 + lags + terms.shape[0]
        self.columns = <const double**> self.arena.take(self.n_columns, sizeof(double*))
        self.columns[0] = self.level + lags
        for c in range(1, lags + 1):
            self.columns[c] = self.diffs + lags - c
        for c in range(terms.shape[0]):
            self.columns[lags + 1 + c] = &terms[c, 0]
        simplex_init(&self.simplex, self.arena, self.n_rows, self.n_columns)

    cdef double of_lane(self, const Lanes* series, int lane, int lags) noexcept nogil:
        cdef double* coef = self.simplex.coef
        cdef double psi_sum = 0
        cdef int t, lag
        cdef Status status
        for t in range(self.length - 1):
            self.level[t] = cell(series, t, lane)[0]
            self.diffs[t] = cell(series, t + 1, lane)[0] - self.level[t]
        memset(coef, 0, self.n_columns * sizeof(double))
        for lag in range(lags):
            coef[lag + 1] = self.psi[lag]
        simplex_load(
            &self.simplex, self.columns, self.n_columns, self.diffs + lags, NULL, self.n_rows
        )
        status = simplex_solve(&self.simplex)
        self.failed |= status == FAILED
        if status != SOLVED:
            return NAN
        for lag in range(1, lags + 1):
            psi_sum += coef[lag]
        return self.length * coef[0] / max(fabs(1 - psi_sum), 1e-8)

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        cdef int lane
        for lane in range(count):
            cell(out, 0, lane)[0] = self.of_lane(series, lane, lags)
