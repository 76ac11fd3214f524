/* One double for each of LANES replicates, with C's own arithmetic. lanes.pxd describes it.
 * No operation mixes lanes, so a replicate has the same bits whatever LANES is. */
#ifndef UNITROOT_LANES_H
#define UNITROOT_LANES_H

#include <math.h>
#include <stdint.h>

#include "dispatch.h"

#if defined(__GNUC__)
#ifdef UNITROOT_AVX512
#define LANES 8
#else
#define LANES (HAVE_AVX2_BUILD ? 4 : 2) /* one register of AVX2, or of NEON and SSE2 */
#endif
#define LANE_VECTOR __attribute__((vector_size(8 * LANES), aligned(8), may_alias))
#define LANE_FUNCTION static inline __attribute__((always_inline))
typedef double lanes_t LANE_VECTOR;
typedef uint64_t lane_words_t LANE_VECTOR;
#define WORDS(x) ((lane_words_t)(x))
#define DOUBLES(x) ((lanes_t)(x))
#define EACH_LANE(expression)       \
    lanes_t out;                    \
    for (int i = 0; i < LANES; i++) \
        out[i] = expression;        \
    return out

LANE_FUNCTION lanes_t lanes_splat(double value) { EACH_LANE(value); }
LANE_FUNCTION lanes_t lanes_sqrt(lanes_t x) { EACH_LANE(__builtin_sqrt(x[i])); }
LANE_FUNCTION lanes_t lanes_max(lanes_t a, lanes_t b) { EACH_LANE(a[i] > b[i] ? a[i] : b[i]); }
LANE_FUNCTION lanes_t lanes_abs(lanes_t x) { return DOUBLES(WORDS(x) & ~(1ULL << 63)); }

LANE_FUNCTION lanes_t lanes_if_less(lanes_t a, lanes_t b, lanes_t then, lanes_t otherwise) {
    lane_words_t less = WORDS(a < b);
    return DOUBLES((WORDS(then) & less) | (WORDS(otherwise) & ~less));
}

LANE_FUNCTION lanes_t lanes_signed(double value, const uint64_t *words, int bit) {
    lane_words_t clear = ~*(const lane_words_t *)words >> bit;
    return DOUBLES(WORDS(lanes_splat(value)) ^ clear << 63);
}

LANE_FUNCTION void lanes_flip(const double *values, const uint64_t *words, int n, lanes_t *out) {
    lane_words_t clear = ~*(const lane_words_t *)words;
    for (int t = 0; t < n; t++, clear >>= 1)
        out[t] = DOUBLES(WORDS(lanes_splat(values[t])) ^ clear << 63);
}

/* The number 2 has one bit set, so a coin's bit need only be moved there. */
LANE_FUNCTION void lanes_coins(const uint64_t *words, lanes_t *out) {
    lane_words_t bits = *(const lane_words_t *)words;
    for (int t = 0; t < 64; t++, bits >>= 1)
        out[t] = DOUBLES((bits & 1) << 62);
}

/* The same address. The compiler then keeps it, and does not work it out again for each load. */
LANE_FUNCTION const lanes_t *lanes_opaque(const lanes_t *address) {
    __asm__("" : "+r"(address));
    return address;
}

/* Splits x into 2^k m with m near 1, and sums the series of 2 atanh((m - 1) / (m + 1)). */
LANE_FUNCTION lanes_t lanes_log(lanes_t x) {
    const uint64_t root_half = 0x3FE6A09E667F3BCDULL, one = 0x3FF0000000000000ULL;
    lane_words_t moved = WORDS(x) + (one - root_half);
    lanes_t k = DOUBLES(moved >> 52 | 0x4330000000000000ULL) - (4503599627370496.0 + 1023);
    lanes_t m = DOUBLES((moved & 0x000FFFFFFFFFFFFFULL) + root_half);
    lanes_t s = (m - 1) / (m + 1), z = s * s, w = z * z;
    lanes_t even = 1 + w * (1. / 5 + w * (1. / 9 + w * (1. / 13 + w * (1. / 17))));
    lanes_t odd = 1. / 3 + w * (1. / 7 + w * (1. / 11 + w * (1. / 15)));
    return k * 0.6931471805599453 + 2 * s * (even + z * odd);
}

#else
#define LANES 1
typedef double lanes_t;
#define lanes_splat(value) ((double)(value))
#define lanes_sqrt sqrt
#define lanes_max(a, b) ((a) > (b) ? (a) : (b))
#define lanes_abs fabs
#define lanes_if_less(a, b, then, otherwise) ((a) < (b) ? (then) : (otherwise))
#define lanes_signed(value, words, bit) (*(words) >> (bit) & 1 ? (value) : -(value))
#define lanes_log log
#define lanes_opaque(address) (address)

static inline void lanes_flip(const double *values, const uint64_t *words, int n, lanes_t *out) {
    for (int t = 0; t < n; t++)
        out[t] = lanes_signed(values[t], words, t);
}

static inline void lanes_coins(const uint64_t *words, lanes_t *out) {
    for (int t = 0; t < 64; t++)
        out[t] = (double)(2 * (*words >> t & 1));
}
#endif

#endif
