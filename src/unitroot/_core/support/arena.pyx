"""Scratch memory for code that runs without the GIL.

A kernel takes all its memory from its arena when it is built, and nothing is freed until the arena
is. So the replicate loops never allocate, and cannot leak or fail for lack of memory.
"""

from cpython.mem cimport PyMem_RawCalloc, PyMem_RawFree

from .gil cimport reacquire, release_if_long

cdef size_t CACHE_LINE = 64


cdef class Arena:
    cdef void* take(self, size_t count, size_t item_size) except NULL:
        cdef void* released = release_if_long(count)
        # One allocation each, so that a sanitizer sees overruns; each links to the one before.
        cdef void** block = <void**> PyMem_RawCalloc(count * item_size + CACHE_LINE, 1)
        reacquire(released)
        if block == NULL:
            raise MemoryError(f"cannot allocate {count * item_size:,} bytes of scratch memory")
        self.n_bytes += count * item_size
        block[0] = self.last_block
        self.last_block = block
        return <char*> block + (CACHE_LINE - <size_t> block % CACHE_LINE)

    cdef double* doubles(self, size_t count) except NULL:
        return <double*> self.take(count, sizeof(double))

    cdef int* ints(self, size_t count) except NULL:
        return <int*> self.take(count, sizeof(int))

    def __dealloc__(self):
        cdef void* block
        while self.last_block != NULL:
            block = self.last_block
            self.last_block = (<void**> block)[0]
            PyMem_RawFree(block)
