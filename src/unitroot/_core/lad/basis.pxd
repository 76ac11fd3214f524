# The algebra of the simplex's basis. It is all inline, to be compiled for each small width.

from libc.math cimport fabs
from libc.string cimport memcpy, memset

from ..support.linalg cimport short_dot
from .workspace cimport Simplex, column_of, must_stop


cdef inline double* edge_of(const Simplex* s, int slot) noexcept nogil:
    return s.edges + slot * s.n_columns


cdef inline void copy_row(const Simplex* s, int row, double* out) noexcept nogil:
    cdef int c
    for c in range(s.n_columns):
        out[c] = column_of(s, c)[row]


cdef inline double edge_reach(const Simplex* s, int slot) noexcept nogil:
    """The sum of |rates| along an edge if nothing cancelled: the scale of its rounding errors."""
    cdef const double* edge = edge_of(s, slot)
    cdef double total = 0
    cdef int c
    for c in range(s.n_columns):
        total += fabs(edge[c]) * s.column_size[c]
    return total


cdef inline void clear_basis(Simplex* s) noexcept nogil:
    cdef int j, k = s.n_columns
    memset(s.edges, 0, k * k * sizeof(double))
    for j in range(k):
        s.basis[j] = -1
        s.edges[j * k + j] = 1
        s.edge_norm[j] = s.gram[j * k + j]
    s.rank = 0


cdef inline void exchange(Simplex* s, int slot, int row) noexcept nogil:
    """Put `row` into the basis at `slot`, updating the edges and their norms."""
    cdef int j, c, k = s.n_columns
    cdef double* entering = s.work
    cdef double* image = s.work + k
    cdef double* new_edge = s.work + 2 * k
    cdef double* edge = edge_of(s, slot)
    cdef double inverse, norm, rate
    copy_row(s, row, entering)
    inverse = 1 / short_dot(entering, edge, k)
    for c in range(k):
        new_edge[c] = edge[c] * inverse
        image[c] = short_dot(s.gram + c * k, edge, k) * inverse
    norm = max(short_dot(image, new_edge, k), 1.0)
    # The slot's own edge is updated too and then overwritten, which is cheaper than a branch.
    for j in range(k):
        edge = edge_of(s, j)
        rate = short_dot(entering, edge, k)
        s.edge_norm[j] += rate * (rate * norm - 2 * short_dot(image, edge, k))
        for c in range(k):
            edge[c] -= rate * new_edge[c]
    memcpy(edge_of(s, slot), new_edge, k * sizeof(double))
    s.edge_norm[slot] = norm
    s.rank += s.basis[slot] < 0
    s.basis[slot] = row


cdef inline void rebuild_edges(Simplex* s) noexcept nogil:
    """Invert the basis afresh, with pivoting, to shed the rounding of many exchanges."""
    cdef int j, slot, best, k = s.n_columns
    cdef double size, largest
    memcpy(s.old_basis, s.basis, k * sizeof(int))
    clear_basis(s)
    for j in range(k):
        if s.old_basis[j] < 0 or must_stop(s):
            continue
        copy_row(s, s.old_basis[j], s.work)
        best, largest = -1, 0
        for slot in range(k):
            if s.basis[slot] < 0 <= s.old_basis[slot]:
                size = fabs(short_dot(s.work, edge_of(s, slot), k)) / s.column_size[slot]
                if size > largest:
                    best, largest = slot, size
        if best >= 0:
            exchange(s, best, s.old_basis[j])


cdef inline void move_to_vertex(Simplex* s) noexcept nogil:
    """Set the coefficients that fit the basis rows (with one refinement), and the residuals."""
    cdef int _, j, c, k = s.n_columns
    cdef double* misfit = s.work + k
    memset(s.coef, 0, k * sizeof(double))
    for _ in range(2):
        for j in range(k):
            misfit[j] = 0
            if s.basis[j] >= 0:
                copy_row(s, s.basis[j], s.work)
                misfit[j] = s.response[s.basis[j]] - short_dot(s.work, s.coef, k)
        for j in range(k):
            for c in range(k):
                s.coef[c] += misfit[j] * s.edges[j * k + c]
    s.ops.subtract_fit(s.residual, s.response, s.design, s.padded, k, s.coef)


cdef inline bint reset_projector(Simplex* s) noexcept nogil:
    """Set the projector to the inverse of the Gram matrix; False if that is ill-conditioned.

    It is built a column at a time, from that column's residual on the ones before.
    """
    cdef int i, j, c, k = s.n_columns
    cdef double* residual = s.work
    cdef double remainder
    memset(s.projector, 0, k * k * sizeof(double))
    for j in range(k):
        for i in range(j):
            residual[i] = -short_dot(s.projector + i * k, s.gram + j * k, j)
        residual[j] = 1
        remainder = short_dot(residual, s.gram + j * k, j + 1)
        if not remainder > 1e-5 * s.gram[j * k + j] or must_stop(s):
            return False
        remainder = 1 / remainder
        for i in range(j + 1):
            for c in range(j + 1):
                s.projector[i * k + c] += residual[i] * remainder * residual[c]
    return True


cdef inline bint append_row(Simplex* s, int row) noexcept nogil:
    """Add a row to a basis that is being filled, and confine the projector to moves that fit it.

    The new edge is orthogonal to the moves that remain, so the norms add up by Pythagoras. False
    if the row nearly repeats those before it.
    """
    cdef int j, c, k = s.n_columns, slot = s.rank
    cdef double* entering = s.work
    cdef double* edge = edge_of(s, slot)
    cdef double leverage, norm, rate
    copy_row(s, row, entering)
    for c in range(k):
        edge[c] = short_dot(s.projector + c * k, entering, k)
    leverage = short_dot(edge, entering, k)
    if not leverage * s.n_rows > 1e-6:
        return False
    norm = s.edge_norm[slot] = 1 / leverage
    for j in range(k):
        rate = edge[j] * norm
        for c in range(k):
            s.projector[j * k + c] -= rate * edge[c]
    for c in range(k):
        edge[c] *= norm
    for j in range(slot):
        rate = short_dot(entering, edge_of(s, j), k)
        s.edge_norm[j] += rate * rate * norm
        for c in range(k):
            edge_of(s, j)[c] -= rate * edge[c]
    s.basis[slot] = row
    s.rank += 1
    return True
