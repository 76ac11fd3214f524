/* Four doubles in an AVX2 register. Only these functions are compiled for AVX2. */
#include "vector_ops.h"

#if HAVE_AVX2_BUILD
#include <immintrin.h>

typedef __m256d vec;

#define FUNCTION static inline __attribute__((target("avx2")))
#define OPS avx2_ops

FUNCTION vec load(const double *p) { return _mm256_loadu_pd(p); }
FUNCTION vec splat(double value) { return _mm256_set1_pd(value); }
FUNCTION vec add(vec a, vec b) { return _mm256_add_pd(a, b); }
FUNCTION vec sub(vec a, vec b) { return _mm256_sub_pd(a, b); }
FUNCTION vec mul(vec a, vec b) { return _mm256_mul_pd(a, b); }
FUNCTION vec magnitude(vec a) { return _mm256_andnot_pd(splat(-0.0), a); }
FUNCTION vec sign_of(vec a) { return _mm256_or_pd(_mm256_and_pd(splat(-0.0), a), splat(1.0)); }
FUNCTION void store(double *p, vec a) { _mm256_storeu_pd(p, a); }

FUNCTION vec pick(const double *p, const int *rows) {
    return _mm256_setr_pd(p[rows[0]], p[rows[1]], p[rows[2]], p[rows[3]]);
}

FUNCTION unsigned positive(vec a) {
    return _mm256_movemask_pd(_mm256_cmp_pd(a, splat(0.0), _CMP_GT_OQ));
}

#include "vector_loops.h"
#endif
