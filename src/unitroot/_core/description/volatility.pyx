"""The Student-t filter of a series' local scale, tuned by its likelihood.

The variance moves a share, the *gain*, of the way towards what each new innovation suggests. Under
a Student-t law an outlier suggests less than its square, as in Harvey's (2013) score-driven models.
A few gains and degrees of freedom are tried, and the likeliest pair wins.
"""

from libc.math cimport INFINITY, M_PI, fabs, lgamma, log, sqrt

import numpy as np

from ..support.arena cimport Arena
from ..support.gil cimport reacquire, release_if_long

cdef enum:
    N_GAINS = 5

cdef double[N_GAINS] GAINS = [0, 0.03, 0.06, 0.12, 0.24]
cdef double FLOOR = 0.05 * 0.05
cdef double CHARGE = 2  # in log likelihood, for a gain above zero and for finite degrees of freedom


cdef inline double pull(double square, double variance, double df) noexcept nogil:
    """What one difference says the variance is."""
    if df == INFINITY:
        return square
    return (df + 1) * square * variance / (df * variance + square)


cdef double constant_variance(const double* squares, int n, double df) noexcept nogil:
    cdef double variance = 1, before, total
    cdef int _, t
    for _ in range(1 if df == INFINITY else 50):
        total, before = 0, variance
        for t in range(n):
            total += pull(squares[t], variance, df)
        variance = max(total / n, FLOOR)
        if fabs(variance - before) < 1e-3 * before:
            break
    return variance


cdef inline void update(double* variances, double square, double df) noexcept nogil:
    cdef int g
    for g in range(1, N_GAINS):
        variances[g] = max(
            variances[g] + GAINS[g] * (pull(square, variances[g], df) - variances[g]), FLOOR
        )


cdef inline void multiply(double* product, double* logarithm, double factor) noexcept nogil:
    """Logarithms are slow, so one is taken only when a product nears the end of its range."""
    product[0] *= factor
    if not 1e-100 < product[0] < 1e100:
        logarithm[0] += log(product[0])
        product[0] = 1


cdef void likelihoods(
    const double* squares, int n, double df, double* starts, double* out
) noexcept nogil:
    """For each gain: its first variance, from a pass backwards, and its log likelihood."""
    cdef double[N_GAINS] variances, scales, tails, log_scales, log_tails
    cdef double variance = constant_variance(squares, n, df), constant = -log(2 * M_PI) / 2
    cdef int g, t
    for g in range(N_GAINS):
        starts[g], scales[g], tails[g], log_scales[g], log_tails[g] = variance, 1, 1, 0, 0
    for t in range(n - 1, -1, -1):
        update(starts, squares[t], df)
    for g in range(N_GAINS):
        variances[g] = starts[g]
    for t in range(n):
        for g in range(N_GAINS):
            multiply(scales + g, log_scales + g, variances[g])
            if df == INFINITY:
                log_tails[g] += squares[t] / variances[g]
            else:
                multiply(tails + g, log_tails + g, 1 + squares[t] / (df * variances[g]))
        update(variances, squares[t], df)
    if df < INFINITY:
        constant = lgamma((df + 1) / 2) - lgamma(df / 2) - log(df * M_PI) / 2
    for g in range(N_GAINS):
        log_tails[g] = (log_tails[g] + log(tails[g])) * (df + 1 if df < INFINITY else 1)
        out[g] = n * constant - (log_scales[g] + log(scales[g]) + log_tails[g]) / 2
        out[g] -= CHARGE * ((g > 0) + (df < INFINITY))


def tune_filter(const double[::1] errors, tuple choices):
    """Return (degrees of freedom, gain, scales). The median non-zero error should be about 1."""
    cdef Arena arena
    cdef int t, g, best_gain = 0, n = errors.shape[0]
    cdef double* squares
    cdef double[N_GAINS] starts, found
    cdef double df, best_df = INFINITY, variance = 1, best = -INFINITY
    cdef void* released
    cdef double[::1] scales = np.empty(n)
    with Arena() as arena:
        squares = arena.doubles(n)
        for t in range(n):
            squares[t] = min(errors[t] * errors[t], 1e100)
        for df in choices:
            released = release_if_long(10 * <size_t> n)  # it makes about ten passes
            likelihoods(squares, n, df, starts, found)
            reacquire(released)
            for g in range(N_GAINS):
                if found[g] > best:
                    best, best_df, best_gain, variance = found[g], df, g, starts[g]
        for t in range(n):
            scales[t] = sqrt(variance)
            variance += GAINS[best_gain] * (pull(squares[t], variance, best_df) - variance)
            variance = max(variance, FLOOR)
        return best_df, GAINS[best_gain], scales.base
