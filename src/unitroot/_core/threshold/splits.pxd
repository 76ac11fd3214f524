from ..support.arena cimport Arena
from ..support.sorting cimport Ranked


cdef struct Splits:
    # Every admissible threshold of one series, with the running sums of the regimes on its sides.
    int n_rows
    int lags
    int min_size
    double lowest  # the range of thresholds
    double highest
    double null_rss  # with the intercept and the lags only

    int count
    int* position  # rows at or below each threshold
    Ranked* levels  # sorted

    # `width` numbers for each split: the regime's regressor, less its projection on the intercept
    # and the lags and scaled to unit length, times the response; then that projection.
    int width
    double* lower
    double* upper

    double* basis
    double* up  # running sums from the lowest level
    double* down  # and from the highest
    Ranked* spare
    int* counts


cdef int splits_init(
    Splits* splits, Arena arena, int length, int lags, int min_size, double lowest, double highest
) except -1

# Leaves `count` at 0 if no split between distinct values gives both sides `min_size` rows.
cdef void find_splits(Splits* splits, const double* series, bint demean) noexcept nogil


cdef inline double explained(double lower, double upper, double overlap) noexcept nogil:
    """The fall in the residual sum of squares from two unit regressors of correlation -overlap."""
    cdef double independence = 1 - overlap * overlap
    if independence < 1e-12:
        return max(lower * lower, upper * upper)
    return (lower * lower + upper * upper + 2 * lower * upper * overlap) / independence


cdef inline double pair_gain(const Splits* splits, int low, int high) noexcept nogil:
    """That fall for the regimes below split `low` and above split `high`."""
    cdef const double* lower = splits.lower + <size_t> low * splits.width
    cdef const double* upper = splits.upper + <size_t> high * splits.width
    cdef double overlap = 0
    cdef int c
    for c in range(1, splits.width):
        overlap += lower[c] * upper[c]
    return explained(lower[0], upper[0], overlap)
