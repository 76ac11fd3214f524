# Take the first `count` (orthonormal) columns of `basis` out of `column`, which may follow them
# in the same array. Return its remaining length, or 0 (and zero it) if it depends on them. Its
# loadings go to `loadings`, unless that is NULL.
cdef double project_out(
    double* column, const double* basis, int count, int n, double* loadings
) noexcept nogil

# The same, and then scale it to length 1.
cdef double append_to_basis(double* basis, int count, int n, double* loadings) noexcept nogil
