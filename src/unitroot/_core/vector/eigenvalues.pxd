# The eigenvalues of small symmetric matrices in lanes, by Jacobi's rotations. A lane that has
# converged is rotated by exactly zero, so its bits do not depend on its neighbours.

from .lanes cimport LANES, Lanes, cell, if_less, magnitude, root, splat

cdef enum:
    MOST_SWEEPS = 40


cdef inline bint any_positive(Lanes x) noexcept nogil:
    cdef int lane
    for lane in range(LANES):
        if cell(&x, 0, lane)[0] > 0:
            return True
    return False


cdef inline bint rotate(Lanes* matrix, int size, int p, int q) noexcept nogil:
    """Clear the cell (p, q); False if it was negligible in every lane."""
    cdef Lanes* upper = matrix + p * size
    cdef Lanes* lower = matrix + q * size
    cdef Lanes off = upper[q], first = upper[p], second = lower[q]
    cdef Lanes half_gap, tangent, cosine, sine, a, b
    cdef Lanes wanted = if_less(1e-22 * first * second, off * off, splat(1), splat(0))
    cdef int j
    if not any_positive(wanted):
        return False
    half_gap = 0.5 * (second - first)
    tangent = off / (magnitude(half_gap) + root(half_gap * half_gap + off * off))
    tangent = if_less(splat(0), wanted, if_less(half_gap, splat(0), -tangent, tangent), splat(0))
    cosine = splat(1) / root(tangent * tangent + 1.0)
    sine = tangent * cosine
    for j in range(size):
        a, b = upper[j], lower[j]
        upper[j], lower[j] = cosine * a - sine * b, sine * a + cosine * b
    upper[p], lower[q] = first - tangent * off, second + tangent * off
    upper[q] = off - wanted * off
    lower[p] = upper[q]
    for j in range(size):
        matrix[j * size + p], matrix[j * size + q] = upper[j], lower[j]
    return True


cdef inline void eigenvalues(Lanes* matrix, int size, Lanes* out) noexcept nogil:
    """Of a positive definite matrix with both triangles filled, smallest first. It is destroyed."""
    cdef Lanes a, b
    cdef bint moved
    cdef int p, q, _
    for _ in range(MOST_SWEEPS):
        moved = False
        for p in range(size):
            for q in range(p + 1, size):
                moved |= rotate(matrix, size, p, q)
        if not moved:
            break
    for p in range(size):
        out[p] = matrix[p * size + p]
        for q in range(p, 0, -1):
            a, b = out[q - 1], out[q]
            out[q - 1], out[q] = if_less(b, a, b, a), if_less(b, a, a, b)
