from libc.stdint cimport uint64_t


cpdef enum WeightLaw:
    RADEMACHER
    MAMMEN
    EXPONENTIAL
    LOGNORMAL
    MIXTURE


ctypedef (uint64_t, uint64_t) Key


cdef struct Stream:
    # The random words of one replicate: Philox 4x64-10 at the counters (1, replicate, 0, 0),
    # (2, replicate, 0, 0), ... They depend on the key and the replicate's number alone.
    Key key
    uint64_t block
    uint64_t replicate
    uint64_t words[4]
    int used


cdef void open_stream(Stream* stream, Key key, uint64_t replicate) noexcept nogil
cdef void draw_words(Stream* stream, uint64_t* out, int n, int stride) noexcept nogil
# n weights of mean 1 and variance 1, `stride` doubles apart.
cdef void draw_weights(Stream* stream, WeightLaw law, double* out, int n, int stride) noexcept nogil
# n integers, each uniform on 0 .. bound - 1.
cdef void draw_indices(Stream* stream, int bound, int* out, int n) noexcept nogil
