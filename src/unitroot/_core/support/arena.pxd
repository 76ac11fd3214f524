cdef class Arena:
    # Zeroed, cache-aligned scratch memory that lives as long as the arena does.
    cdef void* last_block
    cdef size_t n_bytes

    cdef void* take(self, size_t count, size_t item_size) except NULL
    cdef double* doubles(self, size_t count) except NULL
    cdef int* ints(self, size_t count) except NULL
