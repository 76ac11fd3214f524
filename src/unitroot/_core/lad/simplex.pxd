from ..replicates.kernel cimport Status
from .workspace cimport Simplex


# Minimise from the point in `s.coef`, leaving the answer there. SINGULAR also is a minimum, with
# zeros for the columns that depend on earlier ones.
cdef Status simplex_solve(Simplex* s) noexcept nogil

# Minimise from the basis and the edges in hand: the last optimal ones, say, after `s.response` has
# changed. Pinned columns start from zero.
cdef Status simplex_resolve(Simplex* s) noexcept nogil
