"""Summaries of a series' first differences, which in NumPy would cost more than a fit.

Medians, extremes and scales that every fit needs, of series so short that NumPy's overhead for each
call would dominate. Each function gives the same bits as the NumPy expression that its test spells
out.
"""

from libc.math cimport INFINITY, fabs, frexp, isnan, ldexp, sqrt
from libc.string cimport memcpy

from ..least_squares.gram_schmidt cimport append_to_basis
import numpy as np

from ..support.arena cimport Arena
from ..support.gil cimport reacquire, release_if_long


cdef double select(double* values, Py_ssize_t n, Py_ssize_t rank) noexcept nogil:
    cdef Py_ssize_t i, below, equal
    cdef double pivot, value
    while True:
        pivot = max(
            min(values[n // 4], values[n // 2]),
            min(max(values[n // 4], values[n // 2]), values[3 * n // 4]),
        )
        below = equal = 0
        for i in range(n):
            below += values[i] < pivot
            equal += values[i] == pivot
        if below <= rank < below + equal or equal == 0:
            return pivot
        if rank < below:
            below = 0
            for i in range(n):
                values[below] = value = values[i]
                below += value < pivot
        else:
            rank, below = rank - below - equal, 0
            for i in range(n):
                values[below] = value = values[i]
                below += value > pivot
        n = below


cdef double middle(double* values, double* spare, Py_ssize_t n) noexcept nogil:
    """The median, as NumPy has it. `spare` has room for a copy."""
    if n % 2:
        return select(values, n, n // 2)
    memcpy(spare, values, n * sizeof(double))
    return (select(values, n, n // 2 - 1) + select(spare, n, n // 2)) / 2


def median(const double[:] values):
    cdef Arena arena
    cdef Py_ssize_t t, n = values.shape[0]
    cdef double* work
    cdef double* spare
    if not n:
        raise ValueError("There are no values.")
    with Arena() as arena:
        work = arena.doubles(n)
        spare = arena.doubles(n)
        for t in range(n):
            work[t] = values[t]
        return middle(work, spare, n)


def medians_around(const double[::1] values, const Py_ssize_t[::1] places, int before, int after):
    """The median of the window about each place. The values are mirrored at both ends."""
    cdef Arena arena
    cdef Py_ssize_t i, j, at, n = values.shape[0], width = before + 1 + after
    cdef double* work
    cdef double* spare
    cdef double[::1] out = np.empty(places.shape[0])
    if n < 2 or before < 0 or after < 0:
        raise ValueError("There must be two values, and a window that holds its place.")
    with Arena() as arena:
        work = arena.doubles(width)
        spare = arena.doubles(width)
        for i in range(places.shape[0]):
            for j in range(width):
                at = places[i] - before + j
                while not 0 <= at < n:
                    at = -at if at < 0 else 2 * (n - 1) - at
                work[j] = values[at]
            out[i] = middle(work, spare, width)
    return out.base


def nth_smallest_size(const double[:] values, Py_ssize_t rank):
    """The absolute value that has this many before it in order."""
    cdef Arena arena
    cdef Py_ssize_t t, n = values.shape[0]
    cdef double* work
    if not 0 <= rank < n:
        raise ValueError("The rank must be from 0 to one less than the number of values.")
    with Arena() as arena:
        work = arena.doubles(n)
        for t in range(n):
            work[t] = fabs(values[t])
        return select(work, n, rank)


def largest_size(const double[:] values):
    """The largest absolute value; NaN if any value is."""
    cdef double largest = 0
    cdef Py_ssize_t t
    for t in range(values.shape[0]):
        if isnan(values[t]):
            return values[t]
        largest = max(fabs(values[t]), largest)
    return largest


def median_nonzero_difference(const double[:] values, double drift, double rounding):
    """The median absolute difference less the drift, among those that are more than rounding."""
    if values.shape[0] < 2:
        raise ValueError("There are no differences.")
    cdef Arena arena
    cdef Py_ssize_t t, count = 0, n = values.shape[0] - 1
    cdef double* moved
    cdef double* spare
    cdef double size, largest = 0
    with Arena() as arena:
        moved = arena.doubles(n)
        spare = arena.doubles(n)
        for t in range(n):
            moved[count] = size = fabs(values[t + 1] - values[t] - drift)
            count += size > rounding * max(fabs(values[t + 1]), fabs(values[t]))
            largest = max(size, largest)
        return middle(moved, spare, count) if count else largest


def block_weights(const double[:] diffs, Py_ssize_t n_blocks):
    """The inverse of each block's size at two thirds, relative to the smallest of those.

    The last block's serves the dates that are left over. If some block hardly moves, all are 1.
    """
    if not 0 < n_blocks <= diffs.shape[0]:
        raise ValueError("There must be from one block to one for each difference.")
    cdef Arena arena
    cdef Py_ssize_t b, t, n = diffs.shape[0], rows = n // n_blocks
    cdef double* work
    cdef double* scales
    cdef double smallest = INFINITY, largest = 0
    weights = np.empty(n)
    cdef double[::1] out = weights
    with Arena() as arena:
        work = arena.doubles(rows)
        scales = arena.doubles(n_blocks)
        for b in range(n_blocks):
            for t in range(rows):
                work[t] = fabs(diffs[b * rows + t])
            scales[b] = select(work, rows, 2 * rows // 3)
            smallest, largest = min(scales[b], smallest), max(scales[b], largest)
        for b in range(n_blocks):
            scales[b] = smallest / scales[b] if smallest > 1e-6 * largest else 1
            for t in range(b * rows, n if b == n_blocks - 1 else (b + 1) * rows):
                out[t] = scales[b]
        return weights


def centre_and_scale(const double[:] values, int n_terms):
    """Return (origin, drift, scale). A median is one of the values, so subtracting it is exact."""
    cdef Arena arena
    cdef Py_ssize_t t, n = values.shape[0]
    cdef double* work
    cdef double origin = 0, drift = 0, largest = 0
    cdef int exponent
    cdef void* released
    with Arena() as arena:
        work = arena.doubles(n)
        released = release_if_long(n)
        if n_terms > 1:
            for t in range(n - 1):
                work[t] = values[t + 1] - values[t]
            drift = select(work, n - 1, (n - 1) // 2)
        if n_terms > 0:
            for t in range(n):
                work[t] = values[t] - drift * t
            origin = select(work, n, n // 2)
        for t in range(n - 1):
            largest = max(fabs(values[t + 1] - values[t] - drift), largest)
        reacquire(released)
        frexp(largest, &exponent)
        return origin, drift, ldexp(1, exponent)


def extremes(const double[:] values):
    """Return the lowest, highest and third highest difference, and the largest absolute value."""
    cdef double step = values[1] - values[0], size = fabs(values[0]), lowest = step
    cdef double first = -1e308, second = first, third = first
    cdef Py_ssize_t t
    cdef void* released = release_if_long(values.shape[0])
    for t in range(1, values.shape[0]):
        step = values[t] - values[t - 1]
        lowest, size = min(step, lowest), max(fabs(values[t]), size)
        third = max(third, min(second, step))
        second = max(second, min(first, step))
        first = max(first, step)
    reacquire(released)
    return lowest, first, third, size


def recurs(const double[:] values, int most, double rounding):
    """Whether each difference follows, to within rounding, from at most this many before it."""
    cdef Arena arena
    cdef Py_ssize_t t, j, n = values.shape[0] - 1, order = min(most, n // 4), rows = n - order
    cdef double* sizes
    cdef double* basis
    cdef double largest = 0, size = fabs(values[n]), noise
    with Arena() as arena:
        sizes = arena.doubles(n)
        basis = arena.doubles((order + 1) * rows)
        for t in range(n):
            sizes[t] = fabs(values[t + 1] - values[t])
            largest, size = max(sizes[t], largest), max(fabs(values[t]), size)
        noise = 4 * rounding * size + 1e-12 * largest
        # Flat stretches, or a few values that dwarf the rest, would pass for a recursion.
        if select(sizes, n, n // 4) <= 1e3 * noise:
            return False
        for j in range(order + 1):
            for t in range(rows):
                basis[j * rows + t] = (values[j + t + 1] - values[j + t]) / largest
            if append_to_basis(basis, j, rows, NULL) <= noise / largest * sqrt(rows):
                return True
        return False


def gls_projector(const double[::1] weights, int n_terms, double root):
    """The two rows that give a trend's start and slope, from weighted quasi-differences."""
    cdef Py_ssize_t t, n = weights.shape[0]
    cdef double[:, ::1] out = np.zeros((2, n))
    cdef double one, time, ones = weights[0], cross = 0, times = 0, centre, start, slope
    for t in range(1, n):
        one, time = 1 - root, t - root * (t - 1)
        ones += weights[t] * one * one
        cross += weights[t] * one * time
    centre = cross / ones
    for t in range(n):
        time = t - root * (t - 1) - centre * (1 - root) if t else -centre
        times += weights[t] * time * time
    for t in range(n):
        one = 1 - root if t else 1
        time = t - root * (t - 1) - centre * one if t else -centre
        slope = weights[t] * time / times if n_terms > 1 else 0
        start = weights[t] * one / ones - centre * slope
        out[0, t], out[1, t] = start, slope
        if t:
            out[0, t - 1] -= root * start
            out[1, t - 1] -= root * slope
    return out.base


def line_ratios(const double[:] values, const double[::1] times=None):
    """The t ratios of the values' mean and of their slope, as if they were white noise."""
    cdef Py_ssize_t t, n = values.shape[0]
    cdef double size = 0, mean = 0, middle = 0, squares = 0, cross = 0, spread = 0, value, time
    if times is not None and times.shape[0] != n:
        raise ValueError("Each value needs a time.")
    for t in range(n):
        size, mean = max(fabs(values[t]), size), mean + values[t]
        middle += t if times is None else times[t]
    mean, middle, size = mean / n, middle / n, 1 / size
    for t in range(n):
        value, time = (values[t] - mean) * size, (t if times is None else times[t]) - middle
        squares, cross, spread = squares + value * value, cross + value * time, spread + time * time
    return mean * size * n / sqrt(squares), cross * sqrt(n / (squares * spread))
