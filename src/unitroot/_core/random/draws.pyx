"""Random draws: the Philox generator of Salmon et al. (2011), and the laws built on it.

Philox computes any part of its stream directly from a key and a counter. Each replicate has its own
counter, so its draws are the same whichever thread makes it, and however many others are made.
"""

from libc.math cimport exp, log, sqrt
from libc.stdint cimport uint32_t, uint64_t

import numpy as np


cdef extern from "wide_multiply.h" nogil:
    uint64_t multiply_high(uint64_t a, uint64_t b)


cdef void open_stream(Stream* stream, Key key, uint64_t replicate) noexcept nogil:
    stream.key = key
    stream.block = 0
    stream.replicate = replicate
    stream.used = 4


cdef void next_block(Stream* stream) noexcept nogil:
    cdef uint64_t first = 0xD2E7470EE14C6C93ULL, second = 0xCA5A826395121157ULL
    cdef uint64_t k0 = stream.key[0], k1 = stream.key[1]
    cdef uint64_t a = stream.block + 1, b = stream.replicate, c = 0, d = 0
    cdef int _
    for _ in range(10):
        a, b, c, d = (
            multiply_high(second, c) ^ b ^ k0,
            second * c,
            multiply_high(first, a) ^ d ^ k1,
            first * a,
        )
        k0 += 0x9E3779B97F4A7C15ULL
        k1 += 0xBB67AE8584CAA73BULL
    stream.words[0], stream.words[1], stream.words[2], stream.words[3] = a, b, c, d
    stream.block += 1
    stream.used = 0


cdef inline uint64_t next_word(Stream* stream) noexcept nogil:
    if stream.used == 4:
        next_block(stream)
    stream.used += 1
    return stream.words[stream.used - 1]


cdef inline double next_uniform(Stream* stream) noexcept nogil:
    """Strictly between 0 and 1."""
    return (<long long> (next_word(stream) >> 12) + 0.5) / 4503599627370496.0


cdef void draw_words(Stream* stream, uint64_t* out, int n, int stride) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        out[i * stride] = next_word(stream)


cdef void draw_rademacher(Stream* stream, double* out, int n, int stride) noexcept nogil:
    cdef uint64_t bits
    cdef Py_ssize_t first, i
    for first in range(0, n, 64):
        bits = next_word(stream)
        for i in range(first, min(first + 64, n)):
            out[i * stride] = <int> (bits & 1) * 2
            bits >>= 1


cdef void draw_lognormal(Stream* stream, double* out, int n, int stride) noexcept nogil:
    """Two normals at a time, by the polar method; their logarithm has variance log 2."""
    cdef double variance = log(2.0), u, v, radius, scale
    cdef Py_ssize_t i = 0
    while i < n:
        u = 2 * next_uniform(stream) - 1
        v = 2 * next_uniform(stream) - 1
        radius = u * u + v * v
        if radius < 1:
            scale = sqrt(-2 * variance * log(radius) / radius)
            out[i * stride] = exp(u * scale - variance / 2)
            if i + 1 < n:
                out[(i + 1) * stride] = exp(v * scale - variance / 2)
            i += 2


cdef void draw_weights(
    Stream* stream, WeightLaw law, double* out, int n, int stride
) noexcept nogil:
    cdef double root5 = sqrt(5.0), u
    cdef double[2] mammen = [(3 + root5) / 2, (3 - root5) / 2]
    cdef Py_ssize_t i
    if law == RADEMACHER:
        draw_rademacher(stream, out, n, stride)
    elif law == LOGNORMAL:
        draw_lognormal(stream, out, n, stride)
    elif law == MAMMEN:
        for i in range(n):
            out[i * stride] = mammen[next_uniform(stream) < (root5 + 1) / (2 * root5)]
    elif law == EXPONENTIAL:
        for i in range(n):
            out[i * stride] = -log(next_uniform(stream))
    else:
        for i in range(n):
            u = next_uniform(stream)
            out[i * stride] = -log(2 * u) if u < 0.5 else 2.0 * (u < 0.75)


cdef void draw_indices(Stream* stream, int bound, int* out, int n) noexcept nogil:
    """Lemire's (2019) multiplication with rejection, on each half of a word."""
    cdef uint32_t reject_below = <uint32_t> (4294967296ULL % <uint64_t> bound)
    cdef uint64_t word, product
    cdef int i = 0, _
    while i < n:
        word = next_word(stream)
        for _ in range(2):
            product = (word & 0xFFFFFFFFULL) * <uint64_t> bound
            if i < n and <uint32_t> product >= reject_below:
                out[i] = <int> (product >> 32)
                i += 1
            word >>= 32


def replicate_weights(Key key, uint64_t replicate, WeightLaw law, int n):
    """The first n weights that a replicate draws."""
    cdef Stream stream
    cdef double[::1] out = np.empty(n)
    open_stream(&stream, key, replicate)
    draw_weights(&stream, law, &out[0], n, 1)
    return out.base
