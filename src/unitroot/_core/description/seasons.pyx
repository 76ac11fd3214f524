"""The seasons' means: how much of the differences' variance they explain, and what they leave.

Every test looks for a season that was left in, at each of several periods. These passes make that
cheap; `_models/description/seasons.py` turns their sums into F tests.
"""

import numpy as np

from ..support.arena cimport Arena
from ..support.gil cimport reacquire, release_if_long


def seasonal_shares(const double[::1] values, tuple periods):
    """The share for each period. Rows are consecutive dates."""
    cdef Arena arena
    cdef Py_ssize_t t, first, n = values.shape[0] - 1
    cdef int season, period
    cdef double mean = (values[n] - values[0]) / n, largest = 0, total = 0, explained
    cdef double* diffs
    cdef double* sums
    cdef void* released
    with Arena() as arena:
        diffs = arena.doubles(n)
        released = release_if_long(n)
        for t in range(n):
            diffs[t] = values[t + 1] - values[t] - mean
            largest = max(abs(diffs[t]), largest)
        for t in range(n if largest else 0):
            diffs[t] /= largest
            total += diffs[t] * diffs[t]
        reacquire(released)
        if largest == 0:
            return [0.0] * len(periods)
        shares = []
        for period in periods:
            sums, explained, first = arena.doubles(period), 0, 0
            while first < n:
                for season in range(min(period, n - first)):
                    sums[season] += diffs[first + season]
                first += period
            for season in range(min(period, n)):
                explained += sums[season] * sums[season] / ((n - season - 1) // period + 1)
            shares.append(min(explained / total, 1.0))
        return shares


def within_seasons(const double[:, ::1] rows, const Py_ssize_t[::1] ticks, int period):
    """Each row less the mean of each season."""
    cdef Arena arena
    cdef Py_ssize_t i, t, n = ticks.shape[0]
    if rows.shape[1] != n:
        raise ValueError("Each column needs a date.")
    cdef double[:, ::1] out = np.empty((rows.shape[0], n))
    cdef int* seasons
    cdef int* counts
    cdef double* sums
    with Arena() as arena:
        seasons = arena.ints(n)
        counts = arena.ints(period)
        for t in range(n):
            seasons[t] = (ticks[t] % period + period) % period
            counts[seasons[t]] += 1
        for i in range(rows.shape[0]):
            sums = arena.doubles(period)
            for t in range(n):
                sums[seasons[t]] += rows[i, t]
            for t in range(n):
                out[i, t] = rows[i, t] - sums[seasons[t]] / counts[seasons[t]]
        return out.base
