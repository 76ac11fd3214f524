from ..support.arena cimport Arena
from .splits cimport Splits


cdef struct Band:
    # Binary trees over the splits: node 1 is the root, and leaf `n_leaves + i` is split i. Each
    # node holds the least and then the greatest of its splits' sums.
    const Splits* splits
    int n_leaves
    double* lower_boxes
    double* upper_boxes
    double best_gain
    int best_low
    int best_high


cdef int band_init(Band* band, Arena arena, const Splits* splits) except -1
cdef void build_boxes(Band* band) noexcept nogil
# The best pair low <= high. Either may be held at a given split; -1 leaves it free.
cdef double best_pair(Band* band, int low, int high) noexcept nogil
