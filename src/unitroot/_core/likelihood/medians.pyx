"""The median of every prefix of a series, from two heaps.

ELUnitRoot measures each level from the median so far, which uses no later value. One heap holds the
lower half of the values and one the upper, so each new value costs a logarithmic time.
"""

import numpy as np

from ..support.arena cimport Arena


cdef struct Heap:
    double* items  # the least comes first
    int size


cdef inline void push(Heap* heap, double value) noexcept nogil:
    cdef int i = heap.size
    heap.size += 1
    while i > 0 and heap.items[(i - 1) // 2] > value:
        heap.items[i] = heap.items[(i - 1) // 2]
        i = (i - 1) // 2
    heap.items[i] = value


cdef inline double push_pop(Heap* heap, double value) noexcept nogil:
    """Add a value, and take out the least."""
    cdef double least = heap.items[0]
    cdef int i = 0, child = 1
    if heap.size == 0 or value <= least:
        return value
    while child < heap.size:
        child += child + 1 < heap.size and heap.items[child + 1] < heap.items[child]
        if heap.items[child] >= value:
            break
        heap.items[i] = heap.items[child]
        i, child = child, 2 * child + 1
    heap.items[i] = value
    return least


cdef void fill_medians(
    const double* series, int n, double* upper_half, double* lower_half, double* medians
) noexcept nogil:
    cdef Heap upper = Heap(upper_half, 0), negated_lower = Heap(lower_half, 0)
    cdef int t
    for t in range(n):
        if t % 2 == 0:
            push(&upper, -push_pop(&negated_lower, -series[t]))
            medians[t] = upper.items[0]
        else:
            push(&negated_lower, -push_pop(&upper, series[t]))
            medians[t] = (upper.items[0] - negated_lower.items[0]) / 2


def running_median(const double[::1] series):
    cdef Arena arena
    cdef int n = series.shape[0]
    cdef double* upper
    cdef double* lower
    cdef double[::1] medians = np.empty(n)
    with Arena() as arena:
        upper, lower = arena.doubles(n // 2 + 1), arena.doubles(n // 2 + 1)
        with nogil:
            fill_medians(&series[0], n, upper, lower, &medians[0])
        return medians.base
