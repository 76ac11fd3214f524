"""The hybrid bootstrap by weighted least squares (Li, Leng and Tsai 2014, section 2).

OLD_LANES replicates advance together, one in each vector lane. What no replicate changes is prepared
by the caller: the lagged differences come as an orthonormal basis, the response as its residual
on that basis, and detrending as two linear functions of the weights. The rows are then passed
over twice, a cache-sized tile at a time: once for the trend, and once for the walk.
"""

from libc.math cimport sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memset

from ..random.draws cimport RADEMACHER, Key, Stream, WeightLaw, draw_weights, draw_words, open_stream
from ..replicates.kernel cimport MAX_REDRAWS, SINGULAR, SOLVED, Kernel, Status
from ..vector.ops cimport OLD_LANES, VectorOps, vector_ops

cdef double DEPENDENT = 1e-12

cdef enum:
    TILE = 128

ctypedef double[OLD_LANES] Lanes


cdef struct Design:
    const double* columns  # the basis of the lags, then the residuals
    const double* residuals
    const double* detrending  # gives the start and the slope of a walk's trend from its steps
    double[2] detrending_sum
    bint same_lags  # as the design before, whose factor it shares

    # Sums over the rows.
    Lanes* trend
    Lanes* squares  # of the walk: plain, then weighted
    Lanes* plain_cross  # of the walk and the columns
    Lanes* walk_cross  # the same, weighted
    Lanes* residual_cross  # of the residuals and the lags, weighted
    Lanes* factor  # the lags' weighted products; then their Cholesky factor, diagonal inverted


cdef inline void subtract_products(
    double* out, const Lanes* a, const Lanes* b, int count
) noexcept nogil:
    cdef Lanes total
    cdef int c, lane
    for lane in range(OLD_LANES):
        total[lane] = out[lane]
    for c in range(count):
        for lane in range(OLD_LANES):
            total[lane] -= a[c][lane] * b[c][lane]
    for lane in range(OLD_LANES):
        out[lane] = total[lane]


cdef inline void eliminate(const Lanes* factor, int size, Lanes* cross, int count) noexcept nogil:
    """Forward substitution with the first `count` rows of a factor."""
    cdef int j, lane
    for j in range(count):
        subtract_products(cross[j], factor + j * size, cross, j)
        for lane in range(OLD_LANES):
            cross[j][lane] *= factor[j * size + j][lane]


