/* The part of the Newton equations that belongs to each point alone. `solvers/newton.py` has the symbols.

   Values are [value, point], and vectors in the cones are [component, cone]. */

#include "kernels.h"

typedef struct {
    word width, size, points, cones;
    /* Each point's cones. */
    index *cone_start, *cone_list;
    /* Q [value, component, cone] and R⁻¹ [value, value, point]; and λ's column, within Q's span and beyond
     * it. */
    double *basis, *inverse, *within, *beyond;
} Points;

/* `solvers/newton.py` refuses a point with more values. */
enum { MOST_WIDTH = 16 };

#define INLINE static inline __attribute__((always_inline))
/* The usual shapes get loops of a known length. */
#define WITH_SHAPE(function, s, ...)                                      \
    ((s)->width == 3 && (s)->size == 3   ? function(s, 3, 3, __VA_ARGS__) \
     : (s)->width == 4 && (s)->size == 3 ? function(s, 4, 3, __VA_ARGS__) \
                                         : function(s, (s)->width, (s)->size, __VA_ARGS__))
/* Within a loop over the points p, this runs over the components of p's cones, each at the place `at`. */
#define EACH_COMPONENT                                              \
    for (index i = s->cone_start[p]; i < s->cone_start[p + 1]; i++) \
        for (word m = 0, at = s->cone_list[i]; m < size; m++, at += s->cones)
#define EACH(k, end) for (word k = 0; k < (end); k++)
#define BASIS(k) s->basis[(k) * size * s->cones + at]
#define INVERSE(j, k) s->inverse[((j) * width + (k)) * s->points + p]

/* Modified Gram–Schmidt on Ĝ, stacked on rows that no cone has: √δ I, and any root of the energy. */
INLINE double orthogonalise(const Points *s, word width, word size, double root_delta, const double *root,
                            const double *load) {
    word extra = root ? 2 * width : width;
    double unexplained = 0, hidden[MOST_WIDTH][2 * MOST_WIDTH], within[MOST_WIDTH];
    EACH (p, s->points) {
        EACH (k, width) {
            EACH (r, extra)
                hidden[k][r] =
                    r >= width ? root[(k * width + r - width) * s->points + p] : (r == k) * root_delta;
            EACH (j, width) INVERSE(j, k) = j == k;
            EACH (j, k) {
                double share = 0;
                EACH_COMPONENT share += BASIS(j) * BASIS(k);
                EACH (r, extra) share += hidden[j][r] * hidden[k][r];
                EACH_COMPONENT BASIS(k) -= share * BASIS(j);
                EACH (r, extra) hidden[k][r] -= share * hidden[j][r];
                EACH (r, j + 1) INVERSE(r, k) -= share * INVERSE(r, j);
            }
            double square = 0, sum = 0;
            EACH_COMPONENT square += BASIS(k) * BASIS(k);
            EACH (r, extra) square += hidden[k][r] * hidden[k][r];
            double scale = 1 / __builtin_sqrt(square);
            EACH_COMPONENT sum += (BASIS(k) *= scale) * load[at];
            EACH (r, extra) hidden[k][r] *= scale;
            EACH (r, k + 1) INVERSE(r, k) *= scale;
            s->within[k * s->points + p] = within[k] = sum;
        }
        EACH_COMPONENT {
            double left = load[at];
            EACH (k, width) left -= BASIS(k) * within[k];
            s->beyond[at] = left, unexplained += left * left;
        }
        EACH (r, extra) {
            double left = 0;
            EACH (k, width) left += hidden[k][r] * within[k];
            unexplained += left * left;
        }
    }
    return unexplained;
}

/* Turn Ĝ, in `basis`, into Q, and split λ's column ĝ. `square` gets that of its part beyond Q's span. */
KERNEL factor_points(const Points *s, double root_delta, const double *root, const double *load,
                     double *square) {
    *square = root ? orthogonalise(s, s->width, s->size, root_delta, root, load)
                   : WITH_SHAPE(orthogonalise, s, root_delta, 0, load);
    return 0;
}

INLINE double before(const Points *s, word width, word size, const double *strain, const double *target,
                     double *restrict free, double *restrict lifted) {
    double direct = 0, own[MOST_WIDTH];
    EACH (p, s->points) {
        EACH (k, width) {
            own[k] = 0;
            EACH (j, k + 1) own[k] -= INVERSE(j, k) * strain[j * s->points + p];
            direct += s->within[k * s->points + p] * own[k];
        }
        EACH_COMPONENT {
            direct += s->beyond[at] * target[at];
            EACH (k, width) own[k] -= BASIS(k) * target[at];
        }
        EACH (j, width) {
            double sum = 0;
            for (word k = j; k < width; k++) sum += INVERSE(j, k) * own[k];
            free[j * s->points + p] = own[j], lifted[j * s->points + p] = sum;
        }
    }
    return direct;
}

/* free = −R⁻ᵀ strain − Qᵀ target, and lifted = R⁻¹ free. `direct` gets what these add to λ's equation. */
KERNEL eliminate_points(const Points *s, const double *strain, const double *target, double *free,
                        double *lifted, double *direct) {
    *direct = WITH_SHAPE(before, s, strain, target, free, lifted);
    return 0;
}

INLINE word after(const Points *s, word width, word size, double multiplier, const double *strain,
                  const double *target, double *restrict values, double *restrict flow) {
    double moved[MOST_WIDTH];
    EACH (p, s->points) {
        EACH (k, width) {
            moved[k] = values[k * s->points + p];
            EACH (j, k + 1) moved[k] += INVERSE(j, k) * strain[j * s->points + p];
        }
        EACH_COMPONENT {
            double sum = target[at] + multiplier * s->beyond[at];
            EACH (k, width) sum += BASIS(k) * moved[k];
            flow[at] = sum;
        }
        EACH (j, width) {
            double sum = 0;
            for (word k = j; k < width; k++)
                sum += INVERSE(j, k) * (moved[k] - multiplier * s->within[k * s->points + p]);
            values[j * s->points + p] = sum;
        }
    }
    return 0;
}

/* The step in x and in the scaled z, from those in λ and in Aᵀ y. `values` comes holding `free`. */
KERNEL recover_points(const Points *s, double multiplier, const double *strain, const double *target,
                      double *values, double *flow) {
    return WITH_SHAPE(after, s, multiplier, strain, target, values, flow);
}
