/* The loops of VectorOps, written once over a four-wide `vec` and included by each back end.
 * Both therefore add in the same order and give the same bits. */
#include <math.h>
#include <stddef.h>

#ifdef _MSC_VER
#include <intrin.h>
FUNCTION int lowest_bit(unsigned long long word) {
    unsigned long position;
    _BitScanForward64(&position, word);
    return (int)position;
}
#else
#define lowest_bit __builtin_ctzll
#endif

FUNCTION vec mul_add(vec a, vec b, vec c) { return add(mul(a, b), c); }

FUNCTION double total(vec a) {
    double x[4];
    store(x, a);
    return (x[0] + x[2]) + (x[1] + x[3]);
}

FUNCTION double dot(const double *a, const double *b, int n) {
    vec s0 = splat(0), s1 = s0, s2 = s0, s3 = s0;
    int i = 0;
    for (; i + 16 <= n; i += 16) {
        s0 = mul_add(load(a + i), load(b + i), s0);
        s1 = mul_add(load(a + i + 4), load(b + i + 4), s1);
        s2 = mul_add(load(a + i + 8), load(b + i + 8), s2);
        s3 = mul_add(load(a + i + 12), load(b + i + 12), s3);
    }
    for (; i + 4 <= n; i += 4)
        s0 = mul_add(load(a + i), load(b + i), s0);
    double sum = total(add(add(s0, s1), add(s2, s3)));
    for (; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

FUNCTION void add_multiple(double *y, double factor, const double *x, int n) {
    int i = 0;
    for (; i + 4 <= n; i += 4)
        store(y + i, mul_add(splat(factor), load(x + i), load(y + i)));
    for (; i < n; i++)
        y[i] += factor * x[i];
}

FUNCTION double abs_sum(const double *x, int n) {
    vec s0 = splat(0), s1 = s0, s2 = s0, s3 = s0;
    int i = 0;
    for (; i + 16 <= n; i += 16) {
        s0 = add(magnitude(load(x + i)), s0);
        s1 = add(magnitude(load(x + i + 4)), s1);
        s2 = add(magnitude(load(x + i + 8)), s2);
        s3 = add(magnitude(load(x + i + 12)), s3);
    }
    double sum = total(add(add(s0, s1), add(s2, s3)));
    for (; i < n; i++)
        sum += fabs(x[i]);
    return sum;
}

FUNCTION void multiply(double *out, const double *a, const double *b, int n) {
    int i = 0;
    for (; i + 4 <= n; i += 4)
        store(out + i, mul(load(a + i), load(b + i)));
    for (; i < n; i++)
        out[i] = a[i] * b[i];
}

FUNCTION void multiply_picked(double *out, const double *a, const double *b, const int *rows,
                              int n) {
    int i = 0;
    for (; i + 4 <= n; i += 4)
        store(out + i, mul(load(a + i), pick(b, rows + i)));
    for (; i < n; i++)
        out[i] = a[i] * b[rows[i]];
}

FUNCTION int keeps_sides(const double *sides, const double *response, const double **columns, int n,
                         int k, const double *coef) {
    unsigned crossed = 0;
    int i = 0;
    for (; i + 16 <= n; i += 16) {
        vec excess[4];
        for (int v = 0; v < 4; v++)
            excess[v] = sub(splat(0), load(response + i + 4 * v));
        for (int c = 0; c < k; c++)
            for (int v = 0; v < 4; v++)
                excess[v] = mul_add(splat(coef[c]), load(columns[c] + i + 4 * v), excess[v]);
        for (int v = 0; v < 4; v++)
            crossed |= positive(mul(load(sides + i + 4 * v), excess[v]));
    }
    for (; i < n; i++) {
        double excess = -response[i];
        for (int c = 0; c < k; c++)
            excess += coef[c] * columns[c][i];
        crossed |= sides[i] * excess > 0;
    }
    return !crossed;
}

/* ---- The simplex: n is a multiple of ROW_BLOCK, and the design is column-major. ---- */

FUNCTION void dots(double *out, const double *x, const double *design, int n, int k) {
    for (; k >= 2; k -= 2, design += (size_t)2 * n, out += 2) {
        vec first[4], second[4];
        for (int v = 0; v < 4; v++)
            first[v] = second[v] = splat(0);
        for (int i = 0; i < n; i += ROW_BLOCK)
            for (int v = 0; v < 4; v++) {
                vec factor = load(x + i + 4 * v);
                first[v] = mul_add(factor, load(design + i + 4 * v), first[v]);
                second[v] = mul_add(factor, load(design + n + i + 4 * v), second[v]);
            }
        out[0] = total(add(add(first[0], first[1]), add(first[2], first[3])));
        out[1] = total(add(add(second[0], second[1]), add(second[2], second[3])));
    }
    if (k)
        out[0] = dot(x, design, n);
}

FUNCTION void fit_block(vec fit[4], const double *rows, int n, int k, const double *coef) {
    for (int v = 0; v < 4; v++)
        fit[v] = k ? mul(splat(coef[0]), load(rows + 4 * v)) : splat(0);
    for (int c = 1; c < k; c++) {
        vec factor = splat(coef[c]);
        rows += n;
        for (int v = 0; v < 4; v++)
            fit[v] = mul_add(factor, load(rows + 4 * v), fit[v]);
    }
}

FUNCTION void subtract_fit(double *out, const double *response, const double *design, int n, int k,
                           const double *coef) {
    for (int i = 0; i < n; i += ROW_BLOCK) {
        vec fit[4];
        fit_block(fit, design + i, n, k, coef);
        for (int v = 0; v < 4; v++)
            store(out + i + 4 * v, sub(load(response + i + 4 * v), fit[v]));
    }
}

FUNCTION void perturb(double *residual, double *sign, const double *jitter, double relative,
                      double absolute, int n) {
    for (int i = 0; i < n; i += 4) {
        vec r = load(residual + i);
        r = mul_add(load(jitter + i), mul_add(splat(relative), magnitude(r), splat(absolute)), r);
        store(residual + i, r);
        store(sign + i, sign_of(r));
    }
}

FUNCTION double wrong_side(const double *residual, const double *sign, int n) {
    vec sum[2] = {splat(0), splat(0)};
    for (int i = 0; i < n; i += 8)
        for (int v = 0; v < 2; v++) {
            vec r = load(residual + i + 4 * v);
            sum[v] = add(sub(magnitude(r), mul(load(sign + i + 4 * v), r)), sum[v]);
        }
    return total(add(sum[0], sum[1]));
}

/* One bit for each row that is on the other side of zero at the horizon. */
FUNCTION unsigned crosses(vec residual, vec rate, vec sign, vec horizon) {
    return positive(mul(sign, sub(mul(horizon, rate), residual)));
}

FUNCTION int list_bits(unsigned long long bits, int first_row, int *rows, int count) {
    for (; bits; bits &= bits - 1)
        rows[count++] = first_row + lowest_bit(bits);
    return count;
}

FUNCTION int follow_edge(double *residual, double *rate, const double *sign, const double *design,
                         int n, int k, const double *edge, double last_step, double horizon,
                         int *crossing) {
    int count = 0;
    for (int first = 0; first < n; first += 64) {
        unsigned long long bits = 0;
        int end = first + 64 < n ? first + 64 : n;
        for (int i = first; i < end; i += ROW_BLOCK) {
            vec fit[4];
            unsigned block_bits = 0;
            fit_block(fit, design + i, n, k, edge);
            for (int v = 0; v < 4; v++) {
                int at = i + 4 * v;
                vec r = sub(load(residual + at), mul(splat(last_step), load(rate + at)));
                store(residual + at, r);
                store(rate + at, fit[v]);
                block_bits |= crosses(r, fit[v], load(sign + at), splat(horizon)) << 4 * v;
            }
            bits |= (unsigned long long)block_bits << (i - first);
        }
        count = list_bits(bits, first, crossing, count);
    }
    return count;
}

FUNCTION int find_crossings(const double *residual, const double *rate, const double *sign, int n,
                            double horizon, int *crossing) {
    int count = 0;
    for (int first = 0; first < n; first += 64) {
        unsigned long long bits = 0;
        int end = first + 64 < n ? first + 64 : n;
        for (int i = first; i < end; i += 4) {
            unsigned long long four =
                crosses(load(residual + i), load(rate + i), load(sign + i), splat(horizon));
            bits |= four << (i - first);
        }
        count = list_bits(bits, first, crossing, count);
    }
    return count;
}

const VectorOps OPS = {
    dot,        add_multiple, abs_sum,       multiply,   multiply_picked, keeps_sides,
    dots,       subtract_fit, perturb,       wrong_side, follow_edge,     find_crossings,
};
