from ..support.arena cimport Arena


cpdef enum LagRule:
    MAIC
    AIC
    BIC


cdef struct Autoregression:
    # The least squares regression of a series' steps on its level and its lagged steps.
    const double* series
    double* steps
    int n
    double* factor  # the cross products of [level, lags, step], then their Cholesky factor
    double* work
    double* term
    # Set by `fit_lags`:
    double phi
    double phi_variance  # per unit of error variance
    double psi_sum
    double rss
    double level_squares


cdef int autoregression_init(Autoregression* model, Arena arena, int n, int max_lags) except -1
cdef void set_series(Autoregression* model, const double* series) noexcept nogil
# Compare all orders up to `max_lags` on the same rows, from one factorisation.
cdef int best_lags(Autoregression* model, LagRule rule, int max_lags) noexcept nogil
# `n_terms` adds an intercept (1), or that and a trend (2). False if singular or exact.
cdef bint fit_lags(Autoregression* model, int lags, int n_terms) noexcept nogil
