from ..support.arena cimport Arena
from ..replicates.kernel cimport Status
from .workspace cimport Simplex


cdef struct Regression:
    # A hybrid bootstrap regression: the first `n_walks` columns are rebuilt in each replicate.
    int first_date  # where its rows begin among the weights
    int n_rows
    int n_columns
    int n_walks
    const double** columns
    const double* response
    const double* shocks  # n_walks columns: what the weights perturb
    const double* start  # near the coefficients of any replicate
    double* walks


cdef struct Unweighted:
    # The unweighted fit stays loaded between replicates, since only its walks change. Each starts
    # from the vertex of the fit without them, at which their columns are pinned.
    Simplex simplex
    bint has_vertex
    int* basis
    double* edges
    double* edge_norm


# Point a Regression at the arrays of a `HybridDesign`, which the caller keeps alive.
cdef int regression_init(Regression* regression, Arena arena, object design) except -1

# `outside` is as in Simplex.
cdef int unweighted_init(
    Unweighted* fit, Arena arena, const Regression* regression, const double* outside
) except -1

cdef void build_walks(Regression* regression, const double* weights) noexcept nogil

# The weighted less the unweighted coefficients.
cdef Status coefficient_shift(
    const Regression* regression, Unweighted* plain, Simplex* weighted, const double* weights,
    double* out,
) noexcept nogil
