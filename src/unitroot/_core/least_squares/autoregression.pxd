# Dickey-Fuller regressions in lanes, from cross products. All inline, to be compiled for AVX2 too.

from libc.math cimport INFINITY, log

from ..replicates.statistic cimport BIC, MAIC, T_SIG, LagRule
from ..support.arena cimport Arena
from ..vector.lane_algebra cimport factor_lanes, forward, if_regular, partial_out
from ..vector.lanes cimport Lanes, dot, if_less, logarithm, new_lanes, root, splat, weighted_sum
from ..vector.products cimport products


cdef enum:
    CACHED_ROWS = 1024  # a long series takes all its passes over this many rows, then the next

cdef struct Regression:
    int n
    Lanes* level
    Lanes* diffs  # diffs[t] = level[t] - level[t - 1]
    Lanes* shifted  # products of the differences' lags 0 .. p, over the rows p + 1 .. n - 1
    Lanes* gram  # those of the regression's columns, then their factor
    Lanes* work  # one number for each column
    Lanes* spare  # the same


cdef inline int regression_init(Regression* r, Arena arena, int n, int max_lags) except -1:
    cdef size_t size = max_lags + 2
    r.n, r.level, r.diffs = n, new_lanes(arena, n), new_lanes(arena, n)
    r.shifted, r.gram = new_lanes(arena, size * size), new_lanes(arena, size * size)
    r.work, r.spare = new_lanes(arena, size), new_lanes(arena, size)
    return 0


cdef inline void remove_line(
    Regression* r, const Lanes* y, Lanes start, Lanes slope
) noexcept nogil:
    """Set the level and its differences. `y` may be the level itself."""
    cdef Lanes* level = r.level
    cdef Lanes* diffs = r.diffs
    cdef Lanes last = y[0] - start, now
    cdef double row = 0
    cdef Py_ssize_t t
    level[0] = last
    for t in range(1, r.n):
        row += 1
        now = y[t] - (start + slope * row)
        level[t], diffs[t] = now, now - last
        last = now


cdef inline Lanes detrend(
    Regression* r, const Lanes* y, const double* projector, int n_terms
) noexcept nogil:
    """A projector's two rows give the start and the slope of the trend. Returns the slope."""
    cdef Lanes start = splat(0), slope = splat(0)
    if n_terms > 0:
        start = weighted_sum(projector, y, r.n)
    if n_terms > 1:
        slope = weighted_sum(projector + r.n, y, r.n)
    remove_line(r, y, start, slope)
    return slope


cdef inline void rescale(Regression* r, const Lanes* y, const double* weights) noexcept nogil:
    """Set the level to the summed, weighted differences of `y`, which may be the level itself."""
    cdef Lanes total = splat(0), last = y[0], now
    cdef Py_ssize_t t
    r.level[0] = total
    for t in range(1, r.n):
        now = y[t]
        total = total + weights[t] * (now - last)
        r.level[t], last = total, now


cdef inline void lag_products(
    const Lanes* x, int count, int n, Lanes* out, Lanes* work
) noexcept nogil:
    """The products of n rows with their first `count` lags, from lag 0."""
    cdef int j, start = 0
    for j in range(count):
        out[j] = splat(0)
    while start < n:
        products(x + start, x + start, -1, count, min(n - start, <int> CACHED_ROWS), work)
        for j in range(count):
            out[j] = out[j] + work[j]
        start += CACHED_ROWS


cdef inline void shifted_products(
    const Lanes* x, int first, int stop, int lags, Lanes* out, Lanes* work, Lanes* spare
) noexcept nogil:
    """out[i, j] = the sum of x[t - i] x[t - j] over first <= t < stop, for lags >= i >= j.

    All products at one distance share most of their sum, so this costs O(n lags).
    """
    lag_products(x + first, lags + 1, stop - lags - first, work, spare)
    shift_products(x, first, stop, lags, work, out)


cdef inline void shift_products(
    const Lanes* x, int first, int stop, int lags, const Lanes* shared, Lanes* out
) noexcept nogil:
    """The same, from the shared sums. Ends are added, never subtracted, lest an outlier cancel."""
    cdef int distance, j, s, size = lags + 1
    cdef Lanes total
    for distance in range(size):
        total = shared[distance]
        for j in range(lags, -1, -1):
            if j + distance <= lags:
                out[(j + distance) * size + j] = total
            if j:
                total = total + x[stop - j] * x[stop - j - distance]
        total = splat(0)
        for j in range(1, size - distance):
            s = first - j
            total = total + x[s] * x[s - distance]
            out[(j + distance) * size + j] = out[(j + distance) * size + j] + total


cdef inline void level_products(
    const Lanes* shifted, const Lanes* head, const Lanes* tail, int lags, Lanes* out
) noexcept nogil:
    """The lagged level's products with the differences' lags 0 .. p, of which it is the sum.

    `head` points at the level's row p, and `tail` at its last.
    """
    cdef int i, j, size = lags + 1
    cdef Lanes total
    for j in range(size):
        total = 0.5 * ((tail[-j] - head[-j]) * (tail[-j] + head[-j]) - shifted[j * size + j])
        for i in range(1, j + 1):
            total = total + shifted[j * size + i]
        out[j] = total


cdef inline int place(int lag, int lags, bint level_first) noexcept nogil:
    """A lag's column: the level comes before or after the lags, and the difference itself last."""
    return lags + 1 if lag == 0 else lag - 1 + level_first


