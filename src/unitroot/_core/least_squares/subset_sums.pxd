# Sums of products over the rows that each replicate keeps, when its weights are 0 or 2.
#
# Four rows have only sixteen subsets. So a table of their sums replaces four multiplications and
# additions by one look-up. The tables of half a word of bits, for a strip of the products, fill
# half of the first cache, and every replicate of a block uses them before the next are made.

from libc.stdint cimport uint64_t

from ..vector.lanes cimport LANES, Lanes, opaque, splat

cdef enum:
    WORD = 64  # rows
    SPAN = WORD // 2
    GROUP = 4
    GROUPS = SPAN // GROUP
    SUBSETS = 1 << GROUP
    STRIP = 4  # vectors of products
    STRIP_WIDTH = STRIP * LANES


cdef struct Products:
    # Product c of a row is the product of its cells left[c] and right[c].
    double* cells  # by word, then cell, then row; rows of zeros fill the last word
    int n_cells, n_rows, count
    int pitch  # `count`, up to a whole strip: the distance between the sums of two batches
    int* left
    int* right
    Lanes* tables
    Lanes* strip_sums  # by replicate


cdef inline double* cell_at(const Products* p, Py_ssize_t row, int cell) noexcept nogil:
    return p.cells + (row // WORD * p.n_cells + cell) * WORD + row % WORD


cdef inline void fill_tables(Products* p, int first_row, int first, int vectors) noexcept nogil:
    cdef Lanes[SPAN * STRIP] added
    cdef Lanes* table
    cdef const double* left
    cdef const double* right
    cdef Py_ssize_t group, bit, c, subset, t
    for c in range(vectors * LANES):
        left = cell_at(p, first_row, p.left[first + c])
        right = cell_at(p, first_row, p.right[first + c])
        for t in range(SPAN):
            (<double*> added)[t * STRIP_WIDTH + c] = 2 * left[t] * right[t]
    for group in range(GROUPS):
        table = p.tables + group * SUBSETS * vectors
        for c in range(vectors):
            table[c] = splat(0)
            for bit in range(GROUP):
                for subset in range(1 << bit):
                    table[(subset + (1 << bit)) * vectors + c] = (
                        table[subset * vectors + c] + added[(GROUP * group + bit) * STRIP + c]
                    )


cdef inline void add_strip(
    Products* p, const uint64_t* words, int stride, int count, int first, int vectors, Lanes* out
) noexcept nogil:
    cdef Lanes[STRIP] sums
    cdef Lanes* kept = p.strip_sums
    cdef const Lanes* tables = p.tables
    cdef const Lanes* found
    cdef uint64_t bits
    cdef Py_ssize_t span, b, group, c, lane
    for b in range((count + LANES) * vectors):
        kept[b] = splat(0)
    for span in range((p.n_rows + SPAN - 1) // SPAN):
        fill_tables(p, span * SPAN, first, vectors)
        for b in range(count):
            bits = words[span // 2 * stride + b] >> span % 2 * SPAN
            for c in range(vectors):
                sums[c] = kept[b * vectors + c]
            for group in range(GROUPS):
                found = (
                    opaque(tables + (bits & (SUBSETS - 1)) * vectors) + group * SUBSETS * vectors
                )
                bits >>= GROUP
                for c in range(vectors):
                    sums[c] = sums[c] + found[c]
            for c in range(vectors):
                kept[b * vectors + c] = sums[c]
    for b in range((count + LANES - 1) // LANES):
        for c in range(vectors * LANES):
            for lane in range(LANES):
                (<double*> (out + b * p.pitch + first + c))[lane] = (
                    (<const double*> (kept + (b * LANES + lane) * vectors))[c]
                )


cdef inline void subset_sums(
    Products* p, const uint64_t* words, int stride, int count, Lanes* out
) noexcept nogil:
    """`words` is by word, `stride` apart, then replicate. `out` is by batch of lanes."""
    cdef int strip, first
    for strip in range((p.count + STRIP_WIDTH - 1) // STRIP_WIDTH):
        first = strip * STRIP_WIDTH
        if p.count - first <= LANES:
            add_strip(p, words, stride, count, first, 1, out)
        elif p.count - first <= 2 * LANES:
            add_strip(p, words, stride, count, first, 2, out)
        else:
            add_strip(p, words, stride, count, first, STRIP, out)


cdef inline void weighted_sums(const Products* p, const Lanes* weights, Lanes* out) noexcept nogil:
    """The same sums for one batch of any weights, which are by row."""
    cdef Lanes[STRIP] sums
    cdef const double* row
    cdef const int* left
    cdef const int* right
    cdef Py_ssize_t tile, c, t
    for tile in range((p.count + STRIP - 1) // STRIP):
        left, right = p.left + STRIP * tile, p.right + STRIP * tile
        for c in range(STRIP):
            sums[c] = splat(0)
        for t in range(p.n_rows):
            row = cell_at(p, t, 0)
            for c in range(STRIP):
                sums[c] = sums[c] + row[WORD * left[c]] * row[WORD * right[c]] * weights[t]
        for c in range(STRIP):
            out[STRIP * tile + c] = sums[c]
