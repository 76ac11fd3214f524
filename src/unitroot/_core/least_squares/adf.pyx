"""Dickey-Fuller statistics of rebuilt series: each is detrended and has its lags chosen anew."""

from libc.math cimport fabs, isfinite, sqrt
from libc.string cimport memcpy

from .autoregression cimport (
    Autoregression,
    LagRule,
    autoregression_init,
    best_lags,
    fit_lags,
    set_series,
)
from ..random.draws cimport Stream
from ..replicates.kernel cimport SINGULAR, SOLVED, Status
from ..replicates.null_model cimport RebuildingKernel
from ..vector.ops cimport VectorOps, vector_ops


cdef class RebuiltADFKernel(RebuildingKernel):
    """A projector's two rows give the start and the slope of a series' trend.

    `lags` is the order itself if `rule` is None, and otherwise the largest one tried. `n_terms`
    counts the deterministic terms that the regression itself has.
    """

    cdef const double[:, ::1] projector
    cdef const double[:, ::1] ols_projector
    cdef Statistic statistic
    cdef bint choosing
    cdef LagRule rule
    cdef int lags, n_terms
    cdef Autoregression model
    cdef double* detrended

    def __init__(
        self, null_model, Statistic statistic, projector, ols_projector, rule, int lags, int n_terms
    ):
        super().__init__(null_model)
        self.statistic, self.projector, self.ols_projector = statistic, projector, ols_projector
        self.choosing, self.lags, self.n_terms = rule is not None, lags, n_terms
        if self.choosing:
            self.rule = rule
        autoregression_init(&self.model, self.arena, self.length, lags)
        self.detrended = self.arena.doubles(self.length)

    cdef void detrend(self, const double* projector) noexcept nogil:
        cdef const VectorOps* ops = vector_ops()
        cdef int t, n = self.length
        cdef double start = ops.dot(projector, self.series, n)
        cdef double slope = ops.dot(projector + n, self.series, n)
        cdef double* detrended = self.detrended
        memcpy(detrended, self.series, n * sizeof(double))
        for t in range(n):
            detrended[t] -= start + slope * t
        set_series(&self.model, detrended)

    cdef Status replicate(self, Stream* stream, double* out) noexcept nogil:
        cdef Autoregression* model = &self.model
        cdef const double* y = self.detrended
        cdef int n = self.length, lags = self.lags, spare_rows
        cdef double long_run_variance
        self.rebuild(stream)
        if self.choosing:
            self.detrend(&self.ols_projector[0, 0])
            lags = best_lags(model, self.rule, self.lags)
        self.detrend(&self.projector[0, 0])
        if not fit_lags(model, lags, self.n_terms):
            return SINGULAR
        if self.statistic == T_RATIO:
            spare_rows = n - 2 * lags - 2 - self.n_terms
            out[0] = model.phi / sqrt(model.phi_variance * model.rss / spare_rows)
        elif self.statistic == COEFFICIENT:
            out[0] = n * model.phi / fabs(1 - model.psi_sum)
        else:
            long_run_variance = model.rss / (n - lags - 1) / (1 - model.psi_sum) ** 2
            out[0] = (y[n - 1] ** 2 - y[0] ** 2 - n * long_run_variance) * n / (
                2 * vector_ops().dot(y, y, n - 1)
            )
        return SOLVED if isfinite(out[0]) else SINGULAR
