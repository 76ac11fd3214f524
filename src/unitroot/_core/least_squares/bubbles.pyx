"""The ADF t ratio on every window, of Phillips, Shi and Yu (2015).

A window's levels are measured from its own fixed end, so its sums stay accurate however far the
series has travelled. Each sum of squares keeps a trace of the mean that it loses, so that a flat
window has a t ratio of zero and not of rounding over rounding.
"""

from libc.math cimport INFINITY

import numpy as np

from ..replicates.statistic cimport FIXED, Statistic
from ..support.listener cimport Listener
from ..vector.lanes cimport Lanes, check_lanes, if_less, larger, magnitude, new_lanes, root, splat
from ..vector.ops cimport vectorised

check_lanes(__name__)

cdef double TRACE = 1e-12
cdef double TINY = 1e-300
cdef double WORK_BETWEEN_CHECKS = 5e7  # about a twentieth of a second


cdef struct Work "Work":
    int n, min_rows
    int first  # the first date at which a window ends
    bint fixed_start
    void* listener
    double* inverses  # of each count of rows
    double* spare  # degrees of freedom, by count of rows
    Lanes* diffs
    Lanes* squares  # of the differences
    Lanes* path  # for each last row, the largest t |t| of the windows that end there
    Lanes* row
    Lanes* sums
    Lanes* gram
    Lanes* swept


cdef inline Lanes largest_without_lags(Work* w, const Lanes* y, int last) noexcept nogil:
    """The sums of the differences, and of their products with the level, telescope."""
    cdef const Lanes* squares = w.squares
    cdef const double* inverses = w.inverses
    cdef const double* spare = w.spare
    cdef Lanes anchor = y[last], best = splat(-INFINITY), tiny = splat(TINY)
    cdef Lanes sx = splat(0), sxx = splat(0), sdd = tiny, x, xx, mean, cxx, cxd, cdd
    cdef Py_ssize_t rows
    for rows in range(1, w.min_rows):
        x = y[last - rows] - anchor
        sx, sxx, sdd = sx + x, sxx + x * x, sdd + squares[last - rows + 1]
    for rows in range(w.min_rows, last + 1):
        x = y[last - rows] - anchor
        xx = x * x
        sx, sxx, sdd = sx + x, sxx + xx, sdd + squares[last - rows + 1]
        mean = sx * inverses[rows]
        cxx, cdd = sxx - mean * sx, sdd - xx * inverses[rows]
        cxd = mean * x - 0.5 * (xx + sdd)
        best = larger(spare[rows] * cxd * magnitude(cxd) / magnitude(cxx * cdd - cxd * cxd), best)
    return best


cdef inline void clear(Work* w, int size) noexcept nogil:
    cdef int i, j
    for i in range(size):
        w.sums[i] = splat(0)
        for j in range(i + 1):
            w.gram[i * size + j] = splat(TINY * (i == j))


cdef inline void add_row(Work* w, const Lanes* y, int t, Lanes anchor, int size) noexcept nogil:
    """The columns are the lags, the level and the difference."""
    cdef int i, j
    for j in range(size - 2):
        w.row[j] = w.diffs[t - j - 1]
    w.row[size - 2], w.row[size - 1] = y[t - 1] - anchor, w.diffs[t]
    for i in range(size):
        w.sums[i] = w.sums[i] + w.row[i]
        for j in range(i + 1):
            w.gram[i * size + j] = w.gram[i * size + j] + w.row[i] * w.row[j]


cdef inline Lanes signed_square(Work* w, int rows, int size) noexcept nogil:
    """t |t| of the rows added so far, by sweeping out the mean and then each lag."""
    cdef Lanes* m = w.swept
    cdef Lanes share, cxx, cxd, cdd
    cdef int i, j, c
    for i in range(size):
        share = w.sums[i] * w.inverses[rows]
        for j in range(i + 1):
            m[i * size + j] = w.gram[i * size + j] - share * w.sums[j]
    for c in range(size - 2):
        cxx = splat(1 - TRACE) / m[c * size + c]
        for i in range(c + 1, size):
            share = m[i * size + c] * cxx
            for j in range(c + 1, i + 1):
                m[i * size + j] = m[i * size + j] - share * m[j * size + c]
    cxx, cxd, cdd = m[(size - 2) * (size + 1)], m[size * size - 2], m[size * size - 1]
    return w.spare[rows] * cxd * magnitude(cxd) / magnitude(cxx * cdd - cxd * cxd)


