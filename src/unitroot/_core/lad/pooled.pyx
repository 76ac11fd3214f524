"""Exact LAD with one coefficient shared by many units, at a cost linear in their number.

Given the shared coefficient, each unit is a small LAD problem of its own. The total is convex and
piecewise linear in that coefficient, and the units' duals give its tangents. The search brackets
the minimum, then moves to where the two end tangents meet, which ends on the kink itself.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport fabs, isfinite
from libc.string cimport memcpy

import numpy as np

from ..replicates.kernel cimport FAILED, SOLVED
from ..vector.ops cimport ROW_BLOCK
from .simplex cimport simplex_resolve, simplex_solve
from .small_matrix cimport pitch_of
from .workspace cimport simplex_gather, simplex_init, simplex_load

cdef double ROUNDING = 64 * DBL_EPSILON

cdef enum:
    SECANT_STEPS = 3  # seen from afar the objective is a parabola, where secants do best
    MAX_STEPS = 2000


cdef int block_init(Block* block, Arena arena, int n_rows, int n_own) except -1:
    simplex_init(&block.simplex, arena, n_rows, n_own)
    block.response = arena.doubles(n_rows + ROW_BLOCK)
    block.shared = arena.doubles(n_rows + ROW_BLOCK)
    block.duals[0] = arena.doubles(n_rows + ROW_BLOCK)
    block.duals[1] = arena.doubles(n_rows + ROW_BLOCK)
    return 0


cdef void block_load(
    Block* block, const double** columns, int n_own, const double* response,
    const double* weights, int n, const double* start,
) noexcept nogil:
    cdef Simplex* s = &block.simplex
    simplex_load(s, columns + 1, n_own, response, weights, n)
    simplex_gather(s, columns[0], block.shared)
    memcpy(block.response, s.response, s.padded * sizeof(double))
    memcpy(s.coef, start, n_own * sizeof(double))
    block.flat = ROUNDING * s.ops.abs_sum(block.shared, s.padded)
    block.settled = False


cdef double spread(Block* block) noexcept nogil:
    """Roughly, the shared column's sum of squares that the unit's own columns leave."""
    cdef Simplex* s = &block.simplex
    cdef double total = s.ops.dot(block.shared, block.shared, s.padded), explained = 0
    cdef int c, k = s.n_columns
    s.ops.dots(s.work, block.shared, s.design, s.padded, k)
    for c in range(k):
        explained = max(s.work[c] ** 2 / s.gram[c * pitch_of(k) + c], explained)
    return max(total - explained, total / 100)


cdef Status solve_block(Block* block, double coef, bint first) noexcept nogil:
    """Solve one unit at a given shared coefficient, leaving all its duals in `simplex.sign`."""
    cdef Simplex* s = &block.simplex
    cdef Status status
    cdef int j
    s.ops.subtract_fit(s.response, block.response, block.shared, s.padded, 1, &coef)
    status = simplex_solve(s) if first else simplex_resolve(s)
    if status == SOLVED:
        for j in range(s.n_columns):
            s.sign[s.basis[j]] = s.basis_dual[j]
        block.slope = -s.ops.dot(block.shared, s.sign, s.padded)
    return status


cdef Status evaluate(
    Block* blocks, int n_blocks, double coef, bint first, double* slope
) noexcept nogil:
    """The total slope at `coef`. The duals are kept as those of the end on that side."""
    cdef Status status
    cdef int i
    slope[0] = 0
    for i in range(n_blocks):
        if not blocks[i].settled:
            status = solve_block(blocks + i, coef, first)
            if status != SOLVED:
                return status
        slope[0] += blocks[i].slope
    for i in range(n_blocks):
        if not blocks[i].settled:
            memcpy(
                blocks[i].duals[slope[0] > 0],
                blocks[i].simplex.sign,
                blocks[i].simplex.padded * sizeof(double),
            )
    return SOLVED


cdef bint tangents_meet(Block* blocks, int n_blocks, double* point) noexcept nogil:
    """Find where the end tangents meet, and settle the units that are linear in between."""
    cdef double offset = 0, bend = 0, one = 1, own_bend
    cdef Simplex* s
    cdef int i
    for i in range(n_blocks):
        if blocks[i].settled:
            continue
        s = &blocks[i].simplex
        # Subtracting the duals first makes the unchanged rows, outliers included, drop out exactly.
        s.ops.subtract_fit(s.rate, blocks[i].duals[0], blocks[i].duals[1], s.padded, 1, &one)
        own_bend = s.ops.dot(blocks[i].shared, s.rate, s.padded)
        if own_bend <= blocks[i].flat:
            blocks[i].settled = True
        else:
            bend += own_bend
            offset += s.ops.dot(blocks[i].response, s.rate, s.padded)
    if bend > 0:
        point[0] = offset / bend
    return bend > 0


cdef Status solve_pooled(Block* blocks, int n_blocks, double* coef) noexcept nogil:
    cdef double[2] ends
    cdef double[2] slopes
    cdef double slope, step, point = coef[0], curvature = 0, flat = 0
    cdef int _, i, start_side, narrowed = 0
    cdef Status status = evaluate(blocks, n_blocks, point, True, &slope)
    cdef bint bracketed = False
    for i in range(n_blocks):
        curvature += blocks[i].simplex.density * spread(blocks + i)
        flat += blocks[i].flat
    step = -1.5 * slope / curvature
    start_side = slope > 0

    for _ in range(MAX_STEPS):
        coef[0] = point
        if status != SOLVED or fabs(slope) <= flat:
            return status
        ends[slope > 0], slopes[slope > 0] = point, slope
        bracketed |= (slope > 0) != start_side
        if not bracketed:
            point += step
            step *= 3
        elif not tangents_meet(blocks, n_blocks, &point):
            return SOLVED
        else:
            step = ROUNDING * (fabs(ends[0]) + fabs(ends[1]))
            if not ends[0] + step < point < ends[1] - step:
                coef[0] = min(max(point, ends[0]), ends[1])
                return SOLVED
            narrowed += 1
            if narrowed <= SECANT_STEPS:
                point = ends[0] + (ends[1] - ends[0]) * slopes[0] / (slopes[0] - slopes[1])
        if not isfinite(point):
            break
        status = evaluate(blocks, n_blocks, point, False, &slope)
    return FAILED


def fit_pooled(list designs, list responses):
    """Return (status, shared coefficient, each unit's own coefficients).

    Each design holds one column per row of the array, the shared one first.
    """
    cdef Arena arena
    cdef int n_blocks = len(designs), i, c, k
    cdef Block* blocks
    cdef const double[:, ::1] design
    cdef const double[::1] response
    cdef const double** columns
    cdef double coef = 0
    cdef Status status
    with Arena() as arena:
        blocks = <Block*> arena.take(n_blocks, sizeof(Block))
        for i in range(n_blocks):
            design, response = designs[i], responses[i]
            k = design.shape[0]
            columns = <const double**> arena.take(k, sizeof(double*))
            for c in range(k):
                columns[c] = &design[c, 0]
            block_init(blocks + i, arena, design.shape[1], k - 1)
            block_load(
                blocks + i, columns, k - 1, &response[0], NULL, design.shape[1], arena.doubles(k)
            )
        with nogil:
            status = solve_pooled(blocks, n_blocks, &coef)
            for i in range(n_blocks):
                if status == SOLVED:
                    status = solve_block(blocks + i, coef, False)
        own = [
            np.array([blocks[i].simplex.coef[c] for c in range(blocks[i].simplex.n_columns)])
            for i in range(n_blocks)
        ]
        return status, coef, own
