"""The empirical likelihood ratio that estimating equations have mean zero (Owen 2001).

The ratio is the maximum over a multiplier m of 2 sum(log(1 + m @ scores)). That function is
concave, so Newton's method with a line search finds it.
"""

from libc.math cimport INFINITY, log1p
from libc.string cimport memcpy

import numpy as np

from ..support.arena cimport Arena
from ..support.linalg cimport cholesky, short_dot, solve_lower, solve_upper
from ..vector.ops cimport VectorOps, vector_ops

cdef double DEPENDENT = 1e-13

cdef enum:
    # Far from the maximum each step about doubles the multiplier, so this spans all doubles.
    MAX_STEPS = 1100
    MAX_HALVINGS = 60


cdef struct Dual:
    # Maximises sum log(1 + tilt), where tilt = multiplier @ scores.
    const VectorOps* ops
    const double* scores
    int n_equations
    int n
    double* multiplier
    double* tilt
    double* direction
    double* change  # of the tilt, along the direction
    double* scaled
    double* hessian


cdef double newton_direction(Dual* dual) noexcept nogil:
    """Set the direction and the change; return the squared Newton decrement."""
    cdef int i, j, m = dual.n_equations
    cdef size_t t, n = dual.n
    cdef double decrement
    for t in range(n):
        dual.change[t] = 1 / (1 + dual.tilt[t])
    for i in range(m):
        dual.ops.multiply(dual.scaled + i * n, dual.scores + i * n, dual.change, n)
        dual.direction[i] = dual.ops.dot(dual.scores + i * n, dual.change, n)
        for j in range(i + 1):
            dual.hessian[i * m + j] = dual.ops.dot(dual.scaled + i * n, dual.scaled + j * n, n)
    cholesky(dual.hessian, m, DEPENDENT)
    solve_lower(dual.hessian, m, dual.direction)
    decrement = short_dot(dual.direction, dual.direction, m)
    solve_upper(dual.hessian, m, dual.direction)
    for t in range(n):
        dual.change[t] = 0
    for i in range(m):
        dual.ops.add_multiple(dual.change, dual.direction[i], dual.scores + i * n, n)
    return decrement


cdef double objective(const Dual* dual, double step) noexcept nogil:
    cdef double tilt, total = 0
    cdef int t
    for t in range(dual.n):
        tilt = dual.tilt[t] + step * dual.change[t]
        if not tilt > -1:
            return -INFINITY
        total += log1p(tilt)
    return total


cdef bint is_unbounded(const Dual* dual) noexcept nogil:
    """True if the multiplier has all scores on one side, to within rounding."""
    cdef double least = 0, greatest = 0
    cdef int t
    for t in range(dual.n):
        least, greatest = min(dual.tilt[t], least), max(dual.tilt[t], greatest)
    return (least == 0 and greatest > 0) or (dual.n_equations > 1 and greatest > 1e12)


cdef double maximise(Dual* dual) noexcept nogil:
    cdef double decrement, step, value = 0
    cdef int _, _halving
    for _ in range(MAX_STEPS):
        decrement = newton_direction(dual)
        step = 1
        # The objective is self-concordant: below this decrement a full step is safe.
        if decrement > 0.1:
            value = objective(dual, 0)
            for _halving in range(MAX_HALVINGS):
                if objective(dual, step) >= value + step * decrement / 10:
                    break
                step /= 2
        dual.ops.add_multiple(dual.tilt, step, dual.change, dual.n)
        dual.ops.add_multiple(dual.multiplier, step, dual.direction, dual.n_equations)
        if decrement < 1e-14:
            return objective(dual, 0)
        if is_unbounded(dual):
            break
    return INFINITY


def likelihood_ratio(const double[:, ::1] scores):
    """Return (-2 log ratio, multiplier) for bounded scores, one equation per row.

    The ratio is infinite when zero is not inside the scores' convex hull.
    """
    cdef Arena arena
    cdef size_t m = scores.shape[0], n = scores.shape[1]
    cdef double[::1] multiplier = np.empty(m)
    cdef double value
    cdef Dual dual
    with Arena() as arena:
        dual = Dual(
            ops=vector_ops(),
            scores=&scores[0, 0],
            n_equations=m,
            n=n,
            multiplier=arena.doubles(m),
            tilt=arena.doubles(n),
            direction=arena.doubles(m),
            change=arena.doubles(n),
            scaled=arena.doubles(m * n),
            hessian=arena.doubles(m * m),
        )
        with nogil:
            value = maximise(&dual)
            memcpy(&multiplier[0], dual.multiplier, m * sizeof(double))
        return max(2 * value, 0.0), multiplier.base
