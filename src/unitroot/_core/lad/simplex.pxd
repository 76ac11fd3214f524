from ..replicates.kernel cimport Status
from .workspace cimport Simplex


# Minimise from the point in `s.coef`, leaving the answer there. That point may already fit some
# rows exactly, which can be named in `seeds`. SINGULAR also is a minimum, with zeros for the
# columns that depend on earlier ones.
cdef Status simplex_solve(Simplex* s, const int* seeds, int n_seeds) noexcept nogil

# Minimise from the last optimal basis, after `s.response` has changed.
cdef Status simplex_resolve(Simplex* s) noexcept nogil
