/* The part of the Newton equations that belongs to each point alone. `solvers/newton.py` has the symbols.

   Python's values are [value, point], and its vectors in the cones are [component, cone]. What only these
   kernels read is kept point by point, so that each pass runs straight through memory. */

#include "kernels.h"

typedef struct {
    word width, size, points, cones;
    /* Each point's cones, and its entries in A with their rows. */
    index *cone_start, *cone_list, *entry_start, *entry_row;
    /* A [entry, value], and G [value, component, cone]. */
    double *entries, *matrix;
    /* Q [listed cone, component, value] and R⁻¹ [point, value, value]; and λ's column, within Q's span
     * [point, value] and beyond it [listed cone, component]. */
    double *basis, *inverse, *within, *beyond;
} Points;

/* `solvers/newton.py` refuses a point with more values. */
enum { MOST_WIDTH = 22 };

/* The usual shapes get loops of a known length. The copy tells the compiler that no store changes it. */
#define WITH_SHAPE(function, s, ...)                                       \
    ((s)->width == 3 && (s)->size == 3   ? function(*s, 3, 3, __VA_ARGS__) \
     : (s)->width == 8 && (s)->size == 6 ? function(*s, 8, 6, __VA_ARGS__) \
     : (s)->width == 4 && (s)->size == 3 ? function(*s, 4, 3, __VA_ARGS__) \
                                         : function(*s, (s)->width, (s)->size, __VA_ARGS__))
/* Most points have one cone, and their work then stays in registers. */
#define WITH_COUNT(function, ...)                      \
    (s.cone_start[p + 1] - s.cone_start[p] == 1        \
         ? function(s, width, size, p, 1, __VA_ARGS__) \
         : function(s, width, size, p, s.cone_start[p + 1] - s.cone_start[p], __VA_ARGS__))
/* These run over the components of the point p's cones, as listed, and over its entries. */
#define EACH_ROW EACH (row, count * size)
#define EACH_COMPONENT \
    EACH (i, count)    \
        EACH (m, size)
#define EACH_ENTRY for (word e = s.entry_start[p]; e < s.entry_start[p + 1]; e++)
#define AT (m * s.cones + s.cone_list[s.cone_start[p] + i])
#define ROW (i * size + m)
#define OWN(array, per_cone) (s.array + s.cone_start[p] * (per_cone))

INLINE void add_forces(const Points s, word width, word p, const double *values, double *restrict forces) {
    EACH_ENTRY {
        double sum = 0;
        EACH (k, width) sum += s.entries[e * width + k] * values[k];
        forces[s.entry_row[e]] += sum;
    }
}

INLINE void find_strain(const Points s, word width, word p, const double *velocities,
                        double *restrict strain) {
    EACH (k, width) strain[k] = 0;
    EACH_ENTRY
        EACH (k, width) strain[k] += s.entries[e * width + k] * velocities[s.entry_row[e]];
}

/* Add A R⁻¹ times a point's vector to the forces. */
INLINE void add_lifted(const Points s, word width, word p, const double *vector, double *restrict forces) {
    double lifted[MOST_WIDTH];
    EACH (j, width) {
        lifted[j] = 0;
        for (word k = j; k < width; k++) lifted[j] += s.inverse[(p * width + j) * width + k] * vector[k];
    }
    add_forces(s, width, p, lifted, forces);
}

INLINE word all_forces(const Points s, word width, word size, const double *values, double *forces) {
    double own[MOST_WIDTH];
    EACH (p, s.points) {
        EACH (k, width) own[k] = values[k * s.points + p];
        add_forces(s, width, p, own, forces);
    }
    return 0;
}

/* Add A x to `result`. */
KERNEL forces(const Points *s, const double *values, double *result) {
    return WITH_SHAPE(all_forces, s, values, result);
}

INLINE word all_strains(const Points s, word width, word size, const double *velocities, double *strains) {
    double own[MOST_WIDTH];
    EACH (p, s.points) {
        find_strain(s, width, p, velocities, own);
        EACH (k, width) strains[k * s.points + p] = own[k];
    }
    return 0;
}

