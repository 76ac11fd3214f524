"""Least absolute deviations by the simplex method of Barrodale and Roberts (1973).

Each iteration frees the basis row with the steepest edge, then takes a long step past every
breakpoint up to the weighted median. No tableau is kept: an iteration is one pass over the design.

Against cycling, the working residuals are perturbed, so that no vertex is degenerate and every
step descends. The answer is then recomputed from the exact data and must close the duality gap;
if it does not, the search resumes with a smaller perturbation.
"""

from libc.float cimport DBL_EPSILON, DBL_MAX
from libc.math cimport fabs, sqrt
from libc.string cimport memset

from ..replicates.kernel cimport FAILED, SINGULAR, SOLVED
from ..support.linalg cimport short_dot
from ..support.selection cimport rough_median, select_breakpoint
from ..vector.lanes cimport LANES, Lanes, larger, magnitude, splat
from ..vector.ops cimport Avx2, on_avx2, vectorised
from .basis cimport (
    along_edges,
    append_row,
    clear_basis,
    exchange,
    move_to_vertex,
    rebuild_edges,
    reset_projector,
    take_edge,
)
from .small_matrix cimport combine_rows, pitch_of
from .workspace cimport column_of, must_stop

# All three are relative.
cdef double ROUNDING = 64 * DBL_EPSILON
cdef double DEPENDENT = 1e-12
cdef double PERTURBATION = 1e-11

cdef enum:
    MAX_ROUNDS = 8

# One search for the optimum, at one size of perturbation.
cdef struct Round:
    double perturbation
    bint is_cold  # there is no basis to start from
    bint tries_newton
    bint is_proven


cdef inline bint is_optimal(Simplex* s) noexcept nogil:
    """Check, against the exact data, that the duals are feasible and leave no gap.

    It follows `move_to_vertex`, and reads the basis rows that were copied there.
    """
    cdef int j, k = s.n_columns
    cdef double* imbalance = s.work
    cdef double* refinement = s.second_work
    cdef double reach, gap, allowance = 0
    along_edges(s, s.gradient, 1, s.basis_dual)
    combine_rows(s.projector, k, k, s.basis_dual, 1, imbalance)
    for j in range(k):
        imbalance[j] -= s.gradient[j]
    along_edges(s, imbalance, 1, refinement)
    for j in range(k):
        if s.basis[j] >= 0:
            reach = ROUNDING * take_edge(s, j, s.work)
            s.basis_dual[j] = refinement[j] - s.basis_dual[j]
            if not fabs(s.basis_dual[j]) <= 1 + 2 * reach:
                return False
            allowance += reach * fabs(s.response[s.basis[j]])
    gap = s.ops.wrong_side(s.residual, s.sign, s.padded)
    return gap <= allowance or gap <= ROUNDING * s.ops.abs_sum(s.residual, s.padded)


cdef inline void set_sign(Simplex* s, int row, double sign) noexcept nogil:
    cdef double change = sign - s.sign[row]
    cdef int c
    s.sign[row] = sign
    for c in range(s.n_columns):
        s.gradient[c] += change * column_of(s, c)[row]


cdef inline void start_round(Simplex* s, double perturbation) noexcept nogil:
    cdef double typical = rough_median(s.residual, s.n_rows, True)
    cdef int j
    if typical == 0:
        typical = 1  # a perfect fit has no scale, and any perturbation leaves it optimal
    s.density = 0.5 / typical
    s.ops.perturb(s.residual, s.sign, s.jitter, perturbation, perturbation * typical, s.padded)
    for j in range(s.n_columns):
        if s.basis[j] >= 0:
            s.residual[s.basis[j]] = s.sign[s.basis[j]] = 0
    s.ops.dots(s.gradient, s.sign, s.design, s.padded, s.n_columns)
    for j in range(s.n_columns):
        s.gradient[j] += s.outside[j]
    memset(s.rate, 0, s.padded * sizeof(double))
    s.last_step = 0


