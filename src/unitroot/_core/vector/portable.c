/* Four doubles as two vectors of two, which is what NEON and SSE2 have. A compiler without vector
 * types gets pairs of plain doubles. */
#include "vector_ops.h"

#include <math.h>

#define FUNCTION static inline
#define OPS portable_ops

#if defined(__GNUC__)
typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));
typedef unsigned long long pair_bits __attribute__((vector_size(16)));
#define PAIRWISE(name, operator) \
    FUNCTION pair name(pair a, pair b) { return a operator b; }
#define SIGN (1ULL << 63)

FUNCTION pair pair_of(double a, double b) { return (pair){a, b}; }
FUNCTION pair pair_magnitude(pair a) { return (pair)((pair_bits)a & ~SIGN); }
FUNCTION pair pair_sign(pair a) { return (pair)(((pair_bits)a & SIGN) | (pair_bits)pair_of(1, 1)); }

FUNCTION unsigned pairs_positive(pair low, pair high) {
#if defined(__SSE2__)
    return __builtin_ia32_movmskpd((pair)(low > 0)) | __builtin_ia32_movmskpd((pair)(high > 0)) << 2;
#else
    pair_bits bits =
        ((pair_bits)(low > 0) & (pair_bits){1, 2}) | ((pair_bits)(high > 0) & (pair_bits){4, 8});
    return bits[0] + bits[1];
#endif
}

#else
typedef struct {
    double x, y;
} pair;
#define PAIRWISE(name, operator) \
    FUNCTION pair name(pair a, pair b) { return pair_of(a.x operator b.x, a.y operator b.y); }

FUNCTION pair pair_of(double a, double b) { return (pair){a, b}; }
FUNCTION pair pair_magnitude(pair a) { return pair_of(fabs(a.x), fabs(a.y)); }
FUNCTION pair pair_sign(pair a) { return pair_of(copysign(1, a.x), copysign(1, a.y)); }

FUNCTION unsigned pairs_positive(pair low, pair high) {
    return (low.x > 0) | (low.y > 0) << 1 | (high.x > 0) << 2 | (high.y > 0) << 3;
}
#endif

PAIRWISE(pair_add, +)
PAIRWISE(pair_sub, -)
PAIRWISE(pair_mul, *)

typedef struct {
    pair low, high;
} vec;

FUNCTION vec load(const double *p) { return (vec){*(const pair *)p, *(const pair *)(p + 2)}; }
FUNCTION vec splat(double value) { return (vec){pair_of(value, value), pair_of(value, value)}; }
FUNCTION vec add(vec a, vec b) { return (vec){pair_add(a.low, b.low), pair_add(a.high, b.high)}; }
FUNCTION vec sub(vec a, vec b) { return (vec){pair_sub(a.low, b.low), pair_sub(a.high, b.high)}; }
FUNCTION vec mul(vec a, vec b) { return (vec){pair_mul(a.low, b.low), pair_mul(a.high, b.high)}; }
FUNCTION vec magnitude(vec a) { return (vec){pair_magnitude(a.low), pair_magnitude(a.high)}; }
FUNCTION vec sign_of(vec a) { return (vec){pair_sign(a.low), pair_sign(a.high)}; }
FUNCTION unsigned positive(vec a) { return pairs_positive(a.low, a.high); }

FUNCTION vec pick(const double *p, const int *rows) {
    return (vec){pair_of(p[rows[0]], p[rows[1]]), pair_of(p[rows[2]], p[rows[3]])};
}

FUNCTION void store(double *p, vec a) {
    *(pair *)p = a.low;
    *(pair *)(p + 2) = a.high;
}

#include "vector_loops.h"