/* Aᵀ y */
KERNEL strains(const Points *s, const double *velocities, double *result) {
    return WITH_SHAPE(all_strains, s, velocities, result);
}

INLINE word in_cones(const Points s, word width, word size, const double *values, double *restrict result) {
    EACH (p, s.points)
        for (word i = 0; i < s.cone_start[p + 1] - s.cone_start[p]; i++)
            EACH (m, size) {
                double sum = 0;
                EACH (k, width) sum += s.matrix[k * size * s.cones + AT] * values[k * s.points + p];
                result[AT] = sum;
            }
    return 0;
}

/* G x */
KERNEL apply(const Points *s, const double *values, double *result) {
    return WITH_SHAPE(in_cones, s, values, result);
}

INLINE word at_points(const Points s, word width, word size, const double *vector, double *restrict result) {
    double own[MOST_WIDTH];
    EACH (p, s.points) {
        EACH (k, width) own[k] = 0;
        for (word i = 0; i < s.cone_start[p + 1] - s.cone_start[p]; i++)
            EACH (m, size)
                EACH (k, width) own[k] += s.matrix[k * size * s.cones + AT] * vector[AT];
        EACH (k, width) result[k * s.points + p] = own[k];
    }
    return 0;
}

/* Gᵀ z */
KERNEL adjoint(const Points *s, const double *vector, double *result) {
    return WITH_SHAPE(at_points, s, vector, result);
}

/* Modified Gram–Schmidt on a point's Ĝ, stacked on rows that no cone has: √δ I, and any root of the energy.
   Gives the square of λ's column beyond Q's span. */
INLINE double orthogonalise(const Points s, word width, word size, word p, word count, double root_delta,
                            const double *restrict root, const double *restrict scaled,
                            const double *restrict load, double *restrict q) {
    word extra = root ? 2 * width : width;
    double unexplained = 0, hidden[MOST_WIDTH][2 * MOST_WIDTH], inverse[MOST_WIDTH][MOST_WIDTH];
    double within[MOST_WIDTH], squares[MOST_WIDTH], scales[MOST_WIDTH];
    EACH_COMPONENT
        EACH (k, width) q[ROW * width + k] = scaled[k * size * s.cones + AT];
    /* The columns get their unit lengths last, so that no root is waited for. */
    EACH (k, width) {
        EACH (r, extra)
            hidden[k][r] = r >= width ? root[(k * width + r - width) * s.points + p] : (r == k) * root_delta;
        EACH (j, width) inverse[j][k] = j == k;
        EACH (j, k) {
            double share = 0;
            EACH_ROW share += q[row * width + j] * q[row * width + k];
            EACH (r, extra) share += hidden[j][r] * hidden[k][r];
            share /= squares[j];
            EACH_ROW q[row * width + k] -= share * q[row * width + j];
            EACH (r, extra) hidden[k][r] -= share * hidden[j][r];
            EACH (r, j + 1) inverse[r][k] -= share * inverse[r][j];
        }
        squares[k] = 0;
        EACH_ROW squares[k] += q[row * width + k] * q[row * width + k];
        EACH (r, extra) squares[k] += hidden[k][r] * hidden[k][r];
    }
    EACH (k, width) {
        scales[k] = 1 / __builtin_sqrt(squares[k]), within[k] = 0;
        EACH_COMPONENT within[k] += (q[ROW * width + k] *= scales[k]) * load[AT];
        EACH (j, width) s.inverse[(p * width + j) * width + k] = inverse[j][k] * scales[k];
        s.within[p * width + k] = within[k];
    }
    EACH_COMPONENT {
        double left = load[AT];
        EACH (k, width) left -= q[ROW * width + k] * within[k];
        OWN(beyond, size)[ROW] = left, unexplained += left * left;
    }
    EACH (r, extra) {
        double left = 0;
        EACH (k, width) left += hidden[k][r] * scales[k] * within[k];
        unexplained += left * left;
    }
    return unexplained;
}

