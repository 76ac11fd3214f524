"""The threshold scan: sort once, partial out the intercept and lags once, then running sums.

A *split* puts the lowest lagged levels in one regime and the rest in the other. Moving it up by one
row changes each regime's sums by one term, so all splits together cost little more than one
regression.
"""

from libc.math cimport sqrt

from ..least_squares.gram_schmidt cimport append_to_basis, project_out
from ..support.sorting cimport sort_ranked

cdef double DEPENDENT = 1e-12
# Levels closer than this share of their range differ by rounding only, and count as tied.
cdef double TIED = 1e-13


cdef int splits_init(
    Splits* splits, Arena arena, int length, int lags, int min_size, double lowest, double highest
) except -1:
    cdef size_t n = length - lags - 1, width = lags + 2
    splits.n_rows, splits.lags, splits.width, splits.min_size = n, lags, width, min_size
    splits.lowest, splits.highest = lowest, highest
    splits.position = arena.ints(n)
    splits.counts = arena.ints(n + 1)
    splits.levels = <Ranked*> arena.take(n, sizeof(Ranked))
    splits.spare = <Ranked*> arena.take(n, sizeof(Ranked))
    splits.lower = arena.doubles(n * width)
    splits.upper = arena.doubles(n * width)
    splits.basis = arena.doubles(n * width)
    splits.up = arena.doubles(n)
    splits.down = arena.doubles(n)
    return 0


cdef void partial_out(Splits* splits, const double* series) noexcept nogil:
    """Make `basis` the null residuals, then an orthonormal basis of the intercept and lags."""
    cdef int lag, t, n = splits.n_rows, p = splits.lags
    cdef double* basis = splits.basis + n
    cdef double* column
    cdef double constant = 1 / sqrt(n)
    for t in range(n):
        basis[t] = constant
    for lag in range(p + 1):
        column = basis + <size_t> lag * n if lag else splits.basis
        for t in range(n):
            column[t] = series[t + p + 1 - lag] - series[t + p - lag]
        if lag:
            append_to_basis(basis, lag, n, NULL)
    splits.null_rss = project_out(splits.basis, basis, p + 1, n, NULL) ** 2


cdef void list_positions(Splits* splits) noexcept nogil:
    cdef const Ranked* levels = splits.levels
    cdef int i, below = 0, above = 0, count = 0, n = splits.n_rows
    cdef double tied = TIED * (levels[n - 1].value - levels[0].value)
    for i in range(splits.min_size, n - splits.min_size + 1):
        if levels[i].value - levels[i - 1].value <= tied:
            continue
        if levels[i].value <= splits.lowest + tied:
            below = i
        elif levels[i - 1].value > splits.highest + tied:
            above = i
            break
        else:
            splits.position[count] = i
            count += 1
    if count == 0 and (below or above):
        if below and above and (
            levels[above - 1].value - splits.highest < splits.lowest - levels[below].value
        ):
            below = 0
        splits.position[0] = below if below else above
        count = 1
    splits.count = count


cdef void running_sums(Splits* splits, const double* column) noexcept nogil:
    """Sum level * column (or level squared, if NULL) up from the bottom and down from the top."""
    cdef const Ranked* levels = splits.levels
    cdef int i, j, n = splits.n_rows
    cdef double* up = splits.up
    cdef double* down = splits.down
    cdef double rising = 0, falling = 0
    for i in range(n):
        j = n - 1 - i
        up[i] = rising
        rising += levels[i].value * (column[levels[i].row] if column != NULL else levels[i].value)
        falling += levels[j].value * (column[levels[j].row] if column != NULL else levels[j].value)
        down[j] = falling


cdef inline void normalise(double* regime, int width, double squares) noexcept nogil:
    cdef double remainder = squares, scale
    cdef int c
    for c in range(1, width):
        remainder -= regime[c] * regime[c]
    scale = 1 / sqrt(remainder) if remainder > DEPENDENT * squares else 0
    for c in range(width):
        regime[c] *= scale


cdef void find_splits(Splits* splits, const double* series, bint demean) noexcept nogil:
    cdef size_t i, width = splits.width
    cdef int c, t, n = splits.n_rows, length = n + splits.lags + 1
    cdef const double* up = splits.up
    cdef const double* down = splits.down
    cdef double mean = 0
    if demean:
        for t in range(length):
            mean += series[t]
        mean /= length
    for t in range(n):
        splits.levels[t].value = series[t + splits.lags] - mean
        splits.levels[t].row = t
    sort_ranked(splits.levels, n, splits.spare, splits.counts)
    list_positions(splits)
    partial_out(splits, series)
    for c in range(splits.width):
        running_sums(splits, splits.basis + <size_t> c * n)
        for i in range(<size_t> splits.count):
            splits.lower[i * width + c] = up[splits.position[i]]
            splits.upper[i * width + c] = down[splits.position[i]]
    running_sums(splits, NULL)
    for i in range(<size_t> splits.count):
        normalise(splits.lower + i * width, width, up[splits.position[i]])
        normalise(splits.upper + i * width, width, down[splits.position[i]])
