"""The profile interval of an ARMA(2, 1)'s slowest root, on a grid that zooms in.

A grid has four sorted axes: slow roots, real second roots, angles and moving averages. Each slow
root goes with each real second root, and then with its own conjugate at each angle. So scores are
arrays by slow root, second root or angle, and moving average. The interval holds the roots whose
best score is within `drop` of the best of all. `_models/description/persistence.py` supplies the
likelihoods.
"""

from libc.math cimport INFINITY, M_PI, isfinite

import numpy as np

from ..support.arena cimport Arena

cdef enum:
    MOST_ZOOMS = 5
    # A grid resolves the interval if this many of its steps in the root, and of its thetas, fit in.
    ROOTS_IN_INTERVAL = 8
    THETAS_IN_INTERVAL = 4

cdef double ZOOM_MARGIN = 3.0  # in log-likelihood beyond the interval's own


cdef struct Span:
    Py_ssize_t first, last  # the last is -1 if the span is empty


cdef int check_shape(const double[:, :, ::1] scores, grid) except -1:
    if (scores.shape[0], scores.shape[1], scores.shape[2]) != (
        len(grid.roots), len(grid.seconds) + len(grid.angles), len(grid.thetas)
    ):
        raise ValueError("There must be a score for each point of the grid.")
    return 0


cdef inline double penalty(int n_terms, bint has_root, double charge, int most_terms) noexcept:
    """A slow root is charged for, even a zero one if more follows, and so is a third term."""
    if n_terms > most_terms:
        return INFINITY
    return charge * (n_terms == 2) + charge * (has_root or n_terms > 0)


def penalise(double[:, :, ::1] scores, grid, double inflation, double charge, int most_terms):
    """Turn log-likelihoods into scores in place: divide by `inflation`, and charge for each term.

    `most_terms` is how many of a second root and a moving average a model may have.
    """
    cdef const double[::1] roots = grid.roots, seconds = grid.seconds, thetas = grid.thetas
    cdef Py_ssize_t i, j, k, n_thetas = thetas.shape[0]
    cdef double* row
    cdef double plain, with_theta
    cdef bint has_second, is_excluded
    check_shape(scores, grid)
    for i in range(scores.shape[0]):
        for j in range(scores.shape[1]):
            # A second root above the first is the same model again, and a cycle has no unit root.
            if j < seconds.shape[0]:
                has_second, is_excluded = seconds[j] != 0, seconds[j] > roots[i]
            else:
                has_second, is_excluded = True, roots[i] == 0 or roots[i] == 1
            plain = with_theta = INFINITY
            if not is_excluded:
                plain = penalty(has_second, roots[i] > 0, charge, most_terms)
                with_theta = penalty(has_second + 1, roots[i] > 0, charge, most_terms)
            row = &scores[i, j, 0]
            if inflation != 1:
                for k in range(n_thetas):
                    row[k] /= inflation
            for k in range(n_thetas):
                row[k] -= with_theta if thetas[k] != 0 else plain


cdef double largest(const double* values, Py_ssize_t n) noexcept:
    cdef double found = -INFINITY
    cdef Py_ssize_t i
    for i in range(n):
        found = max(values[i], found)
    return found


cdef Span span_of(const double* profile, Py_ssize_t n, double floor) noexcept:
    """The first and the last place where the profile reaches the floor."""
    cdef Span span = Span(0, n - 1)
    while span.last >= 0 and not profile[span.last] >= floor:
        span.last -= 1
    while span.first < span.last and not profile[span.first] >= floor:
        span.first += 1
    return span


cdef double step_at(const double[::1] points, Py_ssize_t at) noexcept:
    """The distance to the nearest other point."""
    if points.shape[0] == 1:
        return 0.01
    cdef double below = points[at] - points[at - 1] if at else INFINITY
    cdef double above = points[at + 1] - points[at] if at + 1 < points.shape[0] else INFINITY
    return min(below, above)


cdef object zoom(
    const double[::1] points, const double* profile, double floor, int count, double lowest,
    double highest,
):
    """Even points from a little below those that reach the floor to a little above, in bounds."""
    cdef Span near = span_of(profile, points.shape[0], floor)
    if near.last < 0:
        return np.empty(0)
    cdef double low = max(points[near.first] - 2 * step_at(points, near.first), lowest)
    cdef double high = min(points[near.last] + 2 * step_at(points, near.last), highest)
    cdef double[::1] finer = np.empty(count)
    cdef int i
    for i in range(count - 1):
        finer[i] = i * ((high - low) / (count - 1)) + low
    finer[count - 1] = high
    return finer.base


cdef object with_zero(const double[::1] points):
    """The sorted points and zero, each once."""
    cdef double[::1] merged = np.zeros(points.shape[0] + 1)
    cdef Py_ssize_t i, count = 0
    for i in range(points.shape[0]):
        if points[i] > 0 and (i == 0 or points[i - 1] < 0):
            count += 1
        if i == 0 or points[i] != points[i - 1]:
            merged[count] = points[i]
            count += 1
    if count == 0 or merged[count - 1] < 0:
        count += 1
    return merged.base[:count]


