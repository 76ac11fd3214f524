# Small dense algebra on symmetric matrices, stored by rows; only the lower triangle is used.

# Factor in place, and return the rank. A column that keeps no more than `tolerance` of its
# diagonal once the earlier ones are taken out counts as dependent, and is zero in the factor.
cdef int cholesky(double* matrix, int size, double tolerance) noexcept nogil
# Solve L x = b and L' x = b in place, with zeros at the dependent columns.
cdef void solve_lower(const double* factor, int size, double* b) noexcept nogil
cdef void solve_upper(const double* factor, int size, double* b) noexcept nogil


cdef inline double short_dot(const double* a, const double* b, int n) noexcept nogil:
    cdef double[4] sums
    cdef double even = 0, odd = 0
    cdef int i, c
    if n >= 8:  # four sums, which the compiler keeps in one vector
        for c in range(4):
            sums[c] = a[c] * b[c] + a[4 + c] * b[4 + c]
        for i in range(2, n // 4):
            for c in range(4):
                sums[c] += a[4 * i + c] * b[4 * i + c]
        even, odd = sums[0] + sums[2], sums[1] + sums[3]
        a, b, n = a + (n & ~3), b + (n & ~3), n & 3
    for i in range(n // 2):
        even += a[2 * i] * b[2 * i]
        odd += a[2 * i + 1] * b[2 * i + 1]
    return even + a[n - 1] * b[n - 1] + odd if n % 2 else even + odd
