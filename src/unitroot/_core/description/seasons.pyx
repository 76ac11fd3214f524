"""How much of the differences' variance the seasons' means explain."""

from ..support.arena cimport Arena
from ..support.gil cimport reacquire, release_if_long


def seasonal_shares(const double[::1] values, tuple periods):
    """One share for each period. Rows are consecutive dates."""
    cdef Arena arena = Arena()
    cdef Py_ssize_t t, first, n = values.shape[0] - 1
    cdef int season, period
    cdef double mean = (values[n] - values[0]) / n, largest = 0, total = 0, explained
    cdef double* diffs = arena.doubles(n)
    cdef double* sums
    cdef void* released = release_if_long(n)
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
