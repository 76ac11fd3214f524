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
from ..vector.lanes cimport LANES, Lanes, cell, check_lanes, if_less, new_lanes, splat, toss_coins
from ..vector.ops cimport vectorised
from .gram_schmidt cimport append_to_basis
from .hybrid_walks cimport (
    PAIR,
    SQUARES,
    WEIGHTED_SQUARES,
    WITH_LAGS,
    WITH_RESPONSE,
    add_products,
    recur,
    walk_on,
)
from .subset_sums cimport (
    GROUPS,
    STRIP,
    STRIP_WIDTH,
    SUBSETS,
    WORD,
    Products,
    cell_at,
    subset_sums,
    weighted_sums,
)

check_lanes(__name__)

cdef enum:
    BLOCK = 512  # replicates that share the tables
    MAX_DESIGNS = 2
    ONES = 1  # the cell of a row that holds 1; cell 0 holds 0


cdef struct Design:
    int basis, shock, residual  # their cells in a row
    # Where its sums begin. The walk's are its trend, then its products with the basis and residual.
    int gram, residual_cross, walk
    double* totals  # of the walk's, at weights of 1
    double* psi  # of the autoregression that makes the walk's steps; NULL if there is none


cdef struct Work "Work":
    Products products
    Design[MAX_DESIGNS] designs
    int n_designs, n_dates, lags, n_terms, block, state_size
    bint coins  # the weights are 0 or 2, and kept as bits
    uint64_t* words
    Lanes* weights  # of a pair of batches: for one word of rows if coins, else for all dates
    Lanes* sums  # by batch
    Lanes* states  # of the walks, by design and batch
    Lanes* weighted_walks
    Lanes* steps
    Lanes* factor
    Lanes* cross


