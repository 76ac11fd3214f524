from ..support.arena cimport Arena
from ..replicates.kernel cimport Status
from .workspace cimport Simplex


cdef struct Block:
    # One unit of a pooled regression: its own columns, and its part of the shared one.
    Simplex simplex
    double* response
    double* shared
    double* duals[2]  # at the lower and the upper end of the bracket
    double slope  # of this unit's objective in the shared coefficient
    double flat  # a slope this small is rounding
    bint settled  # linear over the bracket, so that its slope is known


cdef int block_init(Block* block, Arena arena, int n_rows, int n_own) except -1

# columns[0] is the shared column; `start` holds a guess for the coefficients of the rest.
cdef void block_load(
    Block* block, const double** columns, int n_own, const double* response,
    const double* weights, int n, const double* start,
) noexcept nogil

# Minimise over all blocks, from the guess in `coef`, and leave the shared coefficient there.
cdef Status solve_pooled(Block* blocks, int n_blocks, double* coef) noexcept nogil
