"""Whether an autoregression is stable, without finding its roots.

A null model must not explode, and a fitted model that does is not called stationary. Both questions
come up for every series, and an eigenvalue solver would cost more than the fit.
"""

from ..support.arena cimport Arena


def roots_within(const double[:] ar, double radius):
    """Whether every root's modulus is below `radius`.

    That holds if, once the roots are divided by it, all partial autocorrelations lie inside
    (-1, 1). The Levinson recursion, run backwards, gives those.
    """
    cdef Arena arena
    cdef Py_ssize_t j, order, p = ar.shape[0]
    cdef double* now
    cdef double* lower
    cdef double partial, scale = 1
    with Arena() as arena:
        now = arena.doubles(p)
        lower = arena.doubles(p)
        for j in range(p):
            scale /= radius
            now[j] = ar[j] * scale
        for order in range(p - 1, -1, -1):
            partial = now[order]
            if not -1 < partial < 1:
                return False
            for j in range(order):
                lower[j] = (now[j] + partial * now[order - 1 - j]) / ((1 - partial) * (1 + partial))
            now, lower = lower, now
        return True
