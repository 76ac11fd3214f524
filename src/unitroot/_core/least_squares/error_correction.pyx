"""Replicates of an error correction model, with one sign a date, and a regression on each.

A replicate is a stack of rows: the series' differences, their levels, and any restricted term. A
regression's columns come in blocks of neighbouring rows, each read from its own first date.
"""

from libc.math cimport isfinite
from libc.stdint cimport uint64_t

import numpy as np

from ..random.draws cimport Key, Stream, draw_words, open_stream
from ..replicates.kernel cimport MAX_REDRAWS, SINGULAR, SOLVED, Kernel, Status
from ..vector.eigenvalues cimport eigenvalues
from ..vector.lane_algebra cimport factor_lanes, forward, if_regular, less_products, partial_out
from ..vector.lanes cimport (
    LANES,
    Lanes,
    cell,
    check_lanes,
    logarithm,
    new_lanes,
    signed_by,
    splat,
    weighted_sum,
)
from ..vector.ops cimport vectorised
from ..vector.products cimport products

check_lanes(__name__)

cdef enum:
    CACHED_ROWS = 80  # of every column, which the first-level cache holds at once


cdef struct Block:
    int row, count, date


cdef struct Work "Work":
    int n, n_series, n_lags
    const double* coef  # by series, then each lag's differences and the levels
    const double* shocks  # by date, then series
    const double* fixed  # what the deterministic terms add, in the same order
    uint64_t* words
    Lanes* stack
    Lanes* past  # the lagged differences and the levels, in the order of `coef`
    Lanes* steps  # the next differences
    # The regression.
    int n_rows, n_blocks, n_terms, size, n_kept
    const Block* blocks
    const double* basis  # of the unrestricted terms: a product with it is a column's loading
    const double* weights  # of each row in a cross product, or NULL
    Lanes* weighted  # the column in hand
    Lanes* sums  # its products with one block, which may have any number of columns
    Lanes* gram
    Lanes* loadings  # by term, then column
    # The test of a rank.
    int rank
    bint sums_all
    Lanes* whitened
    Lanes* product
    Lanes* values


cdef inline void rebuild(Work* w) noexcept nogil:
    cdef Py_ssize_t i, j, t, row, n = w.n, k = w.n_series, n_lagged = w.n_series * w.n_lags
    cdef Lanes* levels = w.past + n_lagged
    cdef Lanes* steps = w.steps
    cdef const double* coef
    cdef Lanes step
    for i in range(k):
        levels[i] = w.stack[(k + i) * n + w.n_lags]
        for j in range(w.n_lags):
            w.past[j * k + i] = w.stack[i * n + w.n_lags - j]
    for row in range(n - 1 - w.n_lags):
        t = row + w.n_lags + 1
        for i in range(k):
            step = signed_by(w.shocks[row * k + i], w.words + (row >> 6) * LANES, row & 63)
            step, coef = step + w.fixed[row * k + i], w.coef + i * (n_lagged + k)
            for j in range(n_lagged + (k if w.rank else 0) - 1, -1, -1):
                step = step + coef[j] * w.past[j]
            steps[i] = step
        for j in range(n_lagged - 1, k - 1, -1):
            w.past[j] = w.past[j - k]
        for i in range(k):
            levels[i] = levels[i] + steps[i]
            w.stack[i * n + t], w.stack[(k + i) * n + t] = steps[i], levels[i]
            if n_lagged:
                w.past[i] = steps[i]


cdef inline const Lanes* first_column(Work* w, int block) noexcept nogil:
    return w.stack + <Py_ssize_t> w.blocks[block].row * w.n + w.blocks[block].date


