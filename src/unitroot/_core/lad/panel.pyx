"""The hybrid bootstrap of a panel (Zheng, Wu, Li and Li, section 4): one weight per date.

Sharing the weights keeps the dependence among the units. Each replicate refits every unit by
itself, and then, if asked, all of them with one coefficient on the level.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from ..support.arena cimport Arena
from ..random.draws cimport Stream, WeightLaw, draw_weights
from ..replicates.kernel cimport SOLVED, Kernel, Status
from ..least_squares.gram_schmidt cimport project_out
from ..support.linalg cimport cholesky, short_dot, solve_lower
from .pooled cimport Block, block_init, block_load, solve_pooled
from .screen cimport Screened, screened_init, screened_shift
from .shift cimport Regression, build_walks, regression_init
from ..vector.ops cimport VectorOps, vector_ops
from .workspace cimport Simplex, simplex_init

cdef double DEPENDENT = 1e-10


cdef class WaldForm:
    """The Wald statistic of a balanced panel, as a function of its levels and coefficients.

    `bases` holds an orthonormal basis of each unit's other regressors, one vector per row.
    """

    cdef readonly Arena arena
    cdef list bases
    cdef const double[:, ::1] sign_covariance
    cdef int n_units, max_rows, common_rows
    cdef int* n_rows
    cdef int* n_vectors
    cdef const double** vectors
    cdef double* levels  # aligned at their last date
    cdef double* matrix
    cdef double* scores

    def __init__(self, list bases, const double[:, ::1] sign_covariance):
        cdef const double[:, ::1] basis
        cdef int i
        self.arena, self.bases, self.sign_covariance = Arena(), bases, sign_covariance
        self.n_units = len(bases)
        self.max_rows = max([array.shape[1] for array in bases])
        self.common_rows = min([array.shape[1] for array in bases])
        self.n_rows = self.arena.ints(self.n_units)
        self.n_vectors = self.arena.ints(self.n_units)
        self.vectors = <const double**> self.arena.take(self.n_units, sizeof(double*))
        self.levels = self.arena.doubles(<size_t> self.n_units * self.max_rows)
        self.matrix = self.arena.doubles(<size_t> self.n_units * self.n_units)
        self.scores = self.arena.doubles(self.n_units)
        for i in range(self.n_units):
            basis = bases[i]
            self.n_vectors[i], self.n_rows[i] = basis.shape[0], basis.shape[1]
            if basis.shape[0]:
                self.vectors[i] = &basis[0, 0]

    cdef double* last_rows(self, int unit, int count) noexcept nogil:
        return self.levels + <size_t> (unit + 1) * self.max_rows - count

    cdef void set_unit(self, int unit, const double* level, double coef) noexcept nogil:
        cdef int n = self.n_rows[unit]
        cdef double* partial = self.last_rows(unit, n)
        cdef double length
        memcpy(partial, level, n * sizeof(double))
        length = project_out(partial, self.vectors[unit], self.n_vectors[unit], n, NULL)
        self.scores[unit] = coef * length * length

    cdef double value(self) noexcept nogil:
        """Infinite if the matrix is singular."""
        cdef const VectorOps* ops = vector_ops()
        cdef int i, j, n = self.common_rows, size = self.n_units
        for i in range(size):
            for j in range(i + 1):
                self.matrix[i * size + j] = self.sign_covariance[i, j] * ops.dot(
                    self.last_rows(i, n), self.last_rows(j, n), n
                )
        if cholesky(self.matrix, size, DEPENDENT) < size:
            return INFINITY
        solve_lower(self.matrix, size, self.scores)
        return short_dot(self.scores, self.scores, size)

    def statistic(self, list levels, const double[::1] coefs):
        cdef const double[::1] level
        cdef int i
        for i in range(self.n_units):
            level = levels[i]
            self.set_unit(i, &level[0], coefs[i])
        cdef double value = self.value()
        self.arena.check()
        return value


cdef class PanelKernel(Kernel):
    """A replicate is each unit's shift in phi, then the pooled shift, then the Wald statistic.

    `dates` holds the date of each row of each unit. The last two are left at zero when `pooled` or
    `wald` is None.
    """

    cdef object designs
    cdef WaldForm wald
    cdef bint has_wald
    cdef WeightLaw law
    cdef int n_units, n_dates
    cdef Screened* units
    cdef Regression* pooled
    cdef Block* blocks
    cdef Simplex simplex
    cdef double* weights
    cdef const int** dates
    cdef double** unit_weights  # laid out as if each unit began at date 0
    cdef double* shift

    def __init__(self, list units, list dates, list pooled, WaldForm wald, WeightLaw law):
        cdef const Regression* unit
        cdef const int[::1] own_dates
        cdef int i, max_rows = 0, max_columns = 0
        self.designs, self.wald, self.has_wald = (units, dates, pooled), wald, wald is not None
        if self.has_wald:
            self.arenas.append(wald.arena)
        self.law, self.n_units, self.width = law, len(units), len(units) + 2
        self.units = <Screened*> self.arena.take(self.n_units, sizeof(Screened))
        self.dates = <const int**> self.arena.take(self.n_units, sizeof(int*))
        self.unit_weights = <double**> self.arena.take(self.n_units, sizeof(double*))
        for i in range(self.n_units):
            screened_init(self.units + i, self.arena, units[i])
            unit = &self.units[i].whole
            max_rows = max(max_rows, unit.n_rows)
            max_columns = max(max_columns, unit.n_columns)
            own_dates = dates[i]
            self.dates[i] = &own_dates[0]
            self.unit_weights[i] = self.arena.doubles(unit.first_date + unit.n_rows)
            self.n_dates = max(self.n_dates, own_dates[unit.n_rows - 1] + 1)
        simplex_init(&self.simplex, self.arena, max_rows, max_columns)
        self.weights = self.arena.doubles(self.n_dates)
        self.shift = self.arena.doubles(max_columns)
        if pooled is not None:
            self.pooled = <Regression*> self.arena.take(self.n_units, sizeof(Regression))
            self.blocks = <Block*> self.arena.take(self.n_units, sizeof(Block))
            for i in range(self.n_units):
                regression_init(self.pooled + i, self.arena, pooled[i])
                block_init(
                    self.blocks + i, self.arena, self.pooled[i].n_rows, self.pooled[i].n_columns - 1
                )

    cdef Status fit_pooled(self, bint weighted, double* coef) noexcept nogil:
        cdef Regression* unit
        cdef int i
        for i in range(self.n_units):
            unit = self.pooled + i
            block_load(
                self.blocks + i,
                unit.columns,
                unit.n_columns - 1,
                unit.response,
                self.unit_weights[i] + unit.first_date if weighted else NULL,
                unit.n_rows,
                unit.start + 1,
            )
        return solve_pooled(self.blocks, self.n_units, coef)

    cdef Status pooled_shift(self, double* out) noexcept nogil:
        cdef double plain = 0, weighted
        cdef Status status
        cdef int i
        for i in range(self.n_units):
            build_walks(self.pooled + i, self.unit_weights[i])
        status = self.fit_pooled(False, &plain)
        weighted = plain
        if status == SOLVED:
            status = self.fit_pooled(True, &weighted)
        out[0] = weighted - plain
        return status

    cdef Status replicate(self, Stream* stream, double* out) noexcept nogil:
        cdef const Regression* unit
        cdef double* weights
        cdef Status status
        cdef int i, t
        draw_weights(stream, self.law, self.weights, self.n_dates, 1)
        for i in range(self.n_units):
            unit, weights = &self.units[i].whole, self.unit_weights[i]
            for t in range(unit.n_rows):
                weights[unit.first_date + t] = self.weights[self.dates[i][t]]
            status = screened_shift(self.units + i, &self.simplex, weights, self.shift)
            if status != SOLVED:
                return status
            out[i] = self.shift[0]
            if self.has_wald:
                self.wald.set_unit(i, self.units[i].whole.walks, out[i])
        out[self.n_units] = 0
        out[self.n_units + 1] = self.wald.value() if self.has_wald else 0
        return self.pooled_shift(out + self.n_units) if self.pooled != NULL else SOLVED
