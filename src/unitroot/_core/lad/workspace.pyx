"""The memory of the LAD simplex, and copying a weighted problem into it.

A weighted LAD problem is an unweighted one whose rows are multiplied by their weights. Loading does
that, and leaves out the rows of weight zero, which are half of all under Rademacher weights.
`workspace.pxd` describes each field.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from ..support.gil cimport reacquire, release_if_long
from ..vector.ops cimport ROW_BLOCK, vector_ops
from .small_matrix cimport pitch_of

# Weights are tilted by this share, so that among tied optima the same one wins from any start.
cdef double TILT = 1e-10


cdef inline double scramble(uint64_t x) noexcept nogil:
    """A fixed, irregular number in (-1, 1) for each integer."""
    x = (x + 1) * 0x9E3779B97F4A7C15ULL
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL
    return (<long long> (x >> 12) + 0.5) / 2251799813685248.0 - 1


cdef inline int round_up(int rows) noexcept nogil:
    return (rows + ROW_BLOCK - 1) // ROW_BLOCK * ROW_BLOCK


cdef int simplex_init(Simplex* s, Arena arena, int max_rows, int max_columns) except -1:
    cdef size_t n = round_up(max_rows), k = pitch_of(max_columns), i
    s.ops = vector_ops()
    s.rows_scanned = 0
    s.interrupted = NULL
    s.design = arena.doubles(n * max_columns)
    s.response = arena.doubles(n)
    s.weight = arena.doubles(n)
    s.residual = arena.doubles(n)
    s.sign = arena.doubles(n)
    s.jitter = arena.doubles(n)
    s.rate = arena.doubles(n)
    s.source = arena.ints(n)
    s.crossing = arena.ints(n)
    s.breakpoints = <Breakpoint*> arena.take(n, sizeof(Breakpoint))
    s.gram = arena.doubles(k * k)
    s.projector = arena.doubles(k * k)
    s.edges = arena.doubles(k * k)
    s.outside = arena.doubles(k)
    s.column_size = arena.doubles(k)
    s.coef = arena.doubles(k)
    s.edge_norm = arena.doubles(k)
    s.gradient = arena.doubles(k)
    s.basis_dual = arena.doubles(k)
    s.work = arena.doubles(k)
    s.second_work = arena.doubles(k)
    s.third_work = arena.doubles(k)
    s.basis = arena.ints(k)
    s.old_basis = arena.ints(k)
    cdef void* released = release_if_long(n)
    for i in range(n):
        s.jitter[i] = scramble(i)
    reacquire(released)
    return 0


cdef void simplex_gather(const Simplex* s, const double* column, double* out) noexcept nogil:
    if s.rows_dropped:
        s.ops.multiply_picked(out, s.weight, column, s.source, s.n_rows)
    else:
        s.ops.multiply(out, s.weight, column, s.n_rows)
    memset(out + s.n_rows, 0, (s.padded - s.n_rows) * sizeof(double))


cdef void simplex_load(
    Simplex* s, const double** columns, int n_columns, const double* response,
    const double* weights, int n,
) noexcept nogil:
    cdef int i, kept = 0
    cdef int* source = s.source
    cdef double tilt = TILT
    if weights == NULL:
        kept = n
        for i in range(n):
            s.weight[i] = 1 + tilt * s.jitter[i]
    else:
        for i in range(n):
            source[kept] = i
            kept += weights[i] > 0
        for i in range(kept):
            s.weight[i] = weights[source[i]] * (1 + tilt * s.jitter[source[i]])
    s.n_rows, s.padded, s.n_columns, s.rows_dropped = kept, round_up(kept), n_columns, kept < n
    memset(s.gram, 0, <size_t> n_columns * pitch_of(n_columns) * sizeof(double))
    simplex_gather(s, response, s.response)
    simplex_reload(s, columns, n_columns)


cdef void simplex_reload(Simplex* s, const double** columns, int count) noexcept nogil:
    cdef Py_ssize_t c, other, k = s.n_columns, pitch = pitch_of(k)
    for c in range(count - 1, -1, -1):
        if must_stop(s):
            return
        simplex_gather(s, columns[c], column_of(s, c))
        s.column_size[c] = s.ops.abs_sum(column_of(s, c), s.padded)
        s.ops.dots(s.gram + c * pitch + c, column_of(s, c), column_of(s, c), s.padded, k - c)
        for other in range(c + 1, k):
            s.gram[other * pitch + c] = s.gram[c * pitch + other]
