"""The best pair of thresholds, by branch and bound.

A pair's gain is convex in its two scores and their overlap, so over a box of pairs it is at most
its greatest value at a corner. Boxes that cannot beat the best pair so far are skipped; the
result is that of trying every pair.
"""

from libc.math cimport INFINITY

from .splits cimport explained, pair_gain

cdef enum:
    SMALL = 4  # boxes of this span are cheaper to try than to divide


cdef struct Node:
    int index
    int first  # split
    int span


cdef int band_init(Band* band, Arena arena, const Splits* splits) except -1:
    band.splits = splits
    band.n_leaves = 2
    while band.n_leaves < splits.n_rows:
        band.n_leaves *= 2
    band.lower_boxes = arena.doubles(<size_t> band.n_leaves * 2 * splits.width)
    band.upper_boxes = arena.doubles(<size_t> band.n_leaves * 2 * splits.width)
    return 0


cdef inline const double* corner(
    const Band* band, const double* sums, const double* boxes, int index, bint greatest
) noexcept nogil:
    cdef size_t width = band.splits.width
    if index >= band.n_leaves:
        return sums + (index - band.n_leaves) * width
    return boxes + (2 * index + greatest) * width


cdef void build_tree(const Band* band, const double* sums, double* boxes) noexcept nogil:
    cdef int index, right, c, width = band.splits.width
    cdef int first = band.n_leaves, last = first + band.splits.count - 1
    cdef const double* a
    cdef const double* b
    cdef double* box
    while first > 1:
        for index in range(first // 2, last // 2 + 1):
            box, right = boxes + <size_t> 2 * index * width, min(2 * index + 1, last)
            a, b = corner(band, sums, boxes, 2 * index, 0), corner(band, sums, boxes, right, 0)
            for c in range(width):
                box[c] = min(a[c], b[c])
            a, b = corner(band, sums, boxes, 2 * index, 1), corner(band, sums, boxes, right, 1)
            for c in range(width):
                box[width + c] = max(a[c], b[c])
        first, last = first // 2, last // 2


cdef void build_boxes(Band* band) noexcept nogil:
    build_tree(band, band.splits.lower, band.lower_boxes)
    build_tree(band, band.splits.upper, band.upper_boxes)


cdef double bound(const Band* band, Node low, Node high) noexcept nogil:
    """No pair of these nodes gains more; negative if they hold no pair."""
    cdef const Splits* splits = band.splits
    if max(low.first, high.first) >= splits.count or low.first >= high.first + high.span:
        return -1
    cdef const double* a0 = corner(band, splits.lower, band.lower_boxes, low.index, 0)
    cdef const double* a1 = corner(band, splits.lower, band.lower_boxes, low.index, 1)
    cdef const double* b0 = corner(band, splits.upper, band.upper_boxes, high.index, 0)
    cdef const double* b1 = corner(band, splits.upper, band.upper_boxes, high.index, 1)
    cdef double[2] overlap = [0, 0]
    cdef double w, x, y, z, gain = 0
    cdef int c
    for c in range(1, splits.width):
        w, x, y, z = a0[c] * b0[c], a0[c] * b1[c], a1[c] * b0[c], a1[c] * b1[c]
        overlap[0] += min(min(w, x), min(y, z))
        overlap[1] += max(max(w, x), max(y, z))
    if max(-overlap[0], overlap[1]) > 1 - 1e-9:
        return INFINITY
    for c in range(2):
        gain = max(
            max(explained(a0[0], b0[0], overlap[c]), explained(a0[0], b1[0], overlap[c])),
            max(explained(a1[0], b0[0], overlap[c]), explained(a1[0], b1[0], overlap[c])),
            gain,
        )
    return gain


cdef inline Node child(Node node, int side) noexcept nogil:
    return Node(2 * node.index + side, node.first + side * (node.span // 2), node.span // 2)


cdef void try_all(Band* band, Node low, Node high) noexcept nogil:
    cdef int i, j, count = band.splits.count
    cdef double gain
    for i in range(low.first, min(low.first + low.span, count)):
        for j in range(max(i, high.first), min(high.first + high.span, count)):
            gain = pair_gain(band.splits, i, j)
            if gain > band.best_gain:
                band.best_gain, band.best_low, band.best_high = gain, i, j


cdef void search(Band* band, Node low, Node high) noexcept nogil:
    cdef Node[2] lows, highs
    cdef double[2] bounds
    cdef int side, first
    if max(low.span, high.span) <= SMALL:
        try_all(band, low, high)
        return
    for side in range(2):
        lows[side] = child(low, side) if low.span >= high.span else low
        highs[side] = high if low.span >= high.span else child(high, side)
        bounds[side] = bound(band, lows[side], highs[side])
    first = bounds[1] > bounds[0]
    for side in range(2):
        if bounds[first ^ side] > band.best_gain:
            search(band, lows[first ^ side], highs[first ^ side])


cdef inline Node node_for(const Band* band, int split) noexcept nogil:
    return Node(1, 0, band.n_leaves) if split < 0 else Node(band.n_leaves + split, split, 1)


cdef double best_pair(Band* band, int low, int high) noexcept nogil:
    band.best_gain = -1
    search(band, node_for(band, low), node_for(band, high))
    return band.best_gain
