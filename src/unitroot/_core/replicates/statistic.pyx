"""The base of the statistics that run on rebuilt series, and on the sample alike.

A statistic first chooses each series' lags, and then computes at a given order. The sample goes
through the same code as its replicates, copied into every lane, so the two cannot drift apart.
"""

from libc.math cimport NAN

import numpy as np

from ..support.gil cimport reacquire, release_if_long
from ..vector.lanes cimport LANES, cell, check_lanes, new_lanes, splat

check_lanes(__name__)

N_LANES = LANES  # the series that a statistic takes at once


cdef class Statistic:
    def __cinit__(self, *args, **kwargs):
        self.arena, self.listener = Arena(), Listener()

    def __init__(self, int length, int width=1, LagRule rule=FIXED, int max_lags=0):
        self.length, self.width, self.max_lags = length, width, max_lags
        self.rule = rule if max_lags else FIXED

    cdef void choose(self, const Lanes* series, Lanes* lags) noexcept nogil:
        lags[0] = splat(self.max_lags)

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        out[0] = splat(NAN)

    cdef void resume(self, const Lanes* digest, int lags, Lanes* out) noexcept nogil:
        out[0] = splat(NAN)

    cdef Lanes* keep_digest(self, int length) except? NULL:
        if length and self.rule != FIXED:
            self.digest, self.digest_length = new_lanes(self.arena, length), length
        return self.digest

    cdef Lanes* spread(self, Arena arena, const double[:] series) except NULL:
        cdef Lanes* lanes = new_lanes(arena, self.length)
        cdef int t
        if series.shape[0] != self.length:
            raise ValueError(f"The statistic is for {self.length} values.")
        cdef void* released = release_if_long(self.length)
        for t in range(self.length):
            lanes[t] = splat(series[t])
        reacquire(released)
        return lanes

    def lags_of(self, series):
        """The order that the rule gives one series."""
        cdef Arena arena
        cdef const Lanes* lanes
        cdef Lanes* lags
        cdef void* released
        if self.rule == FIXED:
            return self.max_lags
        with Arena() as arena:
            lanes, lags = self.spread(arena, series), new_lanes(arena, 1)
            released = release_if_long(self.length)
            self.choose(lanes, lags)
            reacquire(released)
            self.arena.check()
            return <int> cell(lags, 0, 0)[0]

    def of(self, series, int lags, on_progress=None):
        """The statistic of one series, at this order."""
        cdef Arena arena
        cdef const Lanes* lanes
        cdef Lanes* out
        cdef int j
        if not 0 <= lags <= self.max_lags:
            raise ValueError(f"The statistic is for at most {self.max_lags} lags.")
        with Arena() as arena:
            lanes, out = self.spread(arena, series), new_lanes(arena, self.width)
            self.listener.on_progress = on_progress
            with nogil:
                self.compute(lanes, lags, 1, out)
            self.arena.check()
            self.listener.raise_error()
            return np.array([cell(out, j, 0)[0] for j in range(self.width)])