cdef inline void add_products(Work* w, int start, int n_rows) noexcept nogil:
    """Add these rows to the columns' products with each other and with the terms."""
    cdef int a, b, i, j, count, term, column = 0
    cdef const Lanes* own
    cdef const Lanes* weighted
    cdef Lanes* out
    for a in range(w.n_blocks):
        for i in range(w.blocks[a].count):
            weighted = own = first_column(w, a) + <Py_ssize_t> i * w.n + start
            if w.weights:
                for j in range(n_rows):
                    w.weighted[j] = w.weights[start + j] * own[j]
                weighted = w.weighted
            out = w.gram + column * w.size
            for b in range(a + 1):
                count = w.blocks[b].count if b < a else i + 1
                products(weighted, first_column(w, b) + start, w.n, count, n_rows, w.sums)
                for j in range(count):
                    out[j] = out[j] + w.sums[j]
                out += count
            for term in range(w.n_terms):
                out = w.loadings + term * w.size + column
                out[0] = out[0] + weighted_sum(
                    w.basis + <Py_ssize_t> term * w.n_rows + start, own, n_rows
                )
            column += 1


cdef inline void regress(Work* w) noexcept nogil:
    """Rebuild, and factor the columns' cross products, less the unrestricted terms."""
    cdef int i
    rebuild(w)
    for i in range(w.size * w.size):
        w.gram[i] = splat(0)
    for i in range(w.size * w.n_terms):
        w.loadings[i] = splat(0)
    for i in range((w.n_rows + CACHED_ROWS - 1) // CACHED_ROWS):
        add_products(w, i * CACHED_ROWS, min(w.n_rows - i * CACHED_ROWS, <int> CACHED_ROWS))
    for i in range(w.n_terms):
        partial_out(w.gram, w.size, w.loadings + i * w.size, 1)
    factor_lanes(w.gram, w.size)


cdef inline void keep_factor "keep_factor"(Work* w) noexcept nogil:
    cdef int i, j, kept = w.n_kept
    cdef const Lanes* corner = w.gram + (w.size - kept) * (w.size + 1)
    regress(w)
    for i in range(kept):
        for j in range(i):
            w.values[i * kept + j] = corner[i * w.size + j]
        w.values[i * kept + i] = splat(1) / corner[i * w.size + i]
    w.values[0] = if_regular(w.gram, w.size, w.values[0])


cdef inline void test_rank "test_rank"(Work* w) noexcept nogil:
    """The eigenvalues found here are 1 / (1 - λ), for the squared canonical correlations λ."""
    cdef int i, j, c, k = w.n_series, n_levels = w.n_kept - w.n_series
    cdef const Lanes* projections = w.gram + (w.size - k) * w.size + w.size - w.n_kept
    cdef Lanes* row = w.sums
    cdef Lanes total = splat(0)
    regress(w)
    for c in range(n_levels):
        for i in range(k):
            row[i] = projections[i * w.size + c]
        forward(projections + n_levels, w.size, k, row)
        for i in range(k):
            w.whitened[i * n_levels + c] = row[i]
    for i in range(k):
        for j in range(i + 1):
            w.product[i * k + j] = -less_products(
                splat(-(i == j)), w.whitened + i * n_levels, w.whitened + j * n_levels, n_levels
            )
            w.product[j * k + i] = w.product[i * k + j]
    eigenvalues(w.product, k, row)
    for i in range(0 if w.sums_all else k - w.rank - 1, k - w.rank):
        total = total + logarithm(row[i])
    w.values[0] = if_regular(w.gram, w.size, total * <double> w.n_rows)


cdef extern from *:
    """
    VECTORISE_1(keep_factor, struct Work*)
    VECTORISE_1(test_rank, struct Work*)
    """


cdef class FactorKernel(Kernel):
    """Gives Cholesky's factor of the last `n_kept` columns, once all others are taken out.

    `stack` is the sample's, and supplies the first values. `blocks` has a row of (first row of the
    stack, count, first date) for each block. Any `weights` multiply the regression's rows, and
    `basis` must be orthonormal after that.
    """

    cdef Work work
    cdef tuple arrays

    def __init__(self, stack, coef, shocks, fixed, int rank, blocks, basis, int n_kept, weights):
        cdef Work* w = &self.work
        by_row = np.ones(1) if weights is None else weights
        self.arrays = (
            *(np.append(each, 0.0) for each in (coef, shocks, fixed, basis * by_row, by_row**2)),
            np.array(blocks, np.intc),
        )
        cdef const double[::1] coefs, errors, terms, vectors, squares, sample = stack.ravel()
        cdef const int[:, ::1] layout
        coefs, errors, terms, vectors, squares, layout = self.arrays
        cdef Py_ssize_t i, k = len(coef), size = sum(block[1] for block in blocks)
        w.n, w.n_series, w.n_lags, w.rank = stack.shape[1], k, coef.shape[1] // k - 1, rank
        w.coef, w.shocks, w.fixed, w.basis = &coefs[0], &errors[0], &terms[0], &vectors[0]
        w.n_terms, w.n_rows = basis.shape
        if weights is not None:
            w.weights, w.weighted = &squares[0], new_lanes(self.arena, CACHED_ROWS)
        w.blocks, w.n_blocks, w.size, w.n_kept = <Block*> &layout[0, 0], len(blocks), size, n_kept
        w.words = <uint64_t*> new_lanes(self.arena, w.n // 64 + 1)
        w.stack = new_lanes(self.arena, stack.size)
        w.past, w.steps = new_lanes(self.arena, coef.shape[1]), new_lanes(self.arena, k)
        w.sums, w.gram = new_lanes(self.arena, size), new_lanes(self.arena, size * size)
        w.loadings = new_lanes(self.arena, size * w.n_terms + 1)
        w.values = new_lanes(self.arena, n_kept * n_kept)
        for i in range(stack.size):
            w.stack[i] = splat(sample[i])
        self.width, self.granule = n_kept * n_kept, LANES

    cdef void compute(self) noexcept nogil:
        vectorised(keep_factor(&self.work))

    cdef Status fill_lanes(self, Stream* streams, int count, double* out) noexcept nogil:
        """One replicate in each of `count` lanes. A singular one draws on from its own stream."""
        cdef Work* w = &self.work
        cdef bint[LANES] done
        cdef int lane, j, left = count, _
        for lane in range(count):
            done[lane] = False
        for _ in range(MAX_REDRAWS):
            for lane in range(count):
                draw_words(streams + lane, w.words + lane, (w.n - w.n_lags + 62) // 64, LANES)
            self.compute()
            for lane in range(count):
                if not done[lane] and isfinite(cell(w.values, 0, lane)[0]):
                    done[lane], left = True, left - 1
                    for j in range(self.width):
                        out[lane * self.width + j] = cell(w.values, j, lane)[0]
            if not left:
                return SOLVED
            self.redraws += left
        return SINGULAR

    cdef Status fill(self, Key key, long long first, long long count, double* out) noexcept nogil:
        cdef Stream[LANES] streams
        cdef long long b = 0
        cdef int lane, used
        while b < count:
            used = min(count - b, <long long> LANES)
            for lane in range(used):
                open_stream(streams + lane, key, first + b + lane)
            if self.fill_lanes(streams, used, out + b * self.width) != SOLVED:
                return SINGULAR
            b += LANES
        return SOLVED


cdef class RankKernel(FactorKernel):
    """Gives Johansen's statistic for the model's own rank: the trace, or the next eigenvalue's.

    The kept columns must be the lagged levels with any restricted term, and then the differences.
    """

    def __init__(self, *arguments, bint trace):
        super().__init__(*arguments)
        cdef Work* w = &self.work
        w.sums_all, self.width = trace, 1
        w.whitened = new_lanes(self.arena, w.n_series * w.n_kept)
        w.product = new_lanes(self.arena, w.n_series * w.n_series)

    cdef void compute(self) noexcept nogil:
        vectorised(test_rank(&self.work))