cdef class HybridLSKernel(Kernel):
    """Each replicate is the weighted less the unweighted level coefficient, for each design."""

    cdef object arrays
    cdef const VectorOps* ops
    cdef WeightLaw law
    cdef int n_rows, n_lags, n_dates, n_sums
    cdef Design* designs
    cdef Stream[OLD_LANES] streams
    cdef bint[OLD_LANES] singular
    cdef uint64_t* words
    cdef double* weights
    cdef double* walk
    cdef double* weighted_walk
    cdef Lanes* sums
    cdef Lanes* shifts

    def __init__(self, list designs, WeightLaw law):
        cdef int j, p = designs[0].columns.shape[0] - 1, sums_each = 6 + 3 * p + p * p
        self.arrays, self.law, self.ops = designs, law, vector_ops()
        self.width, self.granule = len(designs), OLD_LANES
        self.n_lags, self.n_rows = p, designs[0].columns.shape[1]
        self.n_dates, self.n_sums = self.n_rows + p + 1, self.width * sums_each
        self.words = <uint64_t*> self.arena.take((self.n_dates // 64 + 1) * OLD_LANES, sizeof(uint64_t))
        self.weights = <double*> self.lanes(TILE if law == RADEMACHER else self.n_dates)
        self.walk = <double*> self.lanes(TILE)
        self.weighted_walk = <double*> self.lanes(TILE)
        self.shifts = self.lanes(self.width)
        self.sums = self.lanes(self.n_sums)
        self.designs = <Design*> self.arena.take(self.width, sizeof(Design))
        for j in range(self.width):
            self.prepare(self.designs + j, designs[j], self.sums + j * sums_each)

    cdef Lanes* lanes(self, size_t count) except NULL:
        return <Lanes*> self.arena.take(count, sizeof(Lanes))

    cdef int prepare(self, Design* design, object arrays, Lanes* sums) except -1:
        cdef const double[:, ::1] columns = arrays.columns, detrending = arrays.detrending
        cdef int p = self.n_lags
        design.columns, design.residuals = &columns[0, 0], &columns[p, 0]
        design.detrending, design.detrending_sum = &detrending[0, 0], arrays.detrending.sum(axis=1)
        design.same_lags = arrays.same_lags
        design.trend, design.squares, design.plain_cross = sums, sums + 2, sums + 4
        design.walk_cross = design.plain_cross + p + 1
        design.residual_cross = design.walk_cross + p + 1
        design.factor = (design - 1).factor if design.same_lags else design.residual_cross + p
        return 0

    cdef void draw(self) noexcept nogil:
        """Rademacher weights are kept as bits, and spelt out for one tile at a time."""
        cdef int lane
        for lane in range(OLD_LANES):
            if self.law == RADEMACHER:
                draw_words(self.streams + lane, self.words + lane, (self.n_dates + 63) // 64, OLD_LANES)
            else:
                draw_weights(
                    self.streams + lane, self.law, self.weights + lane, self.n_dates, OLD_LANES
                )

    cdef const double* tile_weights(self, int first, int count) noexcept nogil:
        cdef int date = first + self.n_lags + 1
        if self.law != RADEMACHER:
            return self.weights + <size_t> date * OLD_LANES
        self.ops.lane_coins(<unsigned long long*> self.words, date, count, self.weights)
        return self.weights

    cdef void add_fixed(
        self, Design* design, const double* weights, int first, int count
    ) noexcept nogil:
        """Add one tile to the sums that do not involve the walk."""
        cdef const double* basis = design.columns + first
        cdef int j, n = self.n_rows, p = self.n_lags
        self.ops.lane_products(
            weights, NULL, design.detrending + first, n, count, 2, design.trend[0]
        )
        self.ops.lane_products(
            weights, design.residuals + first, basis, n, count, p, <double*> design.residual_cross
        )
        for j in range(0 if design.same_lags else p):
            self.ops.lane_products(
                weights, basis + <size_t> j * n, basis, n, count, j + 1, design.factor[j * p]
            )

    cdef void add_walk(
        self, Design* design, const double* weights, int first, int count
    ) noexcept nogil:
        cdef const double* columns = design.columns + first
        cdef int n = self.n_rows, k = self.n_lags + 1
        self.ops.lane_walk(
            weights, design.residuals + first, design.trend[0], count, self.walk,
            self.weighted_walk, design.squares[0],
        )
        self.ops.lane_products(self.walk, NULL, columns, n, count, k, design.plain_cross[0])
        self.ops.lane_products(self.weighted_walk, NULL, columns, n, count, k, design.walk_cross[0])

    cdef void add_up(self) noexcept nogil:
        cdef const double* weights
        cdef int tile, count, i, j, lane, n_tiles = (self.n_rows + TILE - 1) // TILE
        memset(self.sums, 0, self.n_sums * sizeof(Lanes))
        for tile in range(n_tiles):
            count = min(self.n_rows - tile * TILE, <int> TILE)
            weights = self.tile_weights(tile * TILE, count)
            for j in range(self.width):
                self.add_fixed(self.designs + j, weights, tile * TILE, count)
        for j in range(self.width):
            for i in range(2):
                for lane in range(OLD_LANES):
                    self.designs[j].trend[i][lane] = (
                        self.designs[j].detrending_sum[i] - self.designs[j].trend[i][lane]
                    )
        for tile in range(n_tiles):
            count = min(self.n_rows - tile * TILE, <int> TILE)
            weights = self.tile_weights(tile * TILE, count)
            for j in range(self.width):
                self.add_walk(self.designs + j, weights, tile * TILE, count)

    cdef void factorise(self, Lanes* factor) noexcept nogil:
        cdef Lanes* row
        cdef int j, lane
        for j in range(self.n_lags):
            row = factor + j * self.n_lags
            eliminate(factor, self.n_lags, row, j)
            subtract_products(row[j], row, row, j)
            for lane in range(OLD_LANES):
                self.singular[lane] |= not row[j][lane] > DEPENDENT
                row[j][lane] = 1 / sqrt(max(row[j][lane], DEPENDENT))

    cdef void solve(self, Design* design, double* shift) noexcept nogil:
        cdef int lane, p = self.n_lags
        cdef Lanes* squares = design.squares
        cdef Lanes least
        if not design.same_lags:
            self.factorise(design.factor)
        for lane in range(OLD_LANES):
            least[lane] = DEPENDENT * squares[0][lane]
        eliminate(design.factor, p, design.walk_cross, p)
        eliminate(design.factor, p, design.residual_cross, p)
        subtract_products(squares[0], design.plain_cross, design.plain_cross, p)
        subtract_products(squares[1], design.walk_cross, design.walk_cross, p)
        subtract_products(design.walk_cross[p], design.walk_cross, design.residual_cross, p)
        for lane in range(OLD_LANES):
            self.singular[lane] |= not min(squares[0][lane], squares[1][lane]) > least[lane]
            shift[lane] = (
                design.walk_cross[p][lane] / squares[1][lane]
                - design.plain_cross[p][lane] / squares[0][lane]
            )

    cdef Status fill_lanes(self, int count, double* out) noexcept nogil:
        """Draw until each of the first `count` lanes has had a regular replicate."""
        cdef bint[OLD_LANES] done
        cdef int _, j, lane, pending = count
        memset(done, 0, sizeof(done))
        for _ in range(MAX_REDRAWS):
            memset(self.singular, 0, sizeof(self.singular))
            self.draw()
            self.add_up()
            for j in range(self.width):
                self.solve(self.designs + j, self.shifts[j])
            for lane in range(count):
                if done[lane]:
                    continue
                if self.singular[lane]:
                    self.redraws += 1
                    continue
                done[lane] = True
                pending -= 1
                for j in range(self.width):
                    out[lane * self.width + j] = self.shifts[j][lane]
            if pending == 0:
                return SOLVED
        return SINGULAR

    cdef Status fill(
        self, Key key, long long first, long long count, double* out
    ) noexcept nogil:
        cdef Status status = SOLVED
        cdef long long b = 0
        cdef int lane
        while b < count and status == SOLVED:
            for lane in range(OLD_LANES):
                open_stream(self.streams + lane, key, first + b + lane)
            status = self.fill_lanes(min(count - b, <long long> OLD_LANES), out + b * self.width)
            b += OLD_LANES
        return status
