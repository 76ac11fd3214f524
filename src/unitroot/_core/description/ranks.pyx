"""Summaries by rank. NumPy sorts, and one pass here does the rest."""

from libc.math cimport INFINITY, fabs, sqrt

import numpy as np

from ..support.arena cimport Arena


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
    cdef Arena arena = Arena()
    cdef Py_ssize_t i, n = values.shape[0]
    cdef double* ranks = arena.doubles(n)
    cdef double rank = 0, mean = 0, squares = 0, total = 0, largest = 0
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


def smallest_ranks(const double[:, :] values, shares, double tie):
    """Each row's smallest rank among all rows, measured against that column's share.

    A value ranks above those that exceed it by no more than the relative `tie`.
    """
    cdef const Py_ssize_t[::1] order
    cdef Py_ssize_t i, j, reached, n = values.shape[0]
    cdef double[::1] smallest = np.full(n, INFINITY)
    cdef double bound, share
    for j in range(values.shape[1]):
        order, share, reached = np.asarray(values[:, j]).argsort(), shares[j], 0
        for i in range(n):
            bound = values[order[i], j] + tie * fabs(values[order[i], j])
            while reached < n and values[order[reached], j] <= bound:
                reached += 1
            smallest[order[i]] = min(reached / (share * n), smallest[order[i]])
    return smallest.base


def kth_largest(const double[:, :] values, Py_ssize_t k):
    """That of each column, in one pass along the rows, with a heap of the largest so far."""
    cdef Py_ssize_t i, j, at, child, width = values.shape[1]
    if not 0 < k <= values.shape[0]:
        raise ValueError("k must be from 1 to the number of rows.")
    cdef double[:, ::1] heaps = np.full((width, k + 1), -INFINITY)
    cdef double[::1] least = np.full(width, -INFINITY)
    cdef double* heap
    cdef double value
    with nogil:
        for j in range(width):
            heaps[j, k] = INFINITY  # so that a last child needs no test for its sibling
        for i in range(values.shape[0]):
            for j in range(width):
                value = values[i, j]
                if not value > least[j]:
                    continue
                heap, at, child = &heaps[j, 0], 0, 1
                while child < k:
                    child += heap[child + 1] < heap[child]
                    if heap[child] >= value:
                        break
                    heap[at] = heap[child]
                    at, child = child, 2 * child + 1
                heap[at] = value
                least[j] = heap[0]
    return least.base
