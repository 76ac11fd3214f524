"""Summaries by rank. NumPy sorts, and one pass here does the rest.

Ranks serve where heavy tails would wreck a mean or a variance, and where statistics on different
scales must be combined into one test. The counts behind p-values and critical values are here too.
"""

from libc.math cimport INFINITY, fabs, sqrt

import numpy as np

from ..support.arena cimport Arena
from .differences cimport select


def centred_ranks(const double[:] values):
    """With a mean of zero; ties share theirs."""
    cdef const Py_ssize_t[::1] order = np.asarray(values).argsort()
    cdef Py_ssize_t i, first = 0, stop = 0, n = values.shape[0]
    cdef double[::1] ranks = np.empty(n)
    for i in range(n):
        if i == stop:
            first, stop = i, i + 1
            while stop < n and values[order[stop]] == values[order[i]]:
                stop += 1
        ranks[order[i]] = (first + stop - n) / 2.0
    return ranks.base


def rank_excursion(const double[:] values):
    """The largest partial sum of the centred ranks, over its standard deviation at the end.

    Here ties take their lowest rank.
    """
    cdef const Py_ssize_t[::1] order = np.asarray(values).argsort()
    cdef Arena arena
    cdef Py_ssize_t i, n = values.shape[0]
    cdef double* ranks
    cdef double rank = 0, mean = 0, squares = 0, total = 0, largest = 0
    with Arena() as arena:
        ranks = arena.doubles(n)
        for i in range(n):
            if i and values[order[i]] > values[order[i - 1]]:
                rank = i
            ranks[order[i]] = rank
            mean += rank / n
        for i in range(n):
            total += ranks[i] - mean
            squares += (ranks[i] - mean) * (ranks[i] - mean)
            largest = max(fabs(total), largest)
        return largest / sqrt(squares) if squares > 0 else 0.0


def smallest_ranks(const double[:, ::1] by_statistic, shares, double tie):
    """Each column's smallest rank among all columns, measured against that row's share.

    A value ranks above those that exceed it by no more than the relative `tie`.
    """
    cdef const Py_ssize_t[:, ::1] orders = np.asarray(by_statistic).argsort()
    cdef Py_ssize_t i, j, reached, n = by_statistic.shape[1]
    cdef const Py_ssize_t* order
    cdef const double* values
    cdef double bound, share
    smallest = np.empty(n)
    cdef double[::1] out = smallest
    if len(shares) != by_statistic.shape[0]:
        raise ValueError("Each statistic needs a share.")
    out[:] = INFINITY
    for j in range(by_statistic.shape[0]):
        values, order, share, reached = &by_statistic[j, 0], &orders[j, 0], shares[j], 0
        for i in range(n):
            bound = values[order[i]] + tie * fabs(values[order[i]])
            while reached < n and values[order[reached]] <= bound:
                reached += 1
            out[order[i]] = min(reached / (share * n), out[order[i]])
    return smallest


def count_beyond(const double[:] values, double low, double high):
    """How many values are at most `high`, and how many at least `low`."""
    cdef Py_ssize_t i, below = 0, above = 0
    for i in range(values.shape[0]):
        below += values[i] <= high
        above += values[i] >= low
    return below, above


def critical_order_statistics(const double[:] replicates, list ranks, double sign, double tie):
    """The critical values that go with the p-value (1 + replicates as extreme) / (1 + B).

    Each is the replicate of that rank, counted from 1 and from the left if `sign` is 1. It is moved
    outward by the relative `tie`, so a statistic lies beyond it just if its p-value is that small.
    """
    cdef Arena arena
    cdef Py_ssize_t i, rank, n = replicates.shape[0]
    cdef double* work
    cdef double value
    found = []
    with Arena() as arena:
        work = arena.doubles(n)
        for rank in ranks:
            if not 0 <= rank <= n:
                raise ValueError("A rank must be from 0 to the number of replicates.")
            for i in range(n):
                work[i] = sign * replicates[i]
            value = select(work, n, rank - 1) if rank else -INFINITY
            found.append(sign * value * (1 + tie if value < 0 else 1 - tie))
        return found


def smallest_scaled(const double[:, ::1] values, Py_ssize_t rank, double least):
    """Each row's smallest value, once each column is divided by the size of its value of this rank.

    Those sizes, which are at least `least`, come second.
    """
    if not (values.shape[1] and 0 <= rank < values.shape[0]):
        raise ValueError("There must be a column, and a row of this rank.")
    cdef Arena arena
    cdef Py_ssize_t i, j, n = values.shape[0]
    cdef double* work
    cdef double size
    smallest, sizes = np.empty(n), []
    cdef double[::1] out = smallest
    with Arena() as arena:
        work = arena.doubles(n)
        for j in range(values.shape[1]):
            for i in range(n):
                work[i] = values[i, j]
            size = max(fabs(select(work, n, rank)), least)
            for i in range(n):
                out[i] = min(values[i, j] / size, out[i]) if j else values[i, j] / size
            sizes.append(size)
        return smallest, sizes


def kth_largest(const double[:, :] values, Py_ssize_t k):
    """That of each column, in one pass along the rows, with a heap of the largest so far."""
    cdef Arena arena
    cdef Py_ssize_t i, j, at, child, width = values.shape[1]
    if not 0 < k <= values.shape[0]:
        raise ValueError("k must be from 1 to the number of rows.")
    cdef double* heaps
    cdef double[::1] least = np.full(width, -INFINITY)
    cdef double* heap
    cdef double value
    with Arena() as arena:
        heaps = arena.doubles(width * (k + 1))
        with nogil:
            for j in range(width):
                heap = heaps + j * (k + 1)
                for at in range(k):
                    heap[at] = -INFINITY
                heap[k] = INFINITY  # so that a last child needs no test for its sibling
            for i in range(values.shape[0]):
                for j in range(width):
                    value = values[i, j]
                    if not value > least[j]:
                        continue
                    heap, at, child = heaps + j * (k + 1), 0, 1
                    while child < k:
                        child += heap[child + 1] < heap[child]
                        if heap[child] >= value:
                            break
                        heap[at] = heap[child]
                        at, child = child, 2 * child + 1
                    heap[at] = value
                    least[j] = heap[0]
        return least.base