INLINE double factored(const Points s, word width, word size, double root_delta, const double *root,
                       const double *scaled, const double *load, double *border) {
    double square = 0;
    EACH (p, s.points)
        square += WITH_COUNT(orthogonalise, root_delta, root, scaled, load, OWN(basis, size * width));
    EACH (p, s.points) add_lifted(s, width, p, s.within + p * width, border);
    return square;
}

/* Factor Ĝ, which is `scaled`, and split λ's column ĝ. Its part within Q's span adds to the `border`, and
   `square` gets that of the rest. */
KERNEL factor_points(const Points *s, double root_delta, const double *root, const double *scaled,
                     const double *load, double *border, double *square) {
    *square = root ? factored(*s, s->width, s->size, root_delta, root, scaled, load, border)
                   : WITH_SHAPE(factored, s, root_delta, 0, scaled, load, border);
    return 0;
}

INLINE double eliminate(const Points s, word width, word size, word p, word count, const double *strain,
                        const double *target, double *restrict free, double *restrict forces) {
    double direct = 0, own[MOST_WIDTH];
    EACH (k, width) {
        own[k] = 0;
        EACH (j, k + 1) own[k] -= s.inverse[(p * width + j) * width + k] * strain[j * s.points + p];
        direct += s.within[p * width + k] * own[k];
    }
    EACH_COMPONENT {
        direct += OWN(beyond, size)[ROW] * target[AT];
        EACH (k, width) own[k] -= OWN(basis, size * width)[ROW * width + k] * target[AT];
    }
    EACH (k, width) free[k * s.points + p] = own[k];
    add_lifted(s, width, p, own, forces);
    return direct;
}

INLINE double before(const Points s, word width, word size, const double *strain, const double *target,
                     double *free, double *forces) {
    double direct = 0;
    EACH (p, s.points) direct += WITH_COUNT(eliminate, strain, target, free, forces);
    return direct;
}

/* free = −R⁻ᵀ strain − Qᵀ target. A R⁻¹ free adds to `forces`, and `direct` gets what λ's equation gains. */
KERNEL eliminate_points(const Points *s, const double *strain, const double *target, double *free,
                        double *forces, double *direct) {
    *direct = WITH_SHAPE(before, s, strain, target, free, forces);
    return 0;
}

INLINE void recover(const Points s, word width, word size, word p, word count, double multiplier,
                    const double *velocities, const double *target, double *restrict values,
                    double *restrict flow) {
    double strain[MOST_WIDTH], moved[MOST_WIDTH];
    const double *inverse = s.inverse + p * width * width;
    find_strain(s, width, p, velocities, strain);
    EACH (k, width) {
        moved[k] = values[k * s.points + p];
        EACH (j, k + 1) moved[k] += inverse[j * width + k] * strain[j];
    }
    EACH_COMPONENT {
        double sum = target[AT] + multiplier * OWN(beyond, size)[ROW];
        EACH (k, width) sum += OWN(basis, size * width)[ROW * width + k] * moved[k];
        flow[AT] = sum;
    }
    EACH (j, width) {
        double sum = 0;
        for (word k = j; k < width; k++)
            sum += inverse[j * width + k] * (moved[k] - multiplier * s.within[p * width + k]);
        values[j * s.points + p] = sum;
    }
}

INLINE word after(const Points s, word width, word size, double multiplier, const double *velocities,
                  const double *target, double *values, double *flow) {
    EACH (p, s.points) WITH_COUNT(recover, multiplier, velocities, target, values, flow);
    return 0;
}

/* The step in x and in the scaled z, from those in λ and in y. `values` comes holding `free`. */
KERNEL recover_points(const Points *s, double multiplier, const double *velocities, const double *target,
                      double *values, double *flow) {
    return WITH_SHAPE(after, s, multiplier, velocities, target, values, flow);
}
