"""The Student-t filter of a series' local scale, tuned by its likelihood.

The variance moves a share, the *gain*, of the way towards what each new innovation suggests. Under
a Student-t law an outlier suggests less than its square, as in Harvey's (2013) score-driven models.
A few gains and degrees of freedom are tried, and the likeliest pair wins. Here the lanes hold the
degrees of freedom.
"""

from libc.math cimport INFINITY, M_PI, lgamma, log, sqrt

import numpy as np

from ..support.arena cimport Arena
from ..support.gil cimport reacquire, release_if_long
from ..vector.lanes cimport LANES, Lanes, cell, check_lanes, if_less, larger, magnitude, splat
from ..vector.ops cimport vectorised

check_lanes(__name__)

cdef enum:
    N_GAINS = 5

cdef double[N_GAINS] GAINS = [0, 0.03, 0.06, 0.12, 0.24]
cdef double FLOOR = 0.05 * 0.05
cdef double CHARGE = 2  # in log likelihood, for a gain above zero and for finite degrees of freedom


cdef struct Product:
    # Logarithms are slow, so one is taken only when `rest` nears the end of its range.
    Lanes rest, logarithm


cdef struct Filter "Filter":
    const double* squares
    int n
    Lanes df
    Lanes[N_GAINS] starts  # for each gain its first variance, from a pass backwards
    Product[N_GAINS] variances, tails  # the two factors of the likelihood


cdef inline Lanes if_finite(Lanes df, Lanes then, Lanes otherwise) noexcept nogil:
    return if_less(df, splat(INFINITY), then, otherwise)


cdef inline Lanes pull(double square, Lanes variance, Lanes df) noexcept nogil:
    """What one difference says the variance is."""
    return if_finite(df, (df + 1.0) * square * variance / (df * variance + square), splat(square))


cdef inline Lanes updated(Lanes variance, double gain, double square, Lanes df) noexcept nogil:
    return larger(splat(FLOOR), variance + gain * (pull(square, variance, df) - variance))


cdef inline bint any_lane(Lanes flags) noexcept nogil:
    cdef double total = 0
    cdef int lane
    for lane in range(LANES):
        total += cell(&flags, 0, lane)[0]
    return total > 0


cdef inline Lanes constant_variance(Filter* f) noexcept nogil:
    cdef Lanes variance = splat(1), is_moving = splat(1), before, total
    cdef int _, t
    for _ in range(50):
        total, before = splat(0), variance
        for t in range(f.n):
            total = total + pull(f.squares[t], variance, f.df)
        variance = if_less(splat(0), is_moving, larger(splat(FLOOR), total / splat(f.n)), before)
        is_moving = if_less(magnitude(variance - before), 1e-3 * before, splat(0), is_moving)
        if not any_lane(is_moving):
            break
    return variance


cdef inline Lanes multiply(Product* product, Lanes factor) noexcept nogil:
    """Returns 1 in each lane that must now be folded."""
    product.rest = product.rest * factor
    cdef Lanes is_large = if_less(product.rest, splat(1e100), splat(0), splat(1))
    return if_less(splat(1e-100), product.rest, is_large, splat(1))


cdef void fold(Product* product) noexcept nogil:
    cdef int lane
    for lane in range(LANES):
        if not 1e-100 < cell(&product.rest, 0, lane)[0] < 1e100:
            cell(&product.logarithm, 0, lane)[0] += log(cell(&product.rest, 0, lane)[0])
            cell(&product.rest, 0, lane)[0] = 1


cdef inline void run_filter "run_filter"(Filter* f) noexcept nogil:
    cdef Lanes[N_GAINS] variances
    cdef Lanes df = f.df, constant = constant_variance(f), ratio, to_fold
    cdef int g, t
    for g in range(N_GAINS):
        variances[g] = constant
        f.variances[g] = f.tails[g] = Product(splat(1), splat(0))
    for t in range(f.n - 1, -1, -1):
        for g in range(1, N_GAINS):
            variances[g] = updated(variances[g], GAINS[g], f.squares[t], df)
    for g in range(N_GAINS):
        f.starts[g] = variances[g]
    for t in range(f.n):
        to_fold = splat(0)
        for g in range(N_GAINS):
            ratio = splat(f.squares[t]) / (if_finite(df, df, splat(1)) * variances[g])
            to_fold = to_fold + multiply(&f.variances[g], variances[g])
            to_fold = to_fold + multiply(&f.tails[g], if_finite(df, 1.0 + ratio, splat(1)))
            f.tails[g].logarithm = f.tails[g].logarithm + if_finite(df, splat(0), ratio)
        if any_lane(to_fold):
            for g in range(N_GAINS):
                fold(&f.variances[g])
                fold(&f.tails[g])
        for g in range(1, N_GAINS):
            variances[g] = updated(variances[g], GAINS[g], f.squares[t], df)


cdef extern from *:
    "VECTORISE_1(run_filter, struct Filter*)"


cdef double log_of(Product* product, int lane) noexcept nogil:
    return cell(&product.logarithm, 0, lane)[0] + log(cell(&product.rest, 0, lane)[0])


cdef double log_likelihood(Filter* f, int g, int lane) noexcept nogil:
    cdef double df = cell(&f.df, 0, lane)[0], constant = -log(2 * M_PI) / 2
    cdef double tails = log_of(&f.tails[g], lane)
    if df < INFINITY:
        constant = lgamma((df + 1) / 2) - lgamma(df / 2) - log(df * M_PI) / 2
        tails *= df + 1
    cdef double charges = CHARGE * ((g > 0) + (df < INFINITY))
    return f.n * constant - (log_of(&f.variances[g], lane) + tails) / 2 - charges


def tune_filter(const double[::1] errors, tuple choices):
    """Return (degrees of freedom, gain, scales). The median non-zero error should be about 1."""
    cdef Arena arena
    cdef Filter f
    cdef int t, g, lane, first = 0, n = errors.shape[0], n_choices = len(choices)
    cdef double* squares
    cdef double found, df = INFINITY, gain = 0, variance = 1, best = -INFINITY, suggested
    cdef void* released
    cdef double[::1] scales = np.empty(n)
    with Arena() as arena:
        f.squares = squares = arena.doubles(n)
        f.n = n
        for t in range(n):
            squares[t] = min(errors[t] * errors[t], 1e100)
        while first < n_choices:
            for lane in range(LANES):
                cell(&f.df, 0, lane)[0] = choices[min(first + lane, n_choices - 1)]
            released = release_if_long(10 * <size_t> n)  # it makes about ten passes
            vectorised(run_filter(&f))
            reacquire(released)
            for lane in range(min(n_choices - first, <int> LANES)):
                for g in range(N_GAINS):
                    found = log_likelihood(&f, g, lane)
                    if found > best:
                        best, df, gain = found, cell(&f.df, 0, lane)[0], GAINS[g]
                        variance = cell(f.starts, g, lane)[0]
            first += LANES
        for t in range(n):
            scales[t], suggested = sqrt(variance), squares[t]
            if df < INFINITY:
                suggested = (df + 1) * squares[t] * variance / (df * variance + squares[t])
            variance = max(variance + gain * (suggested - variance), FLOOR)
        return df, gain, scales.base