cdef inline int steepest_slot(Simplex* s, double* reach) noexcept nogil:
    """The basis row whose release lowers the objective fastest, with its edge left in `s.work`.

    -1 at the optimum. The loops select and do not branch, since no processor could predict them.
    """
    cdef int j, best, k = s.n_columns
    cdef double* pulls = s.second_work
    cdef double* steepness = s.third_work
    cdef double steepest
    cdef Lanes excess, norm
    along_edges(s, s.gradient, 1, pulls)
    for j in range(pitch_of(k) // LANES):
        excess = magnitude((<Lanes*> pulls)[j]) - 1.0
        norm = -larger(-larger((<Lanes*> s.edge_norm)[j], splat(1)), splat(-1e200))
        (<Lanes*> steepness)[j] = excess * magnitude(excess) / norm
    while True:
        best, steepest = -1, 0
        for j in range(k):
            best += (j - best) * (steepness[j] > steepest)
            steepest = max(steepness[j], steepest)
        if best < 0:
            return best
        reach[0] = take_edge(s, best, s.work)
        if s.basis[best] >= 0 and fabs(pulls[best]) - 1 > ROUNDING * reach[0]:
            return best
        steepness[best] = 0


cdef inline int list_breakpoints(Simplex* s, int count, double* mass) noexcept nogil:
    """Keep the crossing rows that move towards zero; rounding may have put others past it."""
    cdef double approach, total = 0
    cdef int i, row, kept = 0
    for i in range(count):
        row = s.crossing[i]
        approach = s.sign[row] * s.rate[row]
        s.breakpoints[kept].row = row
        s.breakpoints[kept].step = max(0.0, s.residual[row] / s.rate[row])
        s.breakpoints[kept].jump = 2 * approach
        total += approach + fabs(approach)
        kept += approach > 0
    mass[0] = total
    return kept


cdef inline int long_step(Simplex* s, double need, double norm) noexcept nogil:
    """Move along `s.work` until the slope has risen by `need`; return the row met there, or -1.

    Residuals lag one step behind, so that updating them shares this step's pass over the rows.
    Only the breakpoints before a guessed horizon are listed; it widens until they suffice.
    """
    cdef double horizon = (1.5 * need + 6 * sqrt(norm / s.n_rows)) / (s.density * norm), mass
    cdef int i, count, stop, tries = 0
    if not 0 < horizon < DBL_MAX:
        horizon = DBL_MAX
    count = s.ops.follow_edge(
        s.residual, s.rate, s.sign, s.design, s.padded, s.n_columns, s.work, s.last_step, horizon,
        s.crossing,
    )
    s.last_step = 0
    s.rows_scanned += s.n_rows
    while True:
        count = list_breakpoints(s, count, &mass)
        if count and mass >= need:
            break
        if horizon == DBL_MAX:
            return -1
        tries += 1
        horizon = min(horizon * 3 * tries * tries, DBL_MAX) if tries < 4 else DBL_MAX
        count = s.ops.find_crossings(s.residual, s.rate, s.sign, s.padded, horizon, s.crossing)

    stop = select_breakpoint(s.breakpoints, count, need)
    for i in range(stop):
        set_sign(s, s.breakpoints[i].row, -s.sign[s.breakpoints[i].row])
    set_sign(s, s.breakpoints[stop].row, 0)
    s.last_step = s.breakpoints[stop].step
    if (count > 32 or horizon == DBL_MAX) and s.last_step > 0:
        s.density = need / (s.last_step * norm)
    elif horizon < DBL_MAX:
        s.density = (2 * s.density + mass / (horizon * norm)) / 3
    return s.breakpoints[stop].row


cdef inline bint follow(Simplex* s, int slot, double reach) noexcept nogil:
    """Exchange the row at the lowest point of the edge in `s.work`. False if no row moves."""
    cdef double pull = short_dot(s.work, s.gradient, s.n_columns)
    cdef double direction = 1 if pull >= 0 else -1, need
    cdef int c, row, leaving = s.basis[slot]
    if leaving < 0:
        need = max(fabs(pull), DEPENDENT * reach)
    else:
        need = fabs(pull) - 1 - ROUNDING / 2 * reach
    for c in range(s.n_columns):
        s.work[c] *= direction
    row = long_step(s, need, s.edge_norm[slot])
    if row >= 0:
        if leaving >= 0:
            set_sign(s, leaving, -direction)
        exchange(s, slot, row)
    return row >= 0


cdef inline bint fill_by_newton(Simplex* s) noexcept nogil:
    """Reach a first vertex by projected Newton steps, which tend to end near the optimum.

    False if the design or the path is too near singular for that.
    """
    cdef int _, row, k = s.n_columns
    cdef double pull
    if not reset_projector(s):
        return False
    for _ in range(k):
        combine_rows(s.projector, k, k, s.gradient, 1, s.work)
        pull = short_dot(s.work, s.gradient, k)
        row = long_step(s, pull, pull) if pull > 1e-8 else -1
        if row < 0 or not append_row(s, row) or must_stop(s):
            return False
    return True


cdef inline bint descend(Simplex* s) noexcept nogil:
    """Free any pinned columns in order, then exchange rows. False if that stalls.

    A column whose edge moves no row depends on those before it, and stays pinned.
    """
    cdef int _, slot, column = 0 if s.rank < s.n_columns else s.n_columns
    cdef double reach = 0
    for _ in range(500 + s.n_columns * (100 + s.n_columns)):
        if column < s.n_columns:
            slot = column
            column += 1
            if s.basis[slot] >= 0:
                continue
            reach = take_edge(s, slot, s.work)
        else:
            slot = steepest_slot(s, &reach)
            if slot < 0:
                return True
        if (not follow(s, slot, reach) and s.basis[slot] >= 0) or must_stop(s):
            break
    return False


cdef inline void search(Simplex* shared, int n_columns, Round* r) noexcept nogil:
    cdef Simplex own = shared[0]  # a local copy lets the compiler treat the width as a constant
    cdef Simplex* s = &own
    own.n_columns = n_columns
    if r.is_cold:
        clear_basis(s)
        s.ops.subtract_fit(s.residual, s.response, s.design, s.padded, n_columns, s.coef)
    else:
        move_to_vertex(s)
    start_round(s, r.perturbation)
    if not r.tries_newton or fill_by_newton(s):
        r.is_cold, r.is_proven = False, descend(s)
        move_to_vertex(s)
        r.is_proven = r.is_proven and is_optimal(s)
    shared.rank, shared.density, shared.rows_scanned = own.rank, own.density, own.rows_scanned


# At a known width the small loops unroll. One function for all widths would compile far slower.

cdef Avx2 search_1_wide(Simplex* s, Round* r) noexcept nogil:
    search(s, 1, r)


cdef Avx2 search_2_wide(Simplex* s, Round* r) noexcept nogil:
    search(s, 2, r)


cdef Avx2 search_3_wide(Simplex* s, Round* r) noexcept nogil:
    search(s, 3, r)


cdef Avx2 search_4_wide(Simplex* s, Round* r) noexcept nogil:
    search(s, 4, r)


cdef Avx2 search_5_wide(Simplex* s, Round* r) noexcept nogil:
    search(s, 5, r)


cdef Avx2 search_6_wide(Simplex* s, Round* r) noexcept nogil:
    search(s, 6, r)


cdef Avx2 search_any_width(Simplex* s, Round* r) noexcept nogil:
    search(s, s.n_columns, r)


cdef extern from *:
    "VECTORISE_1(rebuild_edges, struct Simplex*)"


cdef void run_round(Simplex* s, Round* r) noexcept nogil:
    if not on_avx2():
        search(s, s.n_columns, r)
    elif s.n_columns == 1:
        search_1_wide(s, r)
    elif s.n_columns == 2:
        search_2_wide(s, r)
    elif s.n_columns == 3:
        search_3_wide(s, r)
    elif s.n_columns == 4:
        search_4_wide(s, r)
    elif s.n_columns == 5:
        search_5_wide(s, r)
    elif s.n_columns == 6:
        search_6_wide(s, r)
    else:
        search_any_width(s, r)


cdef Status optimise(Simplex* s, bint is_cold) noexcept nogil:
    cdef Round r = Round(PERTURBATION, is_cold, is_cold, False)
    cdef int _
    for _ in range(MAX_ROUNDS):
        if must_stop(s):
            break
        run_round(s, &r)
        if r.is_proven:
            return SOLVED if s.rank == s.n_columns else SINGULAR
        r.tries_newton = False
        if r.is_cold:  # Newton's steps found no vertex
            continue
        vectorised(rebuild_edges(s))
        r.perturbation /= 32
    return FAILED


cdef Status simplex_solve(Simplex* s) noexcept nogil:
    return optimise(s, True)


cdef Status simplex_resolve(Simplex* s) noexcept nogil:
    return optimise(s, False)
