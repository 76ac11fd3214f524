from ..support.arena cimport Arena
from ..replicates.kernel cimport Status
from .shift cimport Regression, Unweighted
from .workspace cimport Simplex


cdef struct Screened:
    # A hybrid bootstrap regression, and the same on its rows near the fit if it has a screen.
    Regression whole
    Unweighted whole_fit
    Regression near
    Unweighted near_fit
    const int* near_rows  # NULL without a screen
    const double* sides  # the sign of each far row's residual, and 0 for the near ones
    double* weighted_sides
    double* near_weights
    long long misses  # replicates that needed all the rows after all


# Point it at the arrays of a `HybridDesign`, which the caller keeps alive.
cdef int screened_init(Screened* screened, Arena arena, object design) except -1

# Build the walks in `whole`, then give the weighted less the unweighted coefficients.
cdef Status screened_shift(
    Screened* screened, Simplex* weighted, const double* weights, double* out
) noexcept nogil
