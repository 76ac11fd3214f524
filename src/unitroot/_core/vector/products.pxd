from .lanes cimport Lanes


# out[c] = a . (b + c * stride), over n rows. A stride of -1 gives the products with b's lags.
cdef void products(
    const Lanes* a, const Lanes* b, Py_ssize_t stride, int count, int n, Lanes* out
) noexcept nogil
