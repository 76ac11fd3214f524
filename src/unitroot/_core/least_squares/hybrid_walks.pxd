# The sums of a hybrid replicate that are not linear in its weights: its walk's squares, and the
# walk's weighted products. They are found for one word of rows, and two batches of lanes, which
# share the loads of the lags.

from ..vector.lanes cimport Lanes
from .subset_sums cimport WORD

cdef enum:
    PAIR = 2
    # A walk's state. Its weighted products with the lags come last.
    LEVEL = 0
    SLOPE = 1
    SQUARES = 2
    WEIGHTED_SQUARES = 3
    WITH_RESPONSE = 4
    WITH_LAGS = 5


cdef inline void walk_on(
    const double* shocks, const double* response, const Lanes* weights, const Lanes* steps, int n,
    bint sloped, bint keep, Lanes* state, Lanes* weighted_walk,
) noexcept nogil:
    """The walk's steps are the perturbed shocks, unless `steps` gives them."""
    cdef Lanes level = state[LEVEL], slope = state[SLOPE], squares = state[SQUARES]
    cdef Lanes weighted_squares = state[WEIGHTED_SQUARES], cross = state[WITH_RESPONSE]
    cdef Lanes weighted, step
    cdef Py_ssize_t t
    for t in range(n):
        weighted = weights[t] * level
        squares, weighted_squares = squares + level * level, weighted_squares + weighted * level
        cross = cross + response[t] * weighted
        step = (weights[t] - 1.0) * shocks[t] if steps == NULL else steps[t]
        if sloped:
            step = step + slope
        if keep:
            weighted_walk[t] = weighted
        level = level + step
    state[LEVEL], state[SQUARES] = level, squares
    state[WEIGHTED_SQUARES], state[WITH_RESPONSE] = weighted_squares, cross


cdef inline const Lanes* recur(
    const double* shocks, const Lanes* weights, int n, const double* psi, int lags, Lanes* past,
    Lanes* work,
) noexcept nogil:
    """The steps that the autoregression makes of the perturbed shocks. It moves `past` on."""
    cdef Lanes* steps = work + lags
    cdef Lanes step
    cdef Py_ssize_t t, j
    for j in range(lags):
        work[j] = past[j]
    for t in range(n):
        step = (weights[t] - 1.0) * shocks[t]
        for j in range(lags - 1, -1, -1):  # the newest last, since the sum must wait for it
            step = step + psi[j] * steps[t - j - 1]
        steps[t] = step
    for j in range(lags):
        past[j] = work[n + j]
    return steps


cdef inline void add_tile(
    const Lanes* walks, const double* columns, int count, int n, Lanes* out, Py_ssize_t apart
) noexcept nogil:
    cdef Lanes[6] first, second
    cdef Py_ssize_t c, t
    for c in range(count):
        first[c], second[c] = out[c], out[apart + c]
    for t in range(n):
        for c in range(count):
            first[c] = first[c] + columns[c * WORD + t] * walks[t]
            second[c] = second[c] + columns[c * WORD + t] * walks[WORD + t]
    for c in range(count):
        out[c], out[apart + c] = first[c], second[c]


cdef inline void add_products(
    const Lanes* walks, const double* columns, int count, int n, Lanes* out, Py_ssize_t apart
) noexcept nogil:
    """The second batch's walk is a word after the first's, and its sums `apart` after."""
    while count >= 6:
        add_tile(walks, columns, 6, n, out, apart)
        columns, out, count = columns + 6 * WORD, out + 6, count - 6
    if count >= 3:
        add_tile(walks, columns, 3, n, out, apart)
        columns, out, count = columns + 3 * WORD, out + 3, count - 3
    if count == 2:
        add_tile(walks, columns, 2, n, out, apart)
    elif count == 1:
        add_tile(walks, columns, 1, n, out, apart)
