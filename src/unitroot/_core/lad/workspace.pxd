from ..support.arena cimport Arena
from ..support.selection cimport Breakpoint
from ..vector.ops cimport VectorOps


cdef struct Simplex "Simplex":
    # The problem: minimise sum |response - design @ coef|, with the weights multiplied in.
    int n_rows  # those of positive weight
    int padded  # n_rows, rounded up with zero rows; the distance between columns
    int n_columns
    double* design
    double* response
    double* outside  # the gradient of further rows, whose signs are held fixed; zero unless set
    double* column_size  # sum of |entries|, from which all tolerances take their units
    double* gram  # a small matrix, as are the edges and the projector
    int* source  # each row's place in the caller's arrays
    double* weight
    bint rows_dropped

    # The vertex. Slot j of the basis holds a row with zero residual, or -1 while column j is
    # still pinned at its starting value. Edge j moves that residual alone, at unit rate.
    double* coef
    int rank
    int* basis
    double* edges  # one in each column
    double* edge_norm  # sum of squared rates along each edge
    double* residual
    double* sign  # of each residual; 0 in the basis
    double* gradient  # design' sign + outside
    double* basis_dual  # the value in [-1, 1] that stands in for each basis row's sign
    double last_step  # not yet applied to `residual`
    double density  # of the residuals near zero, to guess how far a step will go

    long long rows_scanned  # by all line searches so far: a measure of work

    # A long solve asks `interrupted` now and then, unless that is NULL, and fails once it says so.
    bint (*interrupted)(void* listener) noexcept nogil
    void* listener

    # Scratch.
    const VectorOps* ops
    double* jitter
    double* rate
    # Three vectors of n_columns, for whichever step is in hand.
    double* work
    double* second_work
    double* third_work
    double* projector  # the inverse Gram matrix, on the moves that keep the basis rows fitted
    int* crossing
    int* old_basis
    Breakpoint* breakpoints


cdef int simplex_init(Simplex* s, Arena arena, int max_rows, int max_columns) except -1

# Copy in a problem. `weights` may be NULL; rows of zero weight are left out.
cdef void simplex_load(
    Simplex* s, const double** columns, int n_columns, const double* response,
    const double* weights, int n,
) noexcept nogil

# Weight one more column as the loaded ones were; `out` has room for `s.padded` values.
cdef void simplex_gather(const Simplex* s, const double* column, double* out) noexcept nogil

# Replace the first columns of the loaded problem.
cdef void simplex_reload(Simplex* s, const double** columns, int count) noexcept nogil


cdef inline double* column_of(const Simplex* s, int c) noexcept nogil:
    return s.design + <size_t> c * s.padded


cdef inline bint must_stop(const Simplex* s) noexcept nogil:
    return s.interrupted != NULL and s.interrupted(s.listener)
