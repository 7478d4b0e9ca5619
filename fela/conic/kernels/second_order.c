/* The algebra of `cones/second_order.py`. Vectors are [component, cone], and each loop takes several cones at
   a time. */

#include "kernels.h"

/* Nearly every program's cones have three components, and get loops of a known length. */
#define WITH_SIZE(function, ...) \
    (size == 3 ? function(3, cones, __VA_ARGS__) : function(size, cones, __VA_ARGS__))
#define EACH_CONE _Pragma("clang loop vectorize(assume_safety)") EACH (c, cones)
#define EACH_TAIL for (word m = cones + c, left = size - 1; left--; m += cones)

INLINE double tails(word size, word cones, word c, const double *first, const double *second) {
    double sum = 0;
    EACH_TAIL sum += first[m] * second[m];
    return sum;
}

/* The square root of the determinant, which vanishes on the cone's surface. */
INLINE double magnitude(word size, word cones, word c, const double *vector) {
    double radius = __builtin_sqrt(tails(size, cones, c, vector, vector));
    return __builtin_sqrt((vector[c] - radius) * (vector[c] + radius));
}

/* A vector under the rotation that takes `unit` to the axis, times `scale`. */
INLINE void turn(word size, word cones, word c, const double *unit, double scale, const double *vector,
                 double *result) {
    double head = unit[c] * vector[c] - tails(size, cones, c, unit, vector);
    double lost = (vector[c] + head) / (1 + unit[c]);
    result[c] = scale * head;
    EACH_TAIL result[m] = scale * (vector[m] - lost * unit[m]);
}

INLINE word turned(word size, word cones, const double *unit, const double *scale, const double *vector,
                   double *result) {
    EACH_CONE turn(size, cones, c, unit, scale[c], vector, result);
    return 0;
}

/* Each of `count` vectors, turned so. */
KERNEL boost(word size, word cones, word count, const double *unit, const double *scale,
             const double *vectors, double *results) {
    EACH (k, count) WITH_SIZE(turned, unit, scale, vectors + k * size * cones, results + k * size * cones);
    return 0;
}

INLINE word scaled(word size, word cones, const double *slack, const double *flow, double *axis,
                   double *shrink, double *point, double *inverse_size) {
    EACH_CONE {
        double of_slack = 1 / magnitude(size, cones, c, slack), of_flow = 1 / magnitude(size, cones, c, flow);
        double cosh = (slack[c] * flow[c] + tails(size, cones, c, slack, flow)) * of_slack * of_flow;
        double share = 1 / __builtin_sqrt(2 + 2 * cosh);
        axis[c] = (slack[c] * of_slack + flow[c] * of_flow) * share;
        EACH_TAIL axis[m] = (slack[m] * of_slack - flow[m] * of_flow) * share;
        shrink[c] = __builtin_sqrt(of_slack / of_flow), inverse_size[c] = shrink[c] * of_flow;
        turn(size, cones, c, axis, shrink[c], slack, point);
    }
    return 0;
}

/* The scaling's `axis` and `shrink`, its `point`, and the reciprocal of that point's magnitude. */
KERNEL scale_cones(word size, word cones, const double *slack, const double *flow, double *axis,
                   double *shrink, double *point, double *inverse_size) {
    return WITH_SIZE(scaled, slack, flow, axis, shrink, point, inverse_size);
}

INLINE word multiplied(word size, word cones, const double *first, const double *second, double *result) {
    EACH_CONE {
        result[c] = first[c] * second[c] + tails(size, cones, c, first, second);
        EACH_TAIL result[m] = first[c] * second[m] + second[c] * first[m];
    }
    return 0;
}

KERNEL multiply_cones(word size, word cones, const double *first, const double *second, double *result) {
    return WITH_SIZE(multiplied, first, second, result);
}

INLINE word divided(word size, word cones, const double *point, const double *inverse_size,
                    const double *vector, double *result) {
    EACH_CONE {
        double head = point[c] * vector[c] - tails(size, cones, c, point, vector), share = 1 / point[c];
        result[c] = head *= inverse_size[c] * inverse_size[c];
        EACH_TAIL result[m] = (vector[m] - head * point[m]) * share;
    }
    return 0;
}

KERNEL divide_cones(word size, word cones, const double *point, const double *inverse_size,
                    const double *vector, double *result) {
    return WITH_SIZE(divided, point, inverse_size, vector, result);
}

INLINE word shared(word size, word cones, const double *point, const double *inverse_size, const double *step,
                   double *shares) {
    EACH_CONE {
        double scale = inverse_size[c], square = 0;
        double head = (point[c] * step[c] - tails(size, cones, c, point, step)) * scale;
        double lost = (step[c] + head) / (1 + point[c] * scale) * scale;
        EACH_TAIL square += (step[m] - lost * point[m]) * (step[m] - lost * point[m]);
        shares[c] = (__builtin_sqrt(square) - head) * scale;
    }
    return 0;
}

/* [cone]: the share of the way to its surface that a step from a point goes. */
KERNEL share_of_reach(word size, word cones, const double *point, const double *inverse_size,
                      const double *step, double *shares) {
    return WITH_SIZE(shared, point, inverse_size, step, shares);
}
