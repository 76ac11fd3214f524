cdef struct Allocation:
    void* start  # what the allocator returned
    char* guard  # the first byte after the block
    size_t n_bytes  # of the block


cdef class Arena:
    # Zeroed, cache-aligned scratch memory that lives as long as the arena does. A function says
    # `with Arena() as arena`, which checks the guards however it is left. An object that keeps an
    # arena calls `check` whenever it has computed.
    cdef Allocation* allocations
    cdef size_t n_allocations, capacity, n_bytes

    cdef void* take(self, size_t count, size_t item_size) except NULL
    cdef double* doubles(self, size_t count) except NULL
    cdef int* ints(self, size_t count) except NULL
    # Raise RuntimeError if anything has written past the end of a block.
    cdef int check(self) except -1
