"""The hybrid bootstrap by weighted least squares (Li, Leng and Tsai 2014, section 2).

The lagged steps are replaced by an orthonormal basis, and the response by its residual on that
basis. Most of a replicate's sums are then linear in its weights: the lags' products, the walk's
trend, and its unweighted products. `subset_sums` finds those for a block of replicates. Only the
walk's weighted products and its squares need a pass over the rows, which is made in lanes.
"""

from libc.math cimport NAN, isfinite
from libc.stdint cimport uint64_t

from ..random.draws cimport (
    RADEMACHER,
    Key,
    Stream,
    WeightLaw,
    draw_weights,
    draw_words,
    open_stream,
)
from ..replicates.kernel cimport MAX_REDRAWS, SINGULAR, SOLVED, Kernel, Status
from ..vector.lane_algebra cimport factor_lanes, forward, less_products
from ..vector.lanes cimport LANES, Lanes, cell, if_less, new_lanes, signed_by, splat
from ..vector.ops cimport Avx2, on_avx2
from .gram_schmidt cimport append_to_basis
from .subset_sums cimport (
    GROUPS,
    STRIP,
    STRIP_WIDTH,
    SUBSETS,
    Products,
    into_lanes,
    subset_sums,
    weighted_sums,
)

cdef enum:
    BLOCK = 512  # replicates that share the tables
    MAX_DESIGNS = 2
    ONES = 1  # the cell of a row that holds 1; cell 0 holds 0


cdef struct Design:
    int basis, residual  # their cells in a row
    # Where its sums begin. The walk's are its trend, then its products with the basis and residual.
    int gram, residual_cross, walk
    double* totals  # of the walk's, at weights of 1


cdef struct Work:
    Products products
    Design[MAX_DESIGNS] designs
    int n_designs, n_rows, lags, n_terms, block
    bint coins  # the weights are 0 or 2, and kept as bits
    uint64_t* words
    Lanes* block_sums
    Lanes* weights  # for one word of rows if they are coins, and otherwise for all dates
    Lanes* sums
    Lanes* weighted_walk
    Lanes* states  # for each design: level, slope, squares plain and weighted, then its products
    Lanes* factor
    Lanes* cross


cdef inline void add_products(
    const Lanes* x, const double* rows, int width, int count, int n, Lanes* out
) noexcept nogil:
    cdef Lanes[12] sums
    cdef int c, t
    for c in range(count):
        sums[c] = out[c]
    for t in range(n):
        for c in range(count):
            sums[c] = sums[c] + rows[t * width + c] * x[t]
    for c in range(count):
        out[c] = sums[c]


cdef inline void walk_on(
    Work* w, const Design* design, const Lanes* weights, int first, int n, Lanes* state
) noexcept nogil:
    cdef int t, c = 0, width = w.products.row_width, lags = w.lags
    cdef const double* rows = w.products.rows + <size_t> first * width
    cdef const double* shocks = rows + design.residual
    cdef Lanes* walk = w.weighted_walk
    cdef Lanes level = state[0], slope = state[1], plain = state[2], weighted = state[3]
    cdef Lanes cross = state[4 + lags], scaled
    for t in range(n):
        walk[t] = scaled = weights[t] * level
        plain, weighted = plain + level * level, weighted + scaled * level
        cross = cross + shocks[t * width] * scaled
        level = level + ((weights[t] - 1.0) * shocks[t * width] + slope)
    state[0], state[2], state[3], state[4 + lags] = level, plain, weighted, cross
    rows, state = rows + design.basis, state + 4
    while lags - c >= 12:
        add_products(walk, rows + c, width, 12, n, state + c)
        c += 12
    if lags - c >= 8:
        add_products(walk, rows + c, width, 8, n, state + c)
        c += 8
    if lags - c >= 4:
        add_products(walk, rows + c, width, 4, n, state + c)
        c += 4
    if lags - c == 3:
        add_products(walk, rows + c, width, 3, n, state + c)
    elif lags - c == 2:
        add_products(walk, rows + c, width, 2, n, state + c)
    elif lags - c == 1:
        add_products(walk, rows + c, width, 1, n, state + c)


cdef inline void pass_over_rows(Work* w, int b) noexcept nogil:
    cdef const Design* design
    cdef const Lanes* weights = w.weights
    cdef Lanes* state
    cdef int j, c, word, first, stop, size = w.lags + 5
    for j in range(w.n_designs):
        design, state = w.designs + j, w.states + j * size
        for c in range(size):
            state[c] = design.totals[c] - w.sums[design.walk + c] if c < w.n_terms else splat(0)
    for word in range(w.products.n_words):
        first, stop = 64 * word, min(64 * word + 64, w.n_rows)
        if w.coins:
            for c in range(first, stop):
                w.weights[c - first] = (
                    1.0 + signed_by(1, w.words + <size_t> word * w.block + b, c & 63)
                )
        else:
            weights = w.weights + w.lags + 1 + first
        for j in range(w.n_designs):
            walk_on(w, w.designs + j, weights, first, stop - first, w.states + j * size)


