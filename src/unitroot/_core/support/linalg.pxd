# Small dense algebra on symmetric matrices, stored by rows; only the lower triangle is used.

# Factor in place, and return the rank. A column that keeps no more than `tolerance` of its
# diagonal once the earlier ones are taken out counts as dependent, and is zero in the factor.
cdef int cholesky(double* matrix, int size, double tolerance) noexcept nogil
# Solve L x = b and L' x = b in place, with zeros at the dependent columns.
cdef void solve_lower(const double* factor, int size, double* b) noexcept nogil
cdef void solve_upper(const double* factor, int size, double* b) noexcept nogil


cdef inline double short_dot(const double* a, const double* b, int n) noexcept nogil:
    cdef double even = 0, odd = 0
    cdef int i
    for i in range(n // 2):
        even += a[2 * i] * b[2 * i]
        odd += a[2 * i + 1] * b[2 * i + 1]
    return even + a[n - 1] * b[n - 1] + odd if n % 2 else even + odd