cdef class Profile:
    """The best score at each point of each axis of a grid."""

    cdef Arena arena
    cdef const double[::1] roots, seconds, angles, thetas
    cdef double* by_root
    cdef double* by_second  # the real ones, and then the angles
    cdef double* by_theta
    cdef double top

    def __init__(self, const double[:, :, ::1] scores, grid):
        cdef Py_ssize_t i, j, k, n_seconds = scores.shape[1], n_thetas = scores.shape[2]
        cdef const double* row
        check_shape(scores, grid)
        self.roots, self.seconds = grid.roots, grid.seconds
        self.angles, self.thetas = grid.angles, grid.thetas
        self.arena = Arena()
        self.by_root = self.arena.doubles(scores.shape[0])
        self.by_second, self.by_theta = self.arena.doubles(n_seconds), self.arena.doubles(n_thetas)
        # Maxima are kept for each theta until the end, so that the inner loop is a vector's.
        cdef double* of_root = self.arena.doubles(n_thetas)
        cdef double* of_seconds = self.arena.doubles(n_seconds * n_thetas)
        for k in range(n_seconds * n_thetas):
            of_seconds[k] = -INFINITY
        for k in range(n_thetas):
            self.by_theta[k] = -INFINITY
        for i in range(scores.shape[0]):
            for k in range(n_thetas):
                of_root[k] = -INFINITY
            for j in range(n_seconds):
                row = &scores[i, j, 0]
                for k in range(n_thetas):
                    of_root[k] = max(row[k], of_root[k])
                    of_seconds[j * n_thetas + k] = max(row[k], of_seconds[j * n_thetas + k])
            self.by_root[i] = largest(of_root, n_thetas)
            for k in range(n_thetas):
                self.by_theta[k] = max(of_root[k], self.by_theta[k])
        for j in range(n_seconds):
            self.by_second[j] = largest(of_seconds + j * n_thetas, n_thetas)
        self.top = largest(self.by_theta, n_thetas)
        self.arena.check()
        if not isfinite(self.top):
            raise ValueError("The best score must be finite.")

    cdef bint resolves(self, double floor) noexcept:
        """Whether enough points reach the floor, on each axis where more than zero does."""
        cdef Span inside = span_of(self.by_root, self.roots.shape[0], floor)
        cdef Py_ssize_t k, n_thetas = 0, n_nonzero = 0
        for k in range(self.thetas.shape[0]):
            if self.by_theta[k] >= floor:
                n_thetas += 1
                n_nonzero += self.thetas[k] != 0
        if n_nonzero and n_thetas < THETAS_IN_INTERVAL:
            return False
        return inside.last - inside.first >= ROOTS_IN_INTERVAL or self.roots[inside.last] == 0

    cdef tuple finer_axes(self, double floor):
        """They surround the points that reach the floor. Zeros stay, as simple models."""
        return (
            zoom(self.roots, self.by_root, floor, 30, 0, 1),
            with_zero(zoom(self.seconds, self.by_second, floor, 12, -0.99, 0.99)),
            zoom(self.angles, self.by_second + self.seconds.shape[0], floor, 12, 1e-6, M_PI),
            with_zero(zoom(self.thetas, self.by_theta, floor, 20, -0.99, 1 - 1e-6)),
        )

    cdef double crossing(self, Py_ssize_t inside, Py_ssize_t outside, double floor) noexcept:
        """Where the profile, taken as straight between two roots, falls to the floor."""
        if not 0 <= outside < self.roots.shape[0]:
            return self.roots[inside]
        cdef double excess = self.by_root[inside] - floor
        cdef double share = excess / (excess - (self.by_root[outside] - floor))
        return self.roots[inside] + share * (self.roots[outside] - self.roots[inside])

    cdef tuple interval(self, double floor):
        """Return (estimate, low, high) of the slow root."""
        cdef Span inside = span_of(self.by_root, self.roots.shape[0], floor)
        return (
            self.roots[span_of(self.by_root, self.roots.shape[0], self.top).first],
            self.crossing(inside.first, inside.first - 1, floor),
            self.crossing(inside.last, inside.last + 1, floor),
        )


def search(grid, scores, score_axes, double drop):
    """Zoom in until the grid resolves the interval.

    `score_axes` takes four axes, and returns their grid and its scores. This returns the last grid,
    its scores, the best of those, and the slow root's (estimate, low, high).
    """
    if not drop >= 0:
        raise ValueError("The drop must not be negative.")
    cdef Profile profile = Profile(scores, grid)
    cdef int _
    for _ in range(MOST_ZOOMS):
        if profile.resolves(profile.top - drop):
            break
        grid, scores = score_axes(*profile.finer_axes(profile.top - drop - ZOOM_MARGIN))
        profile = Profile(scores, grid)
    return grid, scores, profile.top, profile.interval(profile.top - drop)
