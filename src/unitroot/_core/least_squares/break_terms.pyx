"""The cross products of a broken trend's terms, for every candidate of one or two dates.

The terms are 1, t, and for each date b, 1{t > b} and (t - b)+, all in quasi-differences. A
term that begins at row s is `head` there and level + slope (t - s) after it, so
every product has a closed form.
"""

from libc.math cimport INFINITY

import numpy as np

from ..support.arena cimport Arena

cdef enum:
    MOST_TERMS = 6


cdef struct Term:
    double start, head, level, slope


cdef inline Term term_of(int index, const int* dates, double root) noexcept nogil:
    cdef double start = 0 if index < 2 else dates[index // 2 - 1] + 1, c = 1 - root
    if index % 2 == 0:
        return Term(start, 1, c, 0)
    return Term(start, 0, root, c) if index == 1 else Term(start, 1, 1, c)


cdef inline double product(Term early, Term late, int n) noexcept nogil:
    cdef double m = n - 1 - late.start
    cdef double level = early.level + early.slope * (late.start - early.start)
    return (
        (early.head if early.start == late.start else level) * late.head
        + m * level * late.level
        + m * (m + 1) / 2 * (level * late.slope + early.slope * late.level)
        + m * (m + 1) * (2 * m + 1) / 6 * early.slope * late.slope
    )


cdef void invert(
    const int* dates, const int[::1] terms, int n, double root, double* out
) noexcept nogil:
    """The inverse of these terms' cross products, by sweeping out each in turn."""
    cdef Term[MOST_TERMS] own
    cdef int i, j, k, size = terms.shape[0]
    cdef double inverse, share
    for i in range(size):
        own[i] = term_of(terms[i], dates, root)
        for j in range(i + 1):
            out[i * size + j] = out[j * size + i] = product(own[j], own[i], n)
    for k in range(size):
        inverse, out[k * size + k] = 1 / out[k * size + k], 1
        for j in range(size):
            out[k * size + j] *= inverse
        for i in range(size):
            if i != k:
                share, out[i * size + k] = out[i * size + k], 0
                for j in range(size):
                    out[i * size + j] -= share * out[k * size + j]


cdef int check(const int[:, ::1] candidates, const int[::1] terms, int n) except -1:
    cdef int size = 2 + 2 * candidates.shape[1]
    if not (terms.shape[0] <= size <= MOST_TERMS and 0 <= np.min(terms) <= np.max(terms) < size):
        raise ValueError("The terms must be those of one or two breaks.")
    if not 0 <= np.min(candidates) <= np.max(candidates) < n - 1:
        raise ValueError("Every break needs a row after it.")
    return 0


def fill_inverses(
    const int[:, ::1] candidates, const int[::1] terms, int n, double root, double[:, :, ::1] out
):
    """Each candidate's inverse, in the rows and columns of the `terms` that are in use."""
    cdef double[MOST_TERMS * MOST_TERMS] inverse
    cdef Py_ssize_t at, i, j, size = terms.shape[0]
    check(candidates, terms, n)
    if (out.shape[0], out.shape[1], out.shape[2]) != (
        candidates.shape[0], 2 + 2 * candidates.shape[1], 2 + 2 * candidates.shape[1]
    ):
        raise ValueError("There must be a matrix of all terms for each candidate.")
    with nogil:
        for at in range(candidates.shape[0]):
            invert(&candidates[at, 0], terms, n, root, inverse)
            for i in range(size):
                for j in range(size):
                    out[at, terms[i], terms[j]] = inverse[i * size + j]


def best_candidate(
    const double[:] y, const int[:, ::1] candidates, const int[::1] terms, const double[::1] roots
):
    """The one whose trend leaves the least sum of squares, at any of the roots."""
    cdef int i, j, t, date, n = y.shape[0], size = terms.shape[0]
    cdef Arena arena
    cdef double* shifts  # products with the shift after each date
    cdef double* ramps
    cdef double[MOST_TERMS * MOST_TERMS] inverse
    cdef double[MOST_TERMS] sums
    cdef double root, quasi, tail, timed, squares, left, lowest = INFINITY
    cdef Py_ssize_t at, r, best = 0
    check(candidates, terms, n)
    with Arena() as arena:
        shifts = arena.doubles(n)
        ramps = arena.doubles(n)
        with nogil:
            for r in range(roots.shape[0]):
                root, tail, timed, squares = roots[r], 0, 0, y[0] * y[0]
                for t in range(n - 1, 0, -1):
                    quasi = y[t] - root * y[t - 1]
                    tail, squares = tail + quasi, squares + quasi * quasi
                    timed += tail
                    shifts[t - 1] = root * quasi + (1 - root) * tail
                    ramps[t - 1] = root * tail + (1 - root) * timed
                for at in range(candidates.shape[0]):
                    invert(&candidates[at, 0], terms, n, root, inverse)
                    left = squares
                    for i in range(size):
                        if terms[i] < 2:
                            sums[i] = ramps[0] if terms[i] else y[0] + (1 - root) * tail
                        else:
                            date = candidates[at, terms[i] // 2 - 1]
                            sums[i] = ramps[date] if terms[i] % 2 else shifts[date]
                        for j in range(i + 1):
                            left -= (1 + (j < i)) * inverse[i * size + j] * sums[i] * sums[j]
                    if left < lowest:
                        lowest, best = left, at
        return best
