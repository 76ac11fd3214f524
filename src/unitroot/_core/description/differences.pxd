# The value of this rank among n, which it puts out of order. It does not branch on the data.
cdef double select(double* values, Py_ssize_t n, Py_ssize_t rank) noexcept nogil
