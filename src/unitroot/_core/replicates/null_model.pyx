"""Random walks rebuilt from resampled residuals."""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

import numpy as np

from ..random.draws cimport RADEMACHER, Key, draw_indices, draw_weights, open_stream


cdef class RebuildingKernel(Kernel):
    def __init__(self, null_model):
        # Copies, since arrays that came over a network may not be aligned.
        self.arrays = np.array(null_model.residuals), np.array(null_model.ar)
        cdef const double[::1] residuals = self.arrays[0], ar = self.arrays[1]
        self.scheme, self.block_length = null_model.scheme, null_model.block_length
        self.start, self.length = null_model.start, null_model.length
        self.residuals, self.n_residuals = &residuals[0], residuals.shape[0]
        self.n_ar = ar.shape[0]
        if self.n_ar:
            self.ar = &ar[0]
        self.indices = self.arena.ints(self.length)
        self.series = self.arena.doubles(self.length)
        # Zeros stand before the first step, for the recolouring to start from.
        self.steps = self.arena.doubles(self.n_ar + self.length) + self.n_ar

    cdef void draw_steps(self, Stream* stream) noexcept nogil:
        cdef int t, n = self.length - 1, block = self.block_length
        cdef double* steps = self.steps
        if self.scheme == INDEPENDENT:
            draw_indices(stream, self.n_residuals, self.indices, n)
            for t in range(n):
                steps[t] = self.residuals[self.indices[t]]
        elif self.scheme == SYMMETRIC:
            draw_indices(stream, 2 * self.n_residuals, self.indices, n)
            for t in range(n):
                steps[t] = self.residuals[self.indices[t] >> 1] * (1 - 2 * (self.indices[t] & 1))
        elif self.scheme == WILD:
            draw_weights(stream, RADEMACHER, steps, n, 1)
            for t in range(n):
                steps[t] = (steps[t] - 1) * self.residuals[t]
        else:
            draw_indices(stream, self.n_residuals - block + 1, self.indices, (n - 1) // block + 1)
            for t in range((n - 1) // block + 1):
                memcpy(
                    steps + t * block,
                    self.residuals + self.indices[t],
                    min(block, n - t * block) * sizeof(double),
                )

    cdef void rebuild(self, Stream* stream) noexcept nogil:
        cdef double* steps = self.steps
        cdef double step, level = self.start
        cdef int t, lag
        self.draw_steps(stream)
        self.series[0] = level
        for t in range(self.length - 1):
            step = steps[t]
            for lag in range(self.n_ar, 0, -1):
                step += self.ar[lag - 1] * steps[t - lag]
            steps[t] = step
            level += step
            self.series[t + 1] = level

    def rebuilt_series(self, Key key, uint64_t replicate):
        """The first series that a replicate draws."""
        cdef Stream stream
        open_stream(&stream, key, replicate)
        self.rebuild(&stream)
        return np.array([self.series[t] for t in range(self.length)])
