# Sums of products over the rows that each replicate keeps, when its weights are 0 or 2.
#
# Four rows have only sixteen subsets. So a table of their sums replaces four multiplications and
# additions by one look-up. The tables of one word of bits, for a strip of the products, fill the
# first cache, and every replicate of a block uses them before the next are made.

from libc.stdint cimport uint64_t

from ..vector.lanes cimport LANES, Lanes, opaque, splat

cdef enum:
    STRIP = 4  # vectors of products
    STRIP_WIDTH = STRIP * LANES
    GROUP = 4  # rows
    SUBSETS = 1 << GROUP
    GROUPS = 64 // GROUP


cdef struct Products:
    # Product c of a row is the product of its cells left[c] and right[c].
    const double* rows  # with rows of zeros up to a whole word
    int row_width, n_words, count
    int* left
    int* right
    Lanes* tables


cdef inline void fill_tables(Products* p, int word, int first, int vectors) noexcept nogil:
    cdef Lanes[STRIP] added
    cdef Lanes* table
    cdef const double* row
    cdef int group, bit, c, subset
    for group in range(GROUPS):
        table = p.tables + group * SUBSETS * vectors
        for c in range(vectors):
            table[c] = splat(0)
        for bit in range(GROUP):
            row = p.rows + (<size_t> 64 * word + GROUP * group + bit) * p.row_width
            for c in range(vectors * LANES):
                (<double*> added)[c] = 2 * row[p.left[first + c]] * row[p.right[first + c]]
            for subset in range(1 << bit):
                for c in range(vectors):
                    table[(subset + (1 << bit)) * vectors + c] = (
                        table[subset * vectors + c] + added[c]
                    )


cdef inline void add_strip(
    Products* p, const uint64_t* words, int stride, int count, int first, int vectors, Lanes* out
) noexcept nogil:
    cdef Lanes[STRIP] sums
    cdef const Lanes* tables = p.tables
    cdef const Lanes* found
    cdef uint64_t bits
    cdef Py_ssize_t word, b, group, c
    for word in range(p.n_words):
        fill_tables(p, word, first, vectors)
        for b in range(count):
            bits = words[<size_t> word * stride + b]
            for c in range(vectors):
                sums[c] = out[b * STRIP + c] if word else splat(0)
            for group in range(GROUPS):
                found = (
                    opaque(tables + (bits & (SUBSETS - 1)) * vectors) + group * SUBSETS * vectors
                )
                bits >>= GROUP
                for c in range(vectors):
                    sums[c] = sums[c] + found[c]
            for c in range(vectors):
                out[b * STRIP + c] = sums[c]


cdef inline void subset_sums(
    Products* p, const uint64_t* words, int stride, int count, Lanes* out
) noexcept nogil:
    """`words` is by word, then replicate; `out` by strip, then replicate. Both have `stride`."""
    cdef int strip, first
    for strip in range((p.count + STRIP_WIDTH - 1) // STRIP_WIDTH):
        first = strip * STRIP_WIDTH
        if p.count - first <= LANES:
            add_strip(p, words, stride, count, first, 1, out + <size_t> strip * stride * STRIP)
        elif p.count - first <= 2 * LANES:
            add_strip(p, words, stride, count, first, 2, out + <size_t> strip * stride * STRIP)
        else:
            add_strip(p, words, stride, count, first, STRIP, out + <size_t> strip * stride * STRIP)


cdef inline void into_lanes(
    const Products* p, const Lanes* sums, int stride, int b, Lanes* out
) noexcept nogil:
    """Those of the replicates from b on, one in each lane."""
    cdef const double* source
    cdef double* target = <double*> out
    cdef int strip, c, lane
    for strip in range((p.count + STRIP_WIDTH - 1) // STRIP_WIDTH):
        source = <const double*> (sums + (<size_t> strip * stride + b) * STRIP)
        for c in range(STRIP_WIDTH):
            for lane in range(LANES):
                target[c * LANES + lane] = source[lane * STRIP_WIDTH + c]
        target += STRIP_WIDTH * LANES


cdef inline void weighted_sums(
    const Products* p, const Lanes* weights, int n_rows, Lanes* out
) noexcept nogil:
    """The same sums for any weights, which are by row."""
    cdef Lanes[8] sums
    cdef const double* row
    cdef int tile, c, t
    for tile in range((p.count + 7) // 8):
        for c in range(8):
            sums[c] = splat(0)
        for t in range(n_rows):
            row = p.rows + <size_t> t * p.row_width
            for c in range(8):
                sums[c] = (
                    sums[c] + row[p.left[8 * tile + c]] * row[p.right[8 * tile + c]] * weights[t]
                )
        for c in range(8):
            out[8 * tile + c] = sums[c]
