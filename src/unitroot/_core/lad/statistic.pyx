"""The LAD coefficient statistic of rebuilt series (Moreno and Romo 2000)."""

from libc.math cimport fabs
from libc.string cimport memcpy, memset

from ..random.draws cimport Stream
from ..replicates.kernel cimport SOLVED, Status
from ..replicates.null_model cimport RebuildingKernel
from .simplex cimport simplex_solve
from .workspace cimport Simplex, simplex_init, simplex_load


cdef class RebuiltLADKernel(RebuildingKernel):
    """`terms` holds the deterministic regressors, one per row; the lags are those of the model."""

    cdef const double[:, ::1] terms
    cdef int n_rows, n_columns
    cdef const double** columns
    cdef Simplex simplex

    def __init__(self, null_model, const double[:, ::1] terms):
        cdef int c, lags
        super().__init__(null_model)
        self.terms, lags = terms, self.n_ar
        self.n_rows, self.n_columns = self.length - lags - 1, 1 + lags + terms.shape[0]
        self.columns = <const double**> self.arena.take(self.n_columns, sizeof(double*))
        self.columns[0] = self.series + lags
        for c in range(1, lags + 1):
            self.columns[c] = self.steps + lags - c
        for c in range(terms.shape[0]):
            self.columns[lags + 1 + c] = &terms[c, 0]
        simplex_init(&self.simplex, self.arena, self.n_rows, self.n_columns)

    cdef Status replicate(self, Stream* stream, double* out) noexcept nogil:
        cdef double* coef = self.simplex.coef
        cdef double psi_sum = 0
        cdef int lag, lags = self.n_ar
        cdef Status status
        self.rebuild(stream)
        memset(coef, 0, self.n_columns * sizeof(double))
        if lags:
            memcpy(coef + 1, self.ar, lags * sizeof(double))
        simplex_load(
            &self.simplex, self.columns, self.n_columns, self.steps + lags, NULL, self.n_rows
        )
        status = simplex_solve(&self.simplex, NULL, 0)
        if status != SOLVED:
            return status
        for lag in range(1, lags + 1):
            psi_sum += coef[lag]
        out[0] = self.length * coef[0] / max(fabs(1 - psi_sum), 1e-8)
        return SOLVED
