cdef struct Ranked:
    double value
    int row
    int bucket


# Sort finite values. `spare` and `counts` are scratch for n and n + 1 items.
cdef void sort_ranked(Ranked* items, int n, Ranked* spare, int* counts) noexcept nogil
