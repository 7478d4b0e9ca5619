/* The hyperbolic rotations of `cones/second_order.py`. Vectors are [component, cone]. */

#include "kernels.h"

/* Cones go in runs that stay in the nearest cache, and each loop along a run takes several at a time. */
enum { RUN = 128 };
#define ALONG_RUN for (word c = 0; c < run; c++)

/* For the rotation that takes `unit` to the axis: a vector's new head, and the share of unit's tail it loses.
 */
static inline void turn(word size, word cones, word run, const double *unit, const double *vector,
                        double *restrict head, double *restrict lost) {
    ALONG_RUN head[c] = unit[c] * vector[c];
    for (word m = 1; m < size; m++) ALONG_RUN head[c] -= unit[m * cones + c] * vector[m * cones + c];
    ALONG_RUN lost[c] = (vector[c] + head[c]) / (1 + unit[c]);
}

/* Each of `count` vectors under that rotation, times `scale`. */
KERNEL boost(word size, word cones, word count, const double *unit, const double *scale,
             const double *vectors, double *restrict results) {
    double head[RUN], lost[RUN];
    for (word first = 0; first < cones; first += RUN)
        for (word run = least(RUN, cones - first), k = 0; k < count; k++) {
            const double *vector = vectors + k * size * cones + first;
            double *result = results + k * size * cones + first;
            turn(size, cones, run, unit + first, vector, head, lost);
            ALONG_RUN result[c] = scale[first + c] * head[c];
            for (word m = cones; m < size * cones; m += cones) ALONG_RUN result[m + c] = scale[first + c] * (vector[m + c] - lost[c] * unit[m + first + c]);
        }
    return 0;
}

/* [cone]: the share of the way to its surface that a step goes, from `unit` times `magnitude`. */
KERNEL share_of_reach(word size, word cones, const double *unit, const double *magnitude, const double *step,
                      double *restrict shares) {
    double head[RUN], lost[RUN], square[RUN];
    for (word first = 0; first < cones; first += RUN) {
        word run = least(RUN, cones - first);
        turn(size, cones, run, unit + first, step + first, head, lost);
        ALONG_RUN square[c] = 0;
        for (word m = first + cones; m < size * cones; m += cones) ALONG_RUN {
                double tail = step[m + c] - lost[c] * unit[m + c];
                square[c] += tail * tail;
            }
        ALONG_RUN shares[first + c] = (__builtin_sqrt(square[c]) - head[c]) / magnitude[first + c];
    }
    return 0;
}
