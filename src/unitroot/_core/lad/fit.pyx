"""One LAD regression on data of any scale.

This is the simplex's door from Python. It centres and scales the columns, so that the solver's
tolerances hold, finds a start from subsamples if the data are long, and turns the answer back into
the caller's units.
"""

from libc.math cimport fabs, frexp, isfinite, ldexp

import numpy as np

from ..support.arena cimport Arena
from ..support.listener cimport Listener
from ..replicates.kernel cimport FAILED, Status
from ..support.selection cimport rough_median
from .simplex cimport simplex_solve
from .workspace cimport Simplex, must_stop, simplex_init, simplex_load

cdef enum:
    THINNING = 16
    PILOT_ROWS_PER_COLUMN = 30
    CELLS_TO_LISTEN = 1_000_000  # a smaller fit ends before anyone reaches for Ctrl-C


cdef bint interrupted(void* listener) noexcept nogil:
    return (<Listener> listener).must_stop(0)


cdef bint normalise(
    double* values, int n, bint centre, double* origin, double* scale
) noexcept nogil:
    """Centre, and scale by a power of two so that no square overflows. False if not finite."""
    cdef double largest = 0, shift = rough_median(values, n, False) if centre else 0, factor
    cdef int i, exponent, overflows = 0
    for i in range(n):
        values[i] -= shift
        largest = max(fabs(values[i]), largest)
        overflows += not isfinite(values[i])
    frexp(largest, &exponent)
    factor = ldexp(1, min(-exponent, 1000))
    for i in range(n):
        values[i] *= factor
    origin[0], scale[0] = shift, factor
    return overflows == 0


cdef void pilot(
    Simplex* simplex, const double** columns, int k, const double* weights, double* mask, int n
) noexcept nogil:
    """Find a start from ever finer subsamples, which spares the long first steps on all rows."""
    cdef long long i, spacing = 1
    while n // (spacing * THINNING) >= PILOT_ROWS_PER_COLUMN * k:
        spacing *= THINNING
    while spacing > 1:
        i = 0
        while i < n:
            mask[i] = weights[i] if weights != NULL else 1
            i += spacing
        simplex_load(simplex, columns, k, columns[k], mask, n)
        simplex_solve(simplex)
        spacing //= THINNING


def fit_lad(
    const double[:, :] design,
    const double[:] response,
    const double[::1] weights=None,
    bint intercept=False,
    const double[::1] start=None,
):
    """Minimise sum(weights * |response - design @ coef|); return (status, coef, rank).

    With `intercept`, that term comes first in `coef` and `start`. Data that are not finite fail.
    """
    cdef int n = design.shape[0], k = design.shape[1] + intercept, i, c
    cdef Arena arena
    cdef const double** columns
    cdef double* table  # the columns, then the response
    cdef double* origin
    cdef double* scale
    cdef double* mask
    cdef const double* weight = &weights[0] if weights is not None else NULL
    cdef double* column
    cdef double[::1] coef = np.zeros(k)
    cdef bint warm = start is not None, finite = True
    cdef Status status = FAILED
    cdef Simplex simplex
    cdef Listener listener = Listener()
    with Arena() as arena:
        columns = <const double**> arena.take(k + 1, sizeof(double*))
        table = arena.doubles(<size_t> n * (k + 1))
        origin = arena.doubles(k + 1)
        scale = arena.doubles(k + 1)
        mask = arena.doubles(n)
        simplex_init(&simplex, arena, n, k)
        simplex.rank = 0
        if <size_t> max(n, k) * k >= CELLS_TO_LISTEN or k > 200:
            simplex.interrupted, simplex.listener = interrupted, <void*> listener

        with nogil:
            for c in range(k + 1):
                if must_stop(&simplex):
                    finite = False
                    break
                columns[c] = column = table + <size_t> c * n
                if c == k:
                    for i in range(n):
                        column[i] = response[i]
                elif c < intercept:
                    for i in range(n):
                        column[i] = 1
                else:
                    for i in range(n):
                        column[i] = design[i, c - intercept]
                finite &= normalise(column, n, intercept and c > 0, origin + c, scale + c)

            if finite:
                if warm:
                    for c in range(k):
                        simplex.coef[c] = start[c] * scale[k] / scale[c]
                        simplex.coef[0] += start[c] * origin[c] * scale[k] / scale[0]
                    simplex.coef[0] -= origin[k] * scale[k] / scale[0]
                elif k > 0:
                    pilot(&simplex, columns, k, weight, mask, n)
                simplex_load(&simplex, columns, k, columns[k], weight, n)
                status = simplex_solve(&simplex)
                for c in range(k):
                    coef[c] = simplex.coef[c] * scale[c] / scale[k]
                if intercept:
                    coef[0] += origin[k]
                    for c in range(1, k):
                        coef[0] -= coef[c] * origin[c]
        listener.raise_error()
        return status, coef.base, simplex.rank