cdef inline void arrange(
    Regression* r, const Lanes* shifted, const Lanes* crossed, Lanes squares, int lags,
    bint level_first,
) noexcept nogil:
    cdef int i, j, at, size = lags + 2, level = 0 if level_first else lags
    r.gram[level * size + level] = squares
    for i in range(lags + 1):
        at = place(i, lags, level_first)
        r.gram[max(at, level) * size + min(at, level)] = crossed[i]
        r.gram[(lags + 1) * size + at] = shifted[i * (lags + 1)]
        for j in range(1, i + 1):
            r.gram[at * size + j - 1 + level_first] = shifted[i * (lags + 1) + j]


cdef inline void complete_gram(
    Regression* r, Lanes squares, int lags, bint level_first
) noexcept nogil:
    """From the shifted products, and the level's ends and sum of squares."""
    level_products(r.shifted, r.level + lags, r.level + r.n - 1, lags, r.work)
    arrange(r, r.shifted, r.work, squares, lags, level_first)


cdef inline Lanes fill_gram(Regression* r, int lags, bint level_first) noexcept nogil:
    """Returns the level's sum of squares."""
    cdef Lanes squares = dot(r.level + lags, r.level + lags, r.n - lags - 1)
    shifted_products(r.diffs, lags + 1, r.n, lags, r.shifted, r.work, r.spare)
    complete_gram(r, squares, lags, level_first)
    return squares


cdef inline double term_products(
    const Regression* r, int lags, int term, Lanes total, Lanes timed, Lanes* out
) noexcept nogil:
    """The products of the intercept (term 0) or the centred trend with the other columns.

    `total` and `timed` are the level's own. Sums of steps are differences of levels. Returns the
    term's sum of squares.
    """
    cdef const Lanes* y = r.level
    cdef int j, last = r.n - 1
    cdef double rows = last - lags, half = (rows - 1) / 2
    out[lags] = timed if term else total
    for j in range(lags + 1):
        if term == 0:
            out[place(j, lags, False)] = y[last - j] - y[lags - j]
            continue
        out[place(j, lags, False)] = half * y[last - j] + (half + 1) * y[lags - j] - total
        if j < lags:
            total = total + y[lags - j - 1] - y[last - j - 1]
    return rows * (rows * rows - 1) / 12 if term else rows


cdef inline void partial_out_terms(Regression* r, int lags, int n_terms) noexcept nogil:
    cdef Lanes total = splat(0), timed = splat(0)
    cdef int t, term
    cdef double time = -(r.n - lags - 2) / 2.0, squares
    for t in range(lags, r.n - 1 if n_terms else 0):
        total, timed, time = total + r.level[t], timed + time * r.level[t], time + 1
    for term in range(n_terms):
        squares = term_products(r, lags, term, total, timed, r.work)
        partial_out(r.gram, lags + 2, r.work, squares)


cdef inline Lanes lag_score(
    LagRule rule, Lanes rss, Lanes charge, int count, int rows
) noexcept nogil:
    """MAIC adds `charge`: each tested coefficient squared, times its column's sum of squares."""
    cdef Lanes score = logarithm(rss) + (log(rows) if rule == BIC else 2.0) * count / rows
    if rule == MAIC:
        score = score + 2.0 * charge / rss
    return score


cdef inline Lanes best_lags(Regression* r, LagRule rule, int max_lags) noexcept nogil:
    return best_order(r, fill_gram(r, max_lags, True), rule, max_lags)


cdef inline Lanes best_order(
    Regression* r, Lanes squares, LagRule rule, int max_lags
) noexcept nogil:
    """Compare all orders on the same rows, from one factorisation of the level-first Gram."""
    cdef int p, size = max_lags + 2, rows = r.n - max_lags - 1
    cdef const Lanes* projection = r.gram + (size - 1) * size
    cdef Lanes* influence = r.work  # of each orthogonalised column on phi
    cdef Lanes rss = r.gram[size * size - 1]
    cdef Lanes least = 1e-12 * rss, phi = splat(0), best = splat(0), lowest = splat(INFINITY), score
    factor_lanes(r.gram, size)
    for p in range(size):
        influence[p] = splat(p == 0)
    forward(r.gram, size, size - 1, influence)
    for p in range(max_lags + 1):
        # From a dependent column or an exact fit on, no order counts.
        rss = if_less(splat(0), r.gram[p * size + p], rss - projection[p] * projection[p], splat(0))
        phi = phi + influence[p] * projection[p]
        if rule == T_SIG:
            score = (rows - p - 1.0) * projection[p] * projection[p]  # rss times t squared
            score = if_less(score, 1.645 * 1.645 * rss, splat(0), splat(-p))
        else:
            score = lag_score(rule, rss, phi * phi * squares, p + 1, rows)
        score = if_less(least, rss, score, splat(INFINITY))
        best = if_less(score, lowest, splat(p), best)
        lowest = if_less(score, lowest, score, lowest)
    return best


cdef inline Lanes t_ratio(const Lanes* factor, int lags, int spare_rows) noexcept nogil:
    """From the factor of the lags, the level and the difference. NaN if it is singular or exact."""
    cdef int size = lags + 2
    cdef const Lanes* step = factor + (size - 1) * size
    return if_regular(factor, size, step[lags] * step[lags + 1] * root(splat(spare_rows)))


cdef inline Lanes bartlett_variance(const Lanes* x, int n, int bandwidth) noexcept nogil:
    """n times the long-run variance, for a bandwidth under n.

    Bartlett's weights are those of the squared moving sums, so the cost is linear in n alone.
    """
    cdef Lanes window = splat(0), total = splat(0)
    cdef Py_ssize_t t, width = bandwidth + 1
    for t in range(width):
        window = window + x[t]
        total = total + window * window
    for t in range(width, n):
        window = window + (x[t] - x[t - width])
        total = total + window * window
    for t in range(n - width, n - 1):
        window = window - x[t]
        total = total + window * window
    return total * (1.0 / width)
