"""The restricted likelihood over a grid of spectra. Here the lanes hold moving averages.

`_models/description/spectrum.py` derives the formula. `Moments` makes the one pass over the
frequencies that each moving average needs, after which any pair of autoregressive roots costs a few
multiplications.
"""

from libc.float cimport DBL_EPSILON, DBL_MIN

import numpy as np

from ..support.arena cimport Arena
from ..support.gil cimport reacquire, release_if_long
from ..vector.lanes cimport LANES, Lanes, cell, check_lanes, larger, logarithm, new_lanes, splat
from ..vector.ops cimport vectorised

check_lanes(__name__)

cdef enum:
    MOMENTS = 9  # three products, each times 1, u and u^2


cdef struct Grid "Grid":
    const double* quadratics  # three for each pair of roots
    const Lanes* moments
    const double* determinants
    double* out
    int n_pairs, n_thetas, n_vectors
    double df
    bint trending


cdef inline void sum_moments "sum_moments"(
    const double* u, const double* products, Py_ssize_t n, const Lanes* thetas, Lanes* sums
) noexcept nogil:
    cdef Lanes[MOMENTS] own
    cdef Lanes theta = thetas[0]
    cdef Lanes gap = (1.0 - theta) * (1.0 - theta), weight, term
    cdef Py_ssize_t j, c
    for c in range(MOMENTS):
        own[c] = splat(0)
    for j in range(n):
        weight = splat(1) / (gap + theta * u[j])
        for c in range(3):
            term = weight * products[c * n + j]
            own[3 * c] = own[3 * c] + term
            own[3 * c + 1] = own[3 * c + 1] + term * u[j]
            own[3 * c + 2] = own[3 * c + 2] + term * (u[j] * u[j])
    for c in range(MOMENTS):
        sums[c] = own[c]


cdef inline Lanes combined(const double* quadratic, const Lanes* moments) noexcept nogil:
    return quadratic[0] * moments[0] + quadratic[1] * moments[1] + quadratic[2] * moments[2]


cdef inline void score "score"(Grid* g) noexcept nogil:
    cdef const double* quadratic
    cdef const Lanes* moments
    cdef Lanes squares, cross, trend, logs
    cdef Py_ssize_t pair, v, lane, at
    for pair in range(g.n_pairs):
        quadratic = g.quadratics + 3 * pair
        for v in range(g.n_vectors):
            moments = g.moments + MOMENTS * v
            squares = larger(combined(quadratic, moments), splat(DBL_MIN / DBL_EPSILON))
            if g.trending:
                cross, trend = combined(quadratic, moments + 3), combined(quadratic, moments + 6)
                squares = larger(squares - cross * cross / trend, 8 * DBL_EPSILON * squares)
                logs = logarithm(trend) + (g.df - 1) * logarithm(squares)
            else:
                logs = g.df * logarithm(squares)
            at = pair * g.n_thetas + v * LANES
            for lane in range(min(g.n_thetas - v * LANES, <Py_ssize_t> LANES)):
                g.out[at + lane] = -0.5 * (g.determinants[at + lane] + (<double*> &logs)[lane])


cdef extern from *:
    """
    VECTORISE_5(sum_moments, const double*, const double*, Py_ssize_t, const lanes_t*, lanes_t*)
    VECTORISE_1(score, struct Grid*)
    """


cdef class Moments:
    """The sums of each of three products times 1, u and u^2, over each moving average's factor."""

    cdef Arena arena
    cdef Lanes* sums
    cdef int n_thetas, n_vectors

    def __init__(self, const double[::1] u, const double[:, ::1] products, const double[:] thetas):
        cdef Py_ssize_t v, n = u.shape[0]
        if products.shape[0] != 3 or products.shape[1] != n:
            raise ValueError("There must be three products at each frequency.")
        self.arena, self.n_thetas = Arena(), thetas.shape[0]
        self.n_vectors = (self.n_thetas + LANES - 1) // LANES
        self.sums = new_lanes(self.arena, MOMENTS * self.n_vectors)
        cdef Lanes* sums = self.sums
        cdef Lanes* vectors = new_lanes(self.arena, self.n_vectors)
        for v in range(self.n_thetas):
            cell(vectors, v // LANES, v % LANES)[0] = thetas[v]
        cdef void* released = release_if_long(n)
        for v in range(self.n_vectors):
            vectorised(sum_moments(&u[0], &products[0, 0], n, vectors + v, sums + MOMENTS * v))
        reacquire(released)
        self.arena.check()

    def weighted_sums(self, const double[::1] quadratic, int theta):
        """Each product's sum over the spectrum of one pair of roots and one moving average."""
        if quadratic.shape[0] != 3 or not 0 <= theta < self.n_thetas:
            raise ValueError("There must be a quadratic, and a moving average of the grid.")
        cdef const Lanes* moments = self.sums + MOMENTS * (theta // LANES)
        cdef Lanes[3] sums
        cdef int c, lane = theta % LANES
        for c in range(3):
            sums[c] = combined(&quadratic[0], moments + 3 * c)
        return cell(sums, 0, lane)[0], cell(sums, 1, lane)[0], cell(sums, 2, lane)[0]

    def log_likelihoods(
        self, const double[:, ::1] quadratics, const double[:, ::1] determinants, double df,
        bint trending,
    ):
        """For each pair of roots (row) and moving average."""
        cdef int n_pairs = quadratics.shape[0]
        cdef double[:, ::1] out = np.empty((n_pairs, self.n_thetas))
        if (quadratics.shape[1], determinants.shape[0], determinants.shape[1]) != (
            3, n_pairs, self.n_thetas
        ):
            raise ValueError("Each spectrum needs its quadratic and its determinant.")
        cdef Grid grid = Grid(
            &quadratics[0, 0], self.sums, &determinants[0, 0], &out[0, 0],
            n_pairs, self.n_thetas, self.n_vectors, df, trending,
        )
        vectorised(score(&grid))
        return out.base
