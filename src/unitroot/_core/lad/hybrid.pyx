"""The hybrid bootstrap of one LAD regression (Li, Leng and Tsai 2014, section 3).

Each replicate draws a weight for every date, and hands them to `screen.pyx`, which refits.
HybridLAD keeps the shift in the level's coefficient, and LADVAR those in all the coefficients.
"""

from libc.string cimport memcpy

from ..random.draws cimport Stream, WeightLaw, draw_weights
from ..replicates.kernel cimport Kernel, Status
from .screen cimport Screened, screened_init, screened_shift
from .shift cimport Regression
from .workspace cimport Simplex, simplex_init


cdef class HybridLADKernel(Kernel):
    """Each replicate is the shift in the first `width` coefficients."""

    cdef object design
    cdef Screened regression
    cdef Simplex simplex
    cdef WeightLaw law
    cdef int n_dates
    cdef double* weights
    cdef double* shift

    def __init__(self, design, WeightLaw law, int width):
        cdef const Regression* whole = &self.regression.whole
        self.design, self.law, self.width = design, law, width
        screened_init(&self.regression, self.arena, design)
        if not 0 < width <= whole.n_columns:
            raise ValueError("A replicate has from one number to one for each column.")
        simplex_init(&self.simplex, self.arena, whole.n_rows, whole.n_columns)
        self.n_dates = whole.first_date + whole.n_rows
        self.weights = self.arena.doubles(self.n_dates)
        self.shift = self.arena.doubles(whole.n_columns)

    @property
    def rows_scanned(self):
        return (
            self.regression.whole_fit.simplex.rows_scanned
            + self.regression.near_fit.simplex.rows_scanned
            + self.simplex.rows_scanned
        )

    @property
    def screen_misses(self):
        return self.regression.misses

    cdef Status replicate(self, Stream* stream, double* out) noexcept nogil:
        cdef Status status
        draw_weights(stream, self.law, self.weights, self.n_dates, 1)
        status = screened_shift(&self.regression, &self.simplex, self.weights, self.shift)
        memcpy(out, self.shift, self.width * sizeof(double))
        return status