cdef inline Lanes* state_of(const Work* w, int design, int batch) noexcept nogil:
    return w.states + (<size_t> design * (w.block // LANES) + batch) * w.state_size


cdef inline void start_walks(Work* w, int batch) noexcept nogil:
    cdef const Lanes* sums = w.sums + <size_t> batch * w.products.pitch
    cdef Lanes* state
    cdef int j, c
    for j in range(w.n_designs):
        state = state_of(w, j, batch)
        for c in range(w.state_size):
            state[c] = splat(0)
        for c in range(w.n_terms):
            state[c] = w.designs[j].totals[c] - sums[w.designs[j].walk + c]


cdef inline void walk_through_word(Work* w, int word, int pair) noexcept nogil:
    cdef int j, i, first = word * WORD, n = min(w.products.n_rows - first, <int> WORD)
    cdef const double* shocks
    cdef const double* response
    cdef const Lanes* weights
    cdef const Lanes* steps
    cdef Lanes* state
    cdef Lanes* kept
    if w.coins:
        for i in range(PAIR):
            toss_coins(
                w.words + <size_t> word * w.block + (PAIR * pair + i) * LANES, w.weights + i * WORD
            )
    for j in range(w.n_designs):
        shocks = cell_at(&w.products, first, w.designs[j].shock)
        response = cell_at(&w.products, first, w.designs[j].residual)
        for i in range(PAIR):
            weights = w.weights + (i * WORD if w.coins else i * w.n_dates + w.lags + 1 + first)
            state, kept = state_of(w, j, PAIR * pair + i), w.weighted_walks + i * WORD
            if w.designs[j].psi != NULL:
                steps = recur(
                    shocks, weights, n, w.designs[j].psi, w.lags, state + WITH_LAGS + w.lags,
                    w.steps,
                )
                walk_on(shocks, response, weights, steps, n, True, True, state, kept)
            elif w.lags or w.n_terms > 1:
                walk_on(shocks, response, weights, NULL, n, True, True, state, kept)
            else:
                walk_on(shocks, response, weights, NULL, n, False, False, state, NULL)
        add_products(
            w.weighted_walks, cell_at(&w.products, first, w.designs[j].basis), w.lags, n,
            state_of(w, j, PAIR * pair) + WITH_LAGS, w.state_size,
        )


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


cdef inline void solve(Work* w, int batch, Lanes* out) noexcept nogil:
    """For each design, the weighted less the unweighted coefficient on the walk."""
    cdef Lanes* sums = w.sums + <size_t> batch * w.products.pitch
    cdef const Design* design
    cdef Lanes* state
    cdef Lanes* walk
    cdef Lanes* residual
    cdef Lanes flag = splat(0), plain, weighted, unweighted, least
    cdef int j, c, p = w.lags
    for j in range(w.n_designs):
        design, state = w.designs + j, state_of(w, j, batch)
        if j == 0 or design.gram != w.designs[0].gram:
            flag = flag + factor_gram(w, sums + design.gram)
        for c in range(p + 1):
            w.cross[c] = sums[design.walk + w.n_terms + c] - design.totals[w.n_terms + c]
        plain = less_products(state[SQUARES], w.cross, w.cross, p)
        unweighted, least = w.cross[p] / plain, 1e-12 * state[SQUARES]
        walk, residual = state + WITH_LAGS, sums + design.residual_cross
        forward(w.factor, p, p, walk)
        forward(w.factor, p, p, residual)
        weighted = less_products(state[WEIGHTED_SQUARES], walk, walk, p)
        out[j] = less_products(state[WITH_RESPONSE], walk, residual, p) / weighted - unweighted
        flag = if_less(least, plain, if_less(least, weighted, flag, splat(NAN)), splat(NAN))
    out[0] = out[0] + flag


cdef inline void run_block "run_block"(Work* w, int count, double* out) noexcept nogil:
    cdef Lanes[MAX_DESIGNS] shifts
    cdef Products* p = &w.products
    cdef int batch, word, pair, j, lane, n_batches = (count + LANES - 1) // LANES
    cdef int n_pairs = (n_batches + PAIR - 1) // PAIR
    if w.coins:
        subset_sums(p, w.words, w.block, count, w.sums)
    else:
        for batch in range(n_batches):
            weighted_sums(p, w.weights + batch * w.n_dates + w.lags + 1, w.sums + batch * p.pitch)
    for batch in range(PAIR * n_pairs):
        start_walks(w, batch)
    # The whole block takes each word in turn, so that a long series is read from memory but once.
    for word in range((p.n_rows + WORD - 1) // WORD):
        for pair in range(n_pairs):
            walk_through_word(w, word, pair)
    for batch in range(n_batches):
        solve(w, batch, shifts)
        for lane in range(min(count - batch * LANES, <int> LANES)):
            for j in range(w.n_designs):
                out[(batch * LANES + lane) * w.n_designs + j] = cell(shifts, j, lane)[0]


cdef extern from *:
    "VECTORISE_3(run_block, struct Work*, int, double*)"


cdef class HybridLSKernel(Kernel):
    """Each replicate is the shift in the level's coefficient, for each of one or two designs.

    A design is (detrended levels, shocks, response, psi, the projector that detrended them). The
    response must be free of the lags. The walk sums the shocks, after an autoregression with the
    coefficients psi if there are any. The designs' lags are the same unless the trend has a slope.
    """

    cdef Work work
    cdef WeightLaw law
    cdef int cells_used
    cdef uint64_t* drawn

    def __init__(self, list designs, int lags, int n_terms, WeightLaw law):
        cdef Work* w = &self.work
        cdef Products* p = &w.products
        if not 0 < len(designs) <= MAX_DESIGNS:
            raise ValueError("There must be one or two designs.")
        cdef int j, n_bases = len(designs) if n_terms > 1 else 1, n = len(designs[0][1])
        cdef int count = n_bases * lags * (lags + 1) // 2 + len(designs) * (2 * lags + n_terms + 1)
        cdef size_t n_words = (n + WORD - 1) // WORD, n_batches
        self.law, self.width, self.cells_used = law, len(designs), ONES + 1
        w.n_designs, w.n_dates, w.lags, w.n_terms = self.width, n + lags + 1, lags, n_terms
        w.coins = law == RADEMACHER
        w.block = BLOCK if w.coins else PAIR * LANES
        # Each block pays for its own tables, but small ones keep Ctrl-C quick and the sums few.
        while w.block > 32 and w.block * (n + 500.0) * (lags + 4) ** 2 > 2.5e10:
            w.block //= 2
        self.granule, n_batches = w.block, w.block // LANES
        self.drawn = <uint64_t*> self.arena.take(w.n_dates // WORD + 2, sizeof(uint64_t))
        p.n_rows, p.n_cells = n, ONES + 1 + n_bases * lags + self.width * (lags + n_terms + 3)
        p.cells = self.arena.doubles(WORD * n_words * p.n_cells)
        p.pitch = (count + STRIP_WIDTH - 1) // STRIP_WIDTH * STRIP_WIDTH
        p.left, p.right = self.arena.ints(p.pitch), self.arena.ints(p.pitch)
        if w.coins:
            p.tables = new_lanes(self.arena, GROUPS * SUBSETS * STRIP)
            p.strip_sums = new_lanes(self.arena, (w.block + LANES) * STRIP)
            w.words = <uint64_t*> self.arena.take(n_words * w.block, sizeof(uint64_t))
        w.sums = new_lanes(self.arena, n_batches * p.pitch)
        w.state_size = WITH_LAGS + lags + len(designs[0][3])  # it ends with the last steps
        w.states = new_lanes(self.arena, n_batches * self.width * w.state_size)
        w.steps = new_lanes(self.arena, lags + WORD)
        w.weights = new_lanes(self.arena, PAIR * (WORD if w.coins else w.n_dates))
        w.weighted_walks = new_lanes(self.arena, PAIR * WORD)
        w.factor, w.cross = new_lanes(self.arena, lags * lags), new_lanes(self.arena, lags + 1)
        for j in range(self.width):
            if j < n_bases:
                self.add_basis(w.designs + j, designs[j][0])
            else:
                w.designs[j] = w.designs[0]
            self.add_walk(w.designs + j, designs[j][1], designs[j][2], designs[j][3], designs[j][4])

    cdef void add_product(self, int left, int right) noexcept:
        cdef Products* p = &self.work.products
        p.left[p.count], p.right[p.count] = left, right
        p.count += 1

    cdef int add_basis(self, Design* design, const double[:] levels) except -1:
        cdef int i, j, lags = self.work.lags
        cdef Py_ssize_t t, n = self.work.products.n_rows
        cdef double* basis = self.arena.doubles(n * lags)
        design.basis, design.gram = self.cells_used, self.work.products.count
        self.cells_used += lags
        for j in range(lags):
            for t in range(n):
                basis[j * n + t] = levels[t + lags - j] - levels[t + lags - j - 1]
            append_to_basis(basis, j, n, NULL)
            for t in range(n):
                cell_at(&self.work.products, t, design.basis + j)[0] = basis[j * n + t]
            for i in range(j + 1):
                self.add_product(design.basis + j, design.basis + i)
        return 0

    cdef int add_walk(
        self, Design* design, const double[:] shocks, const double[:] response,
        const double[:] psi, const double[:, :] projector,
    ) except -1:
        """A shock moves the walk from the next row on, so its effects are sums over those."""
        cdef const Products* p = &self.work.products
        cdef int c, at, lags = self.work.lags, n_terms = self.work.n_terms
        cdef int count = n_terms + lags + 1
        cdef Py_ssize_t t
        cdef double* tails = self.arena.doubles(count)
        cdef double* timed = self.arena.doubles(count)
        cdef double* row
        cdef double* effects
        cdef double start = 0, slope = 0
        design.shock, design.residual = self.cells_used, self.cells_used + 1
        design.totals, design.psi = self.arena.doubles(count), NULL
        self.cells_used += count + 2
        for t in range(p.n_rows - 1, -1, -1):
            row, effects = cell_at(p, t, 0), cell_at(p, t, design.residual + 1)
            row[ONES * WORD], row[design.shock * WORD] = 1, shocks[t]
            row[design.residual * WORD] = response[t]
            start, slope = start + projector[0, t + lags + 1], slope + projector[1, t + lags + 1]
            for c in range(n_terms):
                effects[c * WORD] = slope if c else start + lags * slope
            for c in range(n_terms, count):
                at = WORD * (design.residual if c == count - 1 else design.basis + c - n_terms)
                effects[c * WORD] = tails[c]
                tails[c], timed[c] = tails[c] + row[at], timed[c] + t * row[at]
        if psi.shape[0]:
            self.add_autoregression(design, psi, count)
        for t in range(p.n_rows):
            effects = cell_at(p, t, design.residual + 1)
            for c in range(count):
                effects[c * WORD] *= shocks[t]
            start = effects[0] if n_terms > 0 else 0
            slope = effects[WORD] if n_terms > 1 else 0
            for c in range(count):
                effects[c * WORD] -= start * tails[c] + slope * timed[c]
                design.totals[c] += effects[c * WORD]
        design.residual_cross = self.work.products.count
        for c in range(lags):
            self.add_product(design.residual, design.basis + c)
        design.walk = self.work.products.count
        for c in range(count):
            self.add_product(ONES, design.residual + 1 + c)
        return 0

    cdef int add_autoregression(self, Design* design, const double[:] psi, int count) except -1:
        """A step now causes later steps too, so it has their effects besides its own."""
        cdef const Products* p = &self.work.products
        cdef int c, j, lags = self.work.lags
        cdef Py_ssize_t t
        cdef double* effects
        cdef const double* later
        if psi.shape[0] != lags or self.work.state_size != WITH_LAGS + 2 * lags:
            raise ValueError("Every design or none needs a coefficient for each lag.")
        design.psi = self.arena.doubles(lags)
        for j in range(lags):
            design.psi[j] = psi[j]
        for t in range(p.n_rows - 1, -1, -1):
            effects = cell_at(p, t, design.residual + 1)
            for j in range(min(<Py_ssize_t> lags, p.n_rows - 1 - t)):
                later = cell_at(p, t + j + 1, design.residual + 1)
                for c in range(count):
                    effects[c * WORD] += psi[j] * later[c * WORD]
        return 0

    cdef void draw(self, Stream* stream, int b) noexcept nogil:
        """Every date gets a weight, but the regression's rows begin after the lags."""
        cdef Work* w = &self.work
        cdef const uint64_t* words = self.drawn + (w.lags + 1) // 64
        cdef int word, shift = (w.lags + 1) % 64
        cdef double* weights
        if not w.coins:
            weights = cell(w.weights, b // LANES * w.n_dates, b % LANES)
            draw_weights(stream, self.law, weights, w.n_dates, LANES)
            return
        draw_words(stream, self.drawn, (w.n_dates + 63) // 64, 1)
        for word in range((w.products.n_rows + 63) // 64):
            w.words[<size_t> word * w.block + b] = (
                words[word] >> shift | words[word + 1] << (63 - shift) << 1
            )

    cdef void compute(self, int count, double* out) noexcept nogil:
        vectorised(run_block(&self.work, count, out))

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
