/* The few loops that all kernels spend their time in, as a table chosen at run time.
 * ops.pxd describes each one; vector_loops.h defines them. */
#ifndef UNITROOT_VECTOR_OPS_H
#define UNITROOT_VECTOR_OPS_H

#include "dispatch.h"

#define ROW_BLOCK 16 /* the simplex pads its columns with zeros to a multiple of this */

typedef struct {
    double (*dot)(const double *a, const double *b, int n);
    void (*add_multiple)(double *y, double factor, const double *x, int n);
    double (*abs_sum)(const double *x, int n);
    void (*multiply)(double *out, const double *a, const double *b, int n);
    void (*multiply_picked)(double *out, const double *a, const double *b, const int *rows, int n);
    int (*keeps_sides)(const double *sides, const double *response, const double **columns, int n,
                       int k, const double *coef);

    void (*dots)(double *out, const double *x, const double *design, int n, int k);
    void (*subtract_fit)(double *out, const double *response, const double *design, int n, int k,
                         const double *coef);
    void (*perturb)(double *residual, double *sign, const double *jitter, double relative,
                    double absolute, int n);
    double (*wrong_side)(const double *residual, const double *sign, int n);
    int (*follow_edge)(double *residual, double *rate, const double *sign, const double *design,
                       int n, int k, const double *edge, double last_step, double horizon,
                       int *crossing);
    int (*find_crossings)(const double *residual, const double *rate, const double *sign, int n,
                          double horizon, int *crossing);
} VectorOps;

extern const VectorOps portable_ops;
#if HAVE_AVX2_BUILD
extern const VectorOps avx2_ops;
#else
#define avx2_ops portable_ops
#endif

#endif
