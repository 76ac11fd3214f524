"""Order statistics for the simplex.

Along an edge the objective falls until enough residuals have changed sign, which is a weighted
median of the steps at which they do. Partitioning finds it in linear time, without a sort.
"""

from libc.math cimport fabs

cdef enum:
    FEW = 12
    SAMPLE = 7


cdef inline double middle(double a, double b, double c) noexcept nogil:
    return max(min(a, b), min(max(a, b), c))


cdef inline int partition(
    Breakpoint* points, int low, int high, double pivot, bint inclusive
) noexcept nogil:
    """Move the points before `pivot` to the front. It always swaps, so as not to branch."""
    cdef Breakpoint point
    cdef int i, end = low
    for i in range(low, high):
        point = points[i]
        points[i] = points[end]
        points[end] = point
        end += (point.step <= pivot) if inclusive else (point.step < pivot)
    return end


cdef int select_breakpoint(Breakpoint* points, int count, double need) noexcept nogil:
    cdef int low = 0, high = count, split, i, nearest
    cdef double pivot, mass, step
    cdef bint tied
    while high - low > FEW:
        pivot = middle(points[low].step, points[(low + high) // 2].step, points[high - 1].step)
        split = partition(points, low, high, pivot, False)
        tied = split == low
        if tied:
            split = partition(points, low, high, pivot, True)
        mass = 0
        for i in range(low, split):
            mass += points[i].jump
        if mass < need and low < split < high:
            need -= mass
            low = split
        elif tied:
            while low < split - 1 and points[low].jump < need:
                need -= points[low].jump
                low += 1
            return low
        else:
            high = split
    while low < high - 1:
        nearest, step = low, points[low].step
        for i in range(low + 1, high):
            nearest = i if points[i].step < step else nearest
            step = min(points[i].step, step)
        points[low], points[nearest] = points[nearest], points[low]
        need -= points[low].jump
        if need <= 0:
            break
        low += 1
    return low


cdef double rough_median(const double* values, int n, bint sizes) noexcept nogil:
    cdef double[SAMPLE] sample
    cdef double value
    cdef int i = 0, j, count = 0
    while i < n and count < SAMPLE:
        if values[i] == 0:
            i += 1
            continue
        value = fabs(values[i]) if sizes else values[i]
        for j in range(count):
            sample[j], value = min(sample[j], value), max(sample[j], value)
        sample[count] = value
        count += 1
        i += n // SAMPLE + 1
    return sample[count // 2] if count else 0