cdef inline void scan_windows(Work* w, const Lanes* y, int lags) noexcept nogil:
    cdef int t, last, size = lags + 2
    cdef Lanes best
    cdef double unchecked = 0
    if w.fixed_start:
        clear(w, size)
        for t in range(lags + 1, w.n):
            add_row(w, y, t, y[lags], size)
            if t >= w.first:
                w.path[t] = larger(signed_square(w, t - lags, size), splat(-INFINITY))
        return
    for last in range(w.first, w.n):
        unchecked += <double> last * size * size * (1 + size / 3.0)
        if unchecked > WORK_BETWEEN_CHECKS:
            unchecked = 0
            if (<Listener> w.listener).must_stop((<double> last / w.n) ** 2):
                return
        if lags == 0:
            w.path[last] = largest_without_lags(w, y, last)
            continue
        clear(w, size)
        best = splat(-INFINITY)
        for t in range(last, lags, -1):
            add_row(w, y, t, y[last - 1], size)
            if last - t + 1 >= w.min_rows:
                best = larger(signed_square(w, last - t + 1, size), best)
        w.path[last] = best


cdef inline void compute "compute"(
    Work* w, const Lanes* series, int lags, Lanes* out
) noexcept nogil:
    cdef Lanes best = splat(-INFINITY), size
    cdef int t
    for t in range(1, w.n):
        w.diffs[t] = series[t] - series[t - 1]
        w.squares[t] = w.diffs[t] * w.diffs[t]
    if lags == 1:  # at a known width the small loops unroll
        scan_windows(w, series, 1)
    else:
        scan_windows(w, series, lags)
    for t in range(w.first, w.n):
        size = root(magnitude(w.path[t]))
        w.path[t] = if_less(w.path[t], splat(0), -size, size)
        best = larger(w.path[t], best)
    out[0] = best


cdef extern from *:
    "VECTORISE_4(compute, struct Work*, const lanes_t*, int, lanes_t*)"


cdef class BubbleStatistic(Statistic):
    """The largest t ratio, and then for each of the `marks` that of the windows that end there.

    A window has at least `min_rows` rows in its regression, and ends at `first` or later.
    """

    cdef Work work
    cdef const int[::1] marks

    def __init__(self, int n, int min_rows, int lags, bint fixed_start, marks, int first=0):
        cdef Work* w = &self.work
        cdef int rows, size = lags + 2
        super().__init__(n, 1 + len(marks), FIXED, lags)
        w.n, w.min_rows, w.fixed_start = n, min_rows, fixed_start
        w.first, w.listener = max(first, lags + min_rows), <void*> self.listener
        self.marks = marks = np.array(marks, np.intc)
        if ((marks < w.first) | (marks >= n)).any():
            raise ValueError("A window must end at every mark.")
        w.inverses, w.spare = self.arena.doubles(n), self.arena.doubles(n)
        w.diffs, w.squares = new_lanes(self.arena, n), new_lanes(self.arena, n)
        w.path = new_lanes(self.arena, n)
        w.row = new_lanes(self.arena, size)
        w.sums = new_lanes(self.arena, size)
        w.gram, w.swept = new_lanes(self.arena, size * size), new_lanes(self.arena, size * size)
        for rows in range(n):
            w.inverses[rows], w.spare[rows] = (1 - TRACE) / max(rows, 1), rows - size
            w.path[rows] = splat(-INFINITY)

    cdef void compute(self, const Lanes* series, int lags, int count, Lanes* out) noexcept nogil:
        cdef int j
        vectorised(compute(&self.work, series, lags, out))
        for j in range(self.width - 1):
            out[1 + j] = self.work.path[self.marks[j]]
