/* Four doubles in plain C, which the compiler maps to whatever the platform has. */
#include "vector_ops.h"

#include <math.h>

typedef struct {
    double x[4];
} vec;

#define FUNCTION static inline
#define OPS portable_ops
#define EACH(expression)        \
    vec out;                    \
    for (int i = 0; i < 4; i++) \
        out.x[i] = expression;  \
    return out

FUNCTION vec load(const double *p) { EACH(p[i]); }
FUNCTION vec pick(const double *p, const int *rows) { EACH(p[rows[i]]); }
FUNCTION vec splat(double value) { EACH(value); }
FUNCTION vec add(vec a, vec b) { EACH(a.x[i] + b.x[i]); }
FUNCTION vec sub(vec a, vec b) { EACH(a.x[i] - b.x[i]); }
FUNCTION vec mul(vec a, vec b) { EACH(a.x[i] * b.x[i]); }
FUNCTION vec magnitude(vec a) { EACH(fabs(a.x[i])); }
FUNCTION vec sign_of(vec a) { EACH(copysign(1.0, a.x[i])); }
FUNCTION vec coin(const unsigned long long *words, int bit) {
    EACH(2.0 * (int)(words[i] >> bit & 1));
}

FUNCTION void store(double *p, vec a) {
    for (int i = 0; i < 4; i++)
        p[i] = a.x[i];
}

FUNCTION unsigned positive(vec a) {
    unsigned bits = 0;
    for (int i = 0; i < 4; i++)
        bits |= (unsigned)(a.x[i] > 0) << i;
    return bits;
}

#include "vector_loops.h"
