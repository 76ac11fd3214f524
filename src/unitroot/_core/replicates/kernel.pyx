"""What the bootstrap driver runs: the base of every replicate loop.

A kernel fills one row of numbers for each replicate, without the GIL. A replicate whose regression
is singular is drawn again from its own stream. `kernel.pxd` says what a subclass must define.
"""

from ..random.draws cimport open_stream


cdef class Kernel:
    def __cinit__(self, *args, **kwargs):
        self.arena, self.listener = Arena(), Listener()
        self.arenas = [self.arena]
        self.width = 1
        self.granule = 1

    cdef Status replicate(self, Stream* stream, double* out) noexcept nogil:
        return FAILED

    cdef Status fill(
        self, Key key, long long first, long long count, double* out
    ) noexcept nogil:
        cdef Stream stream
        cdef Status status = SOLVED
        cdef long long b
        cdef int _
        for b in range(count):
            open_stream(&stream, key, first + b)
            for _ in range(MAX_REDRAWS):
                status = self.replicate(&stream, out + b * self.width)
                if status != SINGULAR:
                    break
                self.redraws += 1
            if status != SOLVED:
                break
        return status

    cdef int check_arenas(self) except -1:
        cdef Arena arena
        for arena in self.arenas:
            arena.check()
        return 0

    def scratch_bytes(self):
        """At least the memory that a run will touch."""
        return self.arena.n_bytes

    def run(self, Key key, long long first, double[:, ::1] out, on_progress=None):
        """Fill the rows of `out` with the replicates numbered from `first`."""
        cdef Status status
        self.listener.on_progress = on_progress
        with nogil:
            status = self.fill(key, first, out.shape[0], &out[0, 0])
        self.check_arenas()
        self.listener.raise_error()
        return status
