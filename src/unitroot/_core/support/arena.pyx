"""Scratch memory for code that runs without the GIL.

A kernel takes all its memory from its arena when it is built, and nothing is freed until the arena
is. So the replicate loops never allocate, and cannot leak or fail for lack of memory.

Blocks are sized by hand, and the loops check no bounds. So each block is followed by a guard of
known bytes. A modest overrun lands there and harms nothing, and `check` turns it into an error.
"""

from cpython.mem cimport PyMem_Free, PyMem_RawCalloc, PyMem_RawFree, PyMem_RawMalloc, PyMem_Realloc
from libc.string cimport memcmp, memcpy, memset

from .gil cimport reacquire, release_if_long


cdef extern from "sanitizer.h":
    bint UNDER_ASAN
    void poison "ASAN_POISON_MEMORY_REGION"(const void* start, size_t n_bytes)
    void unpoison "ASAN_UNPOISON_MEMORY_REGION"(const void* start, size_t n_bytes)

cdef enum:
    CACHE_LINE = 64
    GUARD = 256  # bytes, which hold four of the widest vectors of lanes
    SMALL = 4096  # bytes; up to it, clearing a block is quicker than asking for a cleared one

# As a double this is tiny but finite, so adding to it changes it. A NaN would hide that.
cdef char[GUARD] INTACT
memset(INTACT, 0xA5, GUARD)

GUARD_BYTES = GUARD
GUARDS_ARE_POISONED = UNDER_ASAN


cdef void* allocate(size_t n_bytes) noexcept:
    """Zeros. Each block is an allocation of its own, so that a sanitizer sees far overruns too."""
    cdef void* start
    if n_bytes <= SMALL:
        start = PyMem_RawMalloc(n_bytes)
        return memset(start, 0, n_bytes) if start != NULL else NULL
    cdef void* released = release_if_long(n_bytes // sizeof(double))
    start = PyMem_RawCalloc(n_bytes, 1)
    reacquire(released)
    return start


cdef int make_room(Arena arena) except -1:
    """The list of blocks is kept apart from them, so that it survives an overrun."""
    cdef size_t capacity = 2 * arena.capacity if arena.capacity else 16
    cdef void* longer = PyMem_Realloc(arena.allocations, capacity * sizeof(Allocation))
    if longer == NULL:
        raise MemoryError("cannot allocate the list of scratch memory")
    arena.allocations, arena.capacity = <Allocation*> longer, capacity
    return 0


cdef class Arena:
    cdef void* take(self, size_t count, size_t item_size) except NULL:
        cdef size_t n_bytes = count * item_size
        cdef void* start = NULL
        if self.n_allocations == self.capacity:
            make_room(self)
        # A negative count arrives as a huge one, and its size must not wrap around to a small one.
        if count <= (<size_t> -1) // 2 // item_size:
            start = allocate(CACHE_LINE + n_bytes + GUARD)
        if start == NULL:
            raise MemoryError(f"cannot allocate {n_bytes:,} bytes of scratch memory")
        cdef char* block = <char*> start + (CACHE_LINE - <size_t> start % CACHE_LINE)
        memcpy(block + n_bytes, INTACT, GUARD)
        poison(block + n_bytes, GUARD)
        self.allocations[self.n_allocations] = Allocation(start, block + n_bytes, n_bytes)
        self.n_allocations += 1
        self.n_bytes += n_bytes
        return block

    cdef double* doubles(self, size_t count) except NULL:
        return <double*> self.take(count, sizeof(double))

    cdef int* ints(self, size_t count) except NULL:
        return <int*> self.take(count, sizeof(int))

    cdef int check(self) except -1:
        cdef Allocation* allocation
        cdef bint is_intact
        cdef size_t i
        for i in range(self.n_allocations):
            allocation = self.allocations + i
            unpoison(allocation.guard, GUARD)
            is_intact = memcmp(allocation.guard, INTACT, GUARD) == 0
            poison(allocation.guard, GUARD)
            if not is_intact:
                raise RuntimeError(
                    f"A kernel wrote past the end of its scratch memory (block {i + 1} of "
                    f"{self.n_allocations}, {allocation.n_bytes:,} bytes). This is a bug in "
                    "unitroot, and the result is void. Please report it, with the call that "
                    "raised this error."
                )
        return 0

    def __enter__(self):
        return self

    def __exit__(self, kind, error, traceback):
        self.check()

    def __dealloc__(self):
        cdef size_t i
        for i in range(self.n_allocations):
            unpoison(self.allocations[i].guard, GUARD)
            PyMem_RawFree(self.allocations[i].start)
        PyMem_Free(self.allocations)


def _fill_block(size_t n_bytes, size_t n_written):
    """For the tests: write to the middle one of three blocks, and perhaps on into its guard."""
    cdef Arena arena
    if n_written > n_bytes + GUARD:
        raise ValueError("The guard cannot absorb that much.")
    with Arena() as arena:
        arena.doubles(1)
        memset(arena.take(n_bytes, 1), 0, n_written)
        arena.doubles(1)
        return n_written


def _overrun(Arena arena):
    """For the tests: write one byte past the last block."""
    arena.allocations[arena.n_allocations - 1].guard[0] = 0
