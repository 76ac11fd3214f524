"""A distribution sort: the levels of a walk spread evenly enough to sort in linear time.

The threshold scan sorts every replicate's levels. Values are dealt into as many buckets as there
are values, and an insertion sort then has little left to do.
"""

from libc.math cimport isfinite
from libc.string cimport memcpy, memset

cdef enum:
    CROWDED = 24


cdef void distribute(Ranked* items, int n, Ranked* spare, int* counts) noexcept nogil:
    """Order the items by bucket, dividing any crowded bucket again."""
    cdef double low = items[0].value, high = low, scale
    cdef int i, start, largest = 0
    for i in range(n):
        low, high = min(items[i].value, low), max(items[i].value, high)
    scale = (n - 1) / (high - low)
    if not (isfinite(scale) and scale > 0):
        return
    memset(counts, 0, (n + 1) * sizeof(int))
    memcpy(spare, items, n * sizeof(Ranked))
    for i in range(n):
        spare[i].bucket = <int> ((spare[i].value - low) * scale)
        counts[spare[i].bucket + 1] += 1
    for i in range(n):
        largest = max(counts[i + 1], largest)
        counts[i + 1] += counts[i]
    for i in range(n):
        items[counts[spare[i].bucket]] = spare[i]
        counts[spare[i].bucket] += 1
    if largest > CROWDED:
        start = 0
        for i in range(1, n + 1):
            if i == n or items[i].bucket != items[start].bucket:
                if i - start > CROWDED:
                    distribute(items + start, i - start, spare, counts)
                start = i


cdef void sort_ranked(Ranked* items, int n, Ranked* spare, int* counts) noexcept nogil:
    cdef Ranked item
    cdef int i, j
    distribute(items, n, spare, counts)
    for i in range(1, n):
        item, j = items[i], i
        while j > 0 and items[j - 1].value > item.value:
            items[j] = items[j - 1]
            j -= 1
        items[j] = item
