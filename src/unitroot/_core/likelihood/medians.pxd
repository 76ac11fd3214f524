# The median of each prefix of n values. Each heap needs room for n // 2 + 1 of them.
cdef void fill_medians(
    const double* series, int n, double* upper_half, double* lower_half, double* medians
) noexcept nogil
