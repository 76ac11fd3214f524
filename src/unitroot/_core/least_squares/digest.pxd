# All that an unweighted Dickey-Fuller regression needs of a series, at any order up to a limit: the
# sums over the rows that every order has, and the values near its ends. The lag rule and the test
# then share one pass over the lags' products.

from ..replicates.statistic cimport LagRule
from ..vector.lanes cimport Lanes, splat, weighted_sum
from .autoregression cimport Regression, best_order, complete_gram, lag_products, shift_products

cdef enum:
    # Sums of the detrended level over the rows from the limit to the last but one.
    SQUARES = 0
    TOTAL = 1
    TIMED = 2  # each times its distance from the last row
    # Then the steps' products at each distance, the first levels, and twice as many of the last.
    PRODUCTS = 3


cdef inline int digest_length(int n, int limit) noexcept nogil:
    """0 if the series is too short to have a middle."""
    cdef int length = PRODUCTS + 4 * limit + 3
    return length if length < n else 0


cdef inline int kept_row(int i, int n, int limit) noexcept nogil:
    """The row of the series that the digest keeps in place i."""
    return i if i <= limit else n - 3 * limit - 2 + i


cdef inline void set_ends(
    Regression* r, const Lanes* digest, int limit, Lanes start, Lanes slope
) noexcept nogil:
    """The levels and differences near both ends, less one more line."""
    cdef const Lanes* kept = digest + PRODUCTS + limit + 1
    cdef int i, t
    for i in range(3 * limit + 2):
        t = kept_row(i, r.n, limit)
        r.level[t] = kept[i] - (start + slope * <double> t)
        if i:
            r.diffs[t] = kept[i] - kept[i - 1] - slope


cdef inline Lanes sum_levels(
    Regression* r, const Lanes* y, int limit, bint sloped, const Lanes* own, const Lanes* ols,
    Lanes* digest,
) noexcept nogil:
    """Sum the levels, set the differences, and return the squares about the OLS (start, slope)."""
    cdef Lanes* diffs = r.diffs
    cdef Lanes start = own[0], slope = own[1], ols_start = ols[0], ols_slope = ols[1]
    cdef Lanes squares = splat(0), total = splat(0), timed = splat(0), ols_squares = splat(0)
    cdef Lanes level, other, following = y[0] - start
    cdef double row = limit
    cdef Py_ssize_t t
    # The steps are those of the rounded levels, since the level's products rest on that.
    for t in range(1, limit + 1):
        level, following = following, y[t] - (start + slope * <double> t)
        diffs[t] = following - level
    for t in range(limit, r.n - 1):
        level = following
        if sloped:
            other, row = y[t] - (ols_start + ols_slope * row), row + 1
            following = y[t + 1] - (start + slope * row)
        else:
            other, following = y[t] - ols_start, y[t + 1] - start
        diffs[t + 1] = following - level
        squares, ols_squares = squares + level * level, ols_squares + other * other
        total = total + level
        if sloped:
            timed = timed + total
    digest[SQUARES], digest[TOTAL], digest[TIMED] = squares, total, timed
    return ols_squares


cdef inline Lanes digest_and_choose(
    Regression* r, const Lanes* y, const double* projector, const double* ols_projector,
    int n_terms, LagRule rule, int limit, Lanes* digest,
) noexcept nogil:
    """Digest the series less its own trend; return the best order of that less the OLS trend."""
    cdef Lanes[2] own, ols
    cdef Lanes* kept = digest + PRODUCTS + limit + 1
    cdef Lanes squares, tilt, middle
    cdef int i, t, stop = r.n - limit, rows = stop - limit - 1
    for i in range(2):
        own[i] = weighted_sum(projector + i * r.n, y, r.n) if i < n_terms else splat(0)
        ols[i] = weighted_sum(ols_projector + i * r.n, y, r.n) if i < n_terms else splat(0)
    if n_terms > 1:
        squares = sum_levels(r, y, limit, True, own, ols, digest)
    else:
        squares = sum_levels(r, y, limit, False, own, ols, digest)
    lag_products(r.diffs + limit + 1, limit + 1, rows, digest + PRODUCTS, r.work)
    for i in range(3 * limit + 2):
        t = kept_row(i, r.n, limit)
        kept[i] = y[t] - (own[0] + own[1] * <double> t)
    tilt = ols[1] - own[1]
    set_ends(r, digest, limit, ols[0] - own[0], tilt)
    middle = r.level[stop - 1] - r.level[limit] + tilt * <double> rows
    for i in range(limit + 1):
        r.work[i] = (
            digest[PRODUCTS + i] - tilt * (middle + r.level[stop - 1 - i] - r.level[limit - i])
        )
    shift_products(r.diffs, limit + 1, r.n, limit, r.work, r.shifted)
    complete_gram(r, squares, limit, True)
    return best_order(r, squares, rule, limit)


cdef inline void restore(
    Regression* r, const Lanes* digest, int limit, int lags, Lanes* sums
) noexcept nogil:
    """Set the ends and the shifted products at this order, and the level's sums over its rows."""
    cdef const Lanes* x = r.diffs
    cdef int t, i, stop = r.n - limit
    set_ends(r, digest, limit, splat(0), splat(0))
    for i in range(PRODUCTS):
        sums[i] = digest[i]
    for i in range(lags + 1):
        r.work[i] = digest[PRODUCTS + i]
    for t in range(lags, limit):
        sums[SQUARES] = sums[SQUARES] + r.level[t] * r.level[t]
        sums[TOTAL] = sums[TOTAL] + r.level[t]
        sums[TIMED] = sums[TIMED] + r.level[t] * <double> (r.n - 1 - t)
        for i in range(lags + 1):
            r.work[i] = r.work[i] + (x[t + 1] * x[t + 1 - i] + x[stop] * x[stop - i])
        stop += 1
    shift_products(x, lags + 1, r.n, lags, r.work, r.shifted)
