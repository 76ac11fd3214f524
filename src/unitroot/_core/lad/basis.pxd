# The algebra of the simplex's basis. It is all inline, to be compiled for each small width.

from libc.math cimport fabs
from libc.string cimport memcpy, memset

from ..support.linalg cimport short_dot
from ..vector.lanes cimport LANES, Lanes
from .small_matrix cimport combine_rows, pitch_of, pivot, subtract_outer
from .workspace cimport Simplex, column_of, must_stop


cdef inline void along_edges(
    const Simplex* s, const double* vector, Py_ssize_t stride, double* out
) noexcept nogil:
    """The vector's product with each edge."""
    combine_rows(s.edges, s.n_columns, s.n_columns, vector, stride, out)


cdef inline double take_edge(const Simplex* s, int slot, double* out) noexcept nogil:
    """Copy an edge. Returns its sum of |rates| if nothing cancelled: the scale of its rounding."""
    cdef Py_ssize_t c, pitch = pitch_of(s.n_columns)
    cdef double reach = 0
    for c in range(s.n_columns):
        out[c] = s.edges[c * pitch + slot]
        reach += fabs(out[c]) * s.column_size[c]
    return reach


cdef inline void clear_basis(Simplex* s) noexcept nogil:
    cdef Py_ssize_t j, k = s.n_columns, pitch = pitch_of(k)
    memset(s.edges, 0, k * pitch * sizeof(double))
    for j in range(k):
        s.basis[j] = -1
        s.edges[j * pitch + j] = 1
        s.edge_norm[j] = s.gram[j * pitch + j]
    s.rank = 0


cdef inline void exchange(Simplex* s, int slot, int row) noexcept nogil:
    """Put `row` into the basis at `slot`, updating the edges and their norms."""
    cdef int v, k = s.n_columns, pitch = pitch_of(k)
    cdef double* image = s.work
    cdef double* rates = s.second_work
    cdef double* overlaps = s.third_work
    cdef Lanes* norms = <Lanes*> s.edge_norm
    cdef Lanes rate
    cdef double inverse, norm
    along_edges(s, s.design + row, s.padded, rates)
    combine_rows(s.gram, k, k, s.edges + slot, pitch, image)
    along_edges(s, image, 1, overlaps)
    inverse = 1 / rates[slot]
    norm = max(overlaps[slot] * inverse * inverse, 1.0)
    for v in range(pitch // LANES):
        rate = (<Lanes*> rates)[v]
        norms[v] = norms[v] + rate * (rate * norm - 2 * inverse * (<Lanes*> overlaps)[v])
    s.edge_norm[slot] = norm
    pivot(s.edges, k, slot, rates, image)
    s.rank += s.basis[slot] < 0
    s.basis[slot] = row


cdef inline void rebuild_edges "rebuild_edges"(Simplex* s) noexcept nogil:
    """Invert the basis afresh, with pivoting, to shed the rounding of many exchanges."""
    cdef int j, slot, best, k = s.n_columns
    cdef double size, largest
    memcpy(s.old_basis, s.basis, k * sizeof(int))
    clear_basis(s)
    for j in range(k):
        if s.old_basis[j] < 0 or must_stop(s):
            continue
        along_edges(s, s.design + s.old_basis[j], s.padded, s.work)
        best, largest = -1, 0
        for slot in range(k):
            if s.basis[slot] < 0 <= s.old_basis[slot]:
                size = fabs(s.work[slot]) / s.column_size[slot]
                if size > largest:
                    best, largest = slot, size
        if best >= 0:
            exchange(s, best, s.old_basis[j])


cdef inline void copy_basis_rows(Simplex* s) noexcept nogil:
    """Into the projector's memory, one in each row; zeros for a pinned column."""
    cdef Py_ssize_t j, c, k = s.n_columns, pitch = pitch_of(k)
    for j in range(k):
        for c in range(k):
            s.projector[j * pitch + c] = column_of(s, c)[s.basis[j]] if s.basis[j] >= 0 else 0


cdef inline void move_to_vertex(Simplex* s) noexcept nogil:
    """Set the coefficients that fit the basis rows (with one refinement), and the residuals."""
    cdef Py_ssize_t j, c, k = s.n_columns, pitch = pitch_of(k)
    cdef double* targets = s.work
    cdef double* misfit = s.second_work
    copy_basis_rows(s)
    for j in range(k):
        targets[j] = s.response[s.basis[j]] if s.basis[j] >= 0 else 0
    for c in range(k):
        s.coef[c] = short_dot(s.edges + c * pitch, targets, k)
    for j in range(k):
        misfit[j] = targets[j] - short_dot(s.projector + j * pitch, s.coef, k)
    for c in range(k):
        s.coef[c] += short_dot(s.edges + c * pitch, misfit, k)
    s.ops.subtract_fit(s.residual, s.response, s.design, s.padded, k, s.coef)


cdef inline bint reset_projector(Simplex* s) noexcept nogil:
    """Invert the Gram matrix, for a basis that is yet to be filled. False if ill-conditioned."""
    cdef Py_ssize_t j, k = s.n_columns, pitch = pitch_of(k)
    cdef double* rates = s.work
    cdef double* row
    memset(s.edges, 0, k * pitch * sizeof(double))
    memcpy(s.projector, s.gram, k * pitch * sizeof(double))
    for j in range(k):
        row = s.projector + j * pitch
        if not row[j] > 1e-5 * s.gram[j * pitch + j] or must_stop(s):
            return False
        memcpy(rates, row, pitch * sizeof(double))
        memset(row, 0, pitch * sizeof(double))
        row[j] = 1
        pivot(s.projector, k, j, rates, s.second_work)
    return True


cdef inline bint append_row(Simplex* s, int row) noexcept nogil:
    """Add a row to a basis that is being filled, and confine the projector to moves that fit it.

    The new edge is orthogonal to the moves that remain, so the norms add up by Pythagoras. False
    if the row nearly repeats those before it.
    """
    cdef Py_ssize_t j, c, k = s.n_columns, slot = s.rank
    cdef double* move = s.work
    cdef double* rates = s.second_work
    cdef double leverage = 0, norm
    combine_rows(s.projector, k, k, s.design + row, s.padded, move)
    combine_rows(s.edges, k, slot, s.design + row, s.padded, rates)
    for c in range(k):
        leverage += move[c] * column_of(s, c)[row]
    if not leverage * s.n_rows > 1e-6:
        return False
    norm = s.edge_norm[slot] = 1 / leverage
    subtract_outer(s.projector, k, k, move, move, norm)
    subtract_outer(s.edges, k, slot, move, rates, norm)
    for j in range(slot):
        s.edge_norm[j] += rates[j] * rates[j] * norm
    for c in range(k):
        s.edges[c * pitch_of(k) + slot] = move[c] * norm
    s.basis[slot] = row
    s.rank += 1
    return True