cdef inline Lanes factor_gram(Work* w, const Lanes* products) noexcept nogil:
    """Returns NaN where the weighted lags are dependent, and 0 elsewhere."""
    cdef Lanes flag = splat(0), inverse
    cdef int i, j, p = w.lags
    for i in range(p):
        for j in range(i + 1):
            w.factor[i * p + j] = products[i * (i + 1) // 2 + j]
    factor_lanes(w.factor, p)
    for i in range(p):
        inverse = w.factor[i * p + i]
        flag = (
            if_less(splat(0), inverse, if_less(inverse, splat(1e6), flag, splat(NAN)), splat(NAN))
        )
    return flag


cdef inline void solve(Work* w, Lanes* out) noexcept nogil:
    """For each design, the weighted less the unweighted coefficient on the walk."""
    cdef const Design* design
    cdef Lanes* state
    cdef Lanes* cross = w.cross
    cdef Lanes flag = splat(0), plain, weighted, unweighted, least
    cdef int j, c, p = w.lags
    for j in range(w.n_designs):
        design, state = w.designs + j, w.states + j * (p + 5)
        if j == 0 or design.gram != w.designs[0].gram:
            flag = flag + factor_gram(w, w.sums + design.gram)
        for c in range(p + 1):
            cross[c] = w.sums[design.walk + w.n_terms + c] - design.totals[w.n_terms + c]
        plain = less_products(state[2], cross, cross, p)
        unweighted, least = cross[p] / plain, 1e-12 * state[2]
        cross = w.sums + design.residual_cross
        forward(w.factor, p, p, state + 4)
        forward(w.factor, p, p, cross)
        weighted = less_products(state[3], state + 4, state + 4, p)
        out[j] = less_products(state[4 + p], state + 4, cross, p) / weighted - unweighted
        flag = if_less(least, plain, if_less(least, weighted, flag, splat(NAN)), splat(NAN))
        cross = w.cross
    out[0] = out[0] + flag


cdef inline void run_block(Work* w, int count, double* out) noexcept nogil:
    cdef Lanes[MAX_DESIGNS] shifts
    cdef int batch, b, j, lane
    if w.coins:
        subset_sums(&w.products, w.words, w.block, count, w.block_sums)
    for batch in range((count + LANES - 1) // LANES):
        b = batch * LANES
        if w.coins:
            into_lanes(&w.products, w.block_sums, w.block, b, w.sums)
        else:
            weighted_sums(&w.products, w.weights + w.lags + 1, w.n_rows, w.sums)
        pass_over_rows(w, b)
        solve(w, shifts)
        for lane in range(min(count - b, <int> LANES)):
            for j in range(w.n_designs):
                out[(b + lane) * w.n_designs + j] = cell(shifts, j, lane)[0]


cdef Avx2 run_block_on_avx2(Work* w, int count, double* out) noexcept nogil:
    run_block(w, count, out)


cdef class HybridLSKernel(Kernel):
    """Each replicate is the shift in the level's coefficient, for each of one or two designs.

    A design is (detrended levels, residuals, the projector that detrended them). Their lags are
    the same unless the trend has a slope.
    """

    cdef Work work
    cdef WeightLaw law
    cdef double* rows
    cdef int n_cells, n_dates
    cdef uint64_t* drawn

    def __init__(self, list designs, int lags, int n_terms, WeightLaw law):
        cdef Work* w = &self.work
        cdef Products* p = &w.products
        cdef int j, n_bases = len(designs) if n_terms > 1 else 1
        cdef int count = n_bases * lags * (lags + 1) // 2 + len(designs) * (2 * lags + n_terms + 1)
        self.law, self.width, self.n_cells = law, len(designs), ONES + 1
        w.n_designs, w.n_rows, w.lags, w.n_terms = self.width, len(designs[0][1]), lags, n_terms
        w.coins = law == RADEMACHER
        w.block = BLOCK if w.coins else LANES
        # Small chunks keep Ctrl-C quick on a long series, but each pays for its own tables.
        self.granule = w.block if w.n_rows * (lags + 4) ** 2 < 10_000_000 else min(w.block, 64)
        p.n_words = (w.n_rows + 63) // 64
        self.n_dates = w.n_rows + lags + 1
        self.drawn = <uint64_t*> self.arena.take(self.n_dates // 64 + 2, sizeof(uint64_t))
        p.row_width = ONES + 1 + n_bases * lags + self.width * (lags + n_terms + 2)
        p.rows = self.rows = self.arena.doubles(<size_t> 64 * p.n_words * p.row_width)
        count += 2 * STRIP_WIDTH + 8 - count % STRIP_WIDTH
        p.left = self.arena.ints(count)
        p.right = self.arena.ints(count)
        w.sums = new_lanes(self.arena, count)
        if w.coins:
            p.tables = new_lanes(self.arena, GROUPS * SUBSETS * STRIP)
            w.words = <uint64_t*> self.arena.take(<size_t> p.n_words * w.block, sizeof(uint64_t))
            w.block_sums = (
                new_lanes(self.arena, <size_t> (count // STRIP_WIDTH - 1) * w.block * STRIP)
            )
        w.weights = new_lanes(self.arena, 64 if w.coins else self.n_dates)
        w.weighted_walk = new_lanes(self.arena, 64)
        w.states = new_lanes(self.arena, self.width * (lags + 5))
        w.factor, w.cross = new_lanes(self.arena, lags * lags), new_lanes(self.arena, lags + 1)
        for j in range(self.width):
            if j < n_bases:
                self.add_basis(w.designs + j, designs[j][0])
            else:
                w.designs[j] = w.designs[0]
            self.add_walk(w.designs + j, designs[j][1], designs[j][2])

    cdef void add_product(self, int left, int right) noexcept:
        cdef Products* p = &self.work.products
        p.left[p.count], p.right[p.count] = left, right
        p.count += 1

    cdef int add_basis(self, Design* design, const double[:] levels) except -1:
        cdef int i, j, lags = self.work.lags
        cdef size_t t, n = self.work.n_rows, width = self.work.products.row_width
        cdef double* basis = self.arena.doubles(n * lags)
        design.basis, design.gram = self.n_cells, self.work.products.count
        self.n_cells += lags
        for j in range(lags):
            for t in range(n):
                basis[j * n + t] = levels[t + lags - j] - levels[t + lags - j - 1]
            append_to_basis(basis, j, n, NULL)
            for t in range(n):
                self.rows[t * width + design.basis + j] = basis[j * n + t]
            for i in range(j + 1):
                self.add_product(design.basis + j, design.basis + i)
        return 0

    cdef int add_walk(
        self, Design* design, const double[:] residuals, const double[:, :] projector
    ) except -1:
        """A shock moves the walk from the next row on, so its effects are sums over those."""
        cdef int c, at, lags = self.work.lags, n_terms = self.work.n_terms
        cdef int count = n_terms + lags + 1
        cdef Py_ssize_t t, n = residuals.shape[0], width = self.work.products.row_width
        cdef double* tails = self.arena.doubles(count)
        cdef double* timed = self.arena.doubles(count)
        cdef double* effects = self.rows + self.n_cells + 1
        cdef double start = 0, slope = 0, value
        design.residual, design.totals = self.n_cells, self.arena.doubles(count)
        self.n_cells += count + 1
        for t in range(n - 1, -1, -1):
            self.rows[t * width + ONES], self.rows[t * width + design.residual] = 1, residuals[t]
            start, slope = start + projector[0, t + lags + 1], slope + projector[1, t + lags + 1]
            for c in range(n_terms):
                effects[t * width + c] = residuals[t] * (slope if c else start + lags * slope)
            for c in range(n_terms, count):
                at = design.residual if c == count - 1 else design.basis + c - n_terms
                value = self.rows[t * width + at]
                effects[t * width + c] = residuals[t] * tails[c]
                tails[c], timed[c] = tails[c] + value, timed[c] + t * value
        for t in range(n):
            start = effects[t * width] if n_terms > 0 else 0
            slope = effects[t * width + 1] if n_terms > 1 else 0
            for c in range(count):
                effects[t * width + c] -= start * tails[c] + slope * timed[c]
                design.totals[c] += effects[t * width + c]
        design.residual_cross = self.work.products.count
        for c in range(lags):
            self.add_product(design.residual, design.basis + c)
        design.walk = self.work.products.count
        for c in range(count):
            self.add_product(ONES, design.residual + 1 + c)
        return 0

    cdef void draw(self, Stream* stream, int b) noexcept nogil:
        """Every date gets a weight, but the regression's rows begin after the lags."""
        cdef Work* w = &self.work
        cdef const uint64_t* words = self.drawn + (w.lags + 1) // 64
        cdef int word, shift = (w.lags + 1) % 64
        if not w.coins:
            draw_weights(stream, self.law, cell(w.weights, 0, b), self.n_dates, LANES)
            return
        draw_words(stream, self.drawn, (self.n_dates + 63) // 64, 1)
        for word in range(w.products.n_words):
            w.words[<size_t> word * w.block + b] = (
                words[word] >> shift | words[word + 1] << (63 - shift) << 1
            )

    cdef void compute(self, int count, double* out) noexcept nogil:
        (run_block_on_avx2 if on_avx2() else run_block)(&self.work, count, out)

    cdef Status redraw(self, Key key, long long replicate, double* out) noexcept nogil:
        cdef Stream stream
        cdef int _
        open_stream(&stream, key, replicate)
        self.draw(&stream, 0)
        for _ in range(MAX_REDRAWS - 1):
            self.redraws += 1
            self.draw(&stream, 0)
            self.compute(1, out)
            if isfinite(out[0]):
                return SOLVED
        return SINGULAR

    cdef Status fill(self, Key key, long long first, long long count, double* out) noexcept nogil:
        cdef Stream stream
        cdef long long done = 0, b
        cdef int size
        while done < count:
            size = min(count - done, <long long> self.work.block)
            for b in range(size):
                open_stream(&stream, key, first + done + b)
                self.draw(&stream, b)
            self.compute(size, out + done * self.width)
            done += size
        for b in range(count):
            if not isfinite(out[b * self.width]):
                if self.redraw(key, first + b, out + b * self.width) != SOLVED:
                    return SINGULAR
        return SOLVED
