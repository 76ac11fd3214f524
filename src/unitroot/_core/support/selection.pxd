cdef struct Breakpoint:
    double step  # where a row's residual changes sign along a line
    double jump  # how much the objective's slope rises there
    int row


# The weighted median of a line search, without sorting. Reorders the points and returns the
# position of the first whose jumps, added in order of step, reach `need`; those passed on the
# way stand before it. The jumps must add up to `need` at least.
cdef int select_breakpoint(Breakpoint* points, int count, double need) noexcept nogil

# The median of a few evenly spaced non-zero values (or of their sizes); 0 if there are none.
cdef double rough_median(const double* values, int n, bint sizes) noexcept nogil
