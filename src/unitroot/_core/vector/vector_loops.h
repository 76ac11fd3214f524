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

/* ---- Lanes: row t of a lane array holds that row's value in each of OLD_LANES replicates. ---- */

FUNCTION void lane_coins(const unsigned long long *words, int first, int n, double *weights) {
    for (size_t t = first; t < (size_t)first + n; t++, weights += OLD_LANES) {
        const unsigned long long *word = words + t / 64 * OLD_LANES;
        store(weights, coin(word, t % 64));
        store(weights + 4, coin(word + 4, t % 64));
    }
}

FUNCTION void lane_walk(const double *weights, const double *shocks, double *trend, int n,
                        double *walk, double *weighted_walk, double *squares) {
    vec level[2], slope[2], plain[2], weighted[2];
    for (int v = 0; v < 2; v++) {
        level[v] = load(trend + 4 * v);
        slope[v] = load(trend + OLD_LANES + 4 * v);
        plain[v] = load(squares + 4 * v);
        weighted[v] = load(squares + OLD_LANES + 4 * v);
    }
    for (int t = 0; t < n; t++) {
        vec shock = splat(shocks[t]);
        for (int v = 0; v < 2; v++) {
            int at = t * OLD_LANES + 4 * v;
            vec weight = load(weights + at), scaled = mul(weight, level[v]);
            store(walk + at, level[v]);
            store(weighted_walk + at, scaled);
            plain[v] = mul_add(level[v], level[v], plain[v]);
            weighted[v] = mul_add(scaled, level[v], weighted[v]);
            level[v] = add(level[v], mul_add(sub(weight, splat(1)), shock, slope[v]));
        }
    }
    for (int v = 0; v < 2; v++) {
        store(trend + 4 * v, level[v]);
        store(squares + 4 * v, plain[v]);
        store(squares + OLD_LANES + 4 * v, weighted[v]);
    }
}

/* `count` is a constant at each call below, so the sums stay in registers. */
FUNCTION void some_products(const double *lanes, const double *factor, const double *columns,
                            size_t stride, int n, const int count, double *out) {
    vec low[4], high[4];
    for (int c = 0; c < count; c++) {
        low[c] = load(out + c * OLD_LANES);
        high[c] = load(out + c * OLD_LANES + 4);
    }
    for (int t = 0; t < n; t++, lanes += OLD_LANES) {
        vec a = load(lanes), b = load(lanes + 4);
        if (factor) {
            a = mul(a, splat(factor[t]));
            b = mul(b, splat(factor[t]));
        }
        for (int c = 0; c < count; c++) {
            vec x = splat(columns[c * stride + t]);
            low[c] = mul_add(a, x, low[c]);
            high[c] = mul_add(b, x, high[c]);
        }
    }
    for (int c = 0; c < count; c++) {
        store(out + c * OLD_LANES, low[c]);
        store(out + c * OLD_LANES + 4, high[c]);
    }
}

FUNCTION void lane_products(const double *lanes, const double *factor, const double *columns,
                            int stride, int n, int count, double *out) {
    for (int c = 0; c < count; c += 4) {
        const double *four = columns + (size_t)c * stride;
        if (count - c == 1)
            some_products(lanes, factor, four, stride, n, 1, out + c * OLD_LANES);
        else if (count - c == 2)
            some_products(lanes, factor, four, stride, n, 2, out + c * OLD_LANES);
        else if (count - c == 3)
            some_products(lanes, factor, four, stride, n, 3, out + c * OLD_LANES);
        else
            some_products(lanes, factor, four, stride, n, 4, out + c * OLD_LANES);
    }
}

const VectorOps OPS = {
    dot,        add_multiple, abs_sum,       multiply,   multiply_picked, keeps_sides,
    dots,       subtract_fit, perturb,       wrong_side, follow_edge,     find_crossings,
    lane_coins, lane_walk,    lane_products,
};
