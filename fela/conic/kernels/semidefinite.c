/* The algebra of `cones/semidefinite.py`. Vectors are [component, cone], and other arrays too end in [cone].

   Every loop but that over the cones is unrolled, and nothing branches, so several cones go at a time.
   Jacobi's rotations keep each eigenvalue to a rounding of the largest even where two of them meet, which
   the roots of the cubic do not. */

#include "kernels.h"

#define EACH_CONE _Pragma("clang loop vectorize(assume_safety) vectorize_width(8)") EACH (c, cones)
#define EACH_AXIS(i) _Pragma("unroll") EACH (i, 3)
#define EACH_PAIR EACH_AXIS(i) EACH_AXIS(j)
/* Convergence is quadratic, and no matrix tried has needed more sweeps. */
#define EACH_ROTATION \
    _Pragma("unroll") for (word turn = 0, p = 0, q = 1; turn < 4 * 3; turn++, p = q, q = (q + 1) % 3)

typedef double Matrix[3][3];

static const double ROOT_HALF = 0.70710678118654752440, ROOT_THREE_HALVES = 1.22474487139158904910;

INLINE void load(word cones, word c, const double *vector, Matrix a) {
    double across = ROOT_THREE_HALVES * vector[cones + c], along = ROOT_HALF * vector[2 * cones + c];
    a[0][0] = vector[c] + along + across, a[1][1] = vector[c] + along - across;
    a[2][2] = vector[c] - 2 * along;
    EACH_AXIS(i)
        a[(i + 1) % 3][(i + 2) % 3] = a[(i + 2) % 3][(i + 1) % 3] =
            ROOT_THREE_HALVES * vector[(3 + i) * cones + c];
}

/* It is the symmetric part that is stored. */
INLINE void store(word cones, word c, Matrix a, double *vector) {
    vector[c] = (a[0][0] + a[1][1] + a[2][2]) / 3;
    vector[cones + c] = (a[0][0] - a[1][1]) * (ROOT_THREE_HALVES / 3);
    vector[2 * cones + c] = (a[0][0] + a[1][1] - 2 * a[2][2]) * (ROOT_HALF / 3);
    EACH_AXIS(i)
        vector[(3 + i) * cones + c] =
            (a[(i + 1) % 3][(i + 2) % 3] + a[(i + 2) % 3][(i + 1) % 3]) * (ROOT_THREE_HALVES / 3);
}

/* a bᵀ */
INLINE void multiply(Matrix a, Matrix b, Matrix result) {
    EACH_PAIR result[i][j] = a[i][0] * b[j][0] + a[i][1] * b[j][1] + a[i][2] * b[j][2];
}

/* The tangent of the least turn that makes a symmetric 2 × 2 matrix diagonal. What is far below rounding is
   left alone, before it underflows. */
INLINE double tangent(double first, double second, double between) {
    double half = (second - first) / 2, radius = __builtin_sqrt(half * half + between * between);
    double found = between / (half + __builtin_copysign(radius, half));
    return __builtin_fabs(between) <= 1e-30 * __builtin_fabs(first) + 1e-150 ? 0 : found;
}

INLINE void rotate(double tangent, double *first, double *second) {
    double cosine = 1 / __builtin_sqrt(1 + tangent * tangent), old = *first;
    *first = cosine * (old - tangent * *second), *second = cosine * (*second + tangent * old);
}

/* Leave the eigenvalues on the diagonal, with the eigenvectors as the rows of `axes`. */
INLINE void diagonalise(Matrix a, Matrix axes) {
    EACH_PAIR axes[i][j] = i == j;
    EACH_ROTATION {
        word r = 3 - p - q;
        double t = tangent(a[p][p], a[q][q], a[p][q]);
        a[p][p] -= t * a[p][q], a[q][q] += t * a[p][q], a[p][q] = a[q][p] = 0;
        rotate(t, &a[r][p], &a[r][q]), a[p][r] = a[r][p], a[q][r] = a[r][q];
        EACH_AXIS(j) rotate(t, &axes[p][j], &axes[q][j]);
    }
}

KERNEL decompose_matrices(word cones, const double *vector, double *values, double *eigenvectors) {
    EACH_CONE {
        Matrix a, axes;
        load(cones, c, vector, a), diagonalise(a, axes);
        EACH_AXIS(i) values[i * cones + c] = a[i][i];
        EACH_PAIR eigenvectors[(3 * i + j) * cones + c] = axes[i][j];
    }
    return 0;
}

/* Those of D X D, for the diagonal D of `weights`. */
KERNEL weighted_eigenvalues(word cones, const double *weights, const double *vector, double *values) {
    EACH_CONE {
        Matrix a, axes;
        load(cones, c, vector, a);
        EACH_PAIR a[i][j] *= weights[i * cones + c] * weights[j * cones + c];
        diagonalise(a, axes);
        EACH_AXIS(i) values[i * cones + c] = a[i][i];
    }
    return 0;
}

/* T X Tᵀ, for each of `count` vectors. */
KERNEL transform_matrices(word cones, word count, const double *turn, const double *vectors,
                          double *results) {
    for (; count--; vectors += 6 * cones, results += 6 * cones) EACH_CONE {
            Matrix t, x, half;
            EACH_PAIR t[i][j] = turn[(3 * i + j) * cones + c];
            load(cones, c, vectors, x), multiply(t, x, half), multiply(half, t, x),
                store(cones, c, x, results);
        }
    return 0;
}

/* The upper triangle R for which Rᵀ R is the vector's matrix. It has a NaN if that isn't positive. */
INLINE void find_root(word cones, word c, const double *vector, Matrix r) {
    load(cones, c, vector, r);
    EACH_AXIS(k) {
        double share = 1 / __builtin_sqrt(r[k][k]);
        EACH_AXIS(j) r[k][j] = j < k ? 0 : r[k][j] * share;
        EACH_PAIR
            if (i > k) r[i][j] -= r[k][i] * r[k][j];
    }
}

INLINE double inner(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/* The scaling's T and Λ. The rows of Bᵀ A are turned until they are orthogonal, and those of Bᵀ with them. */
KERNEL scale_matrices(word cones, const double *slack, const double *flow, double *turns, double *values) {
    EACH_CONE {
        Matrix a, b, m;
        find_root(cones, c, slack, a), find_root(cones, c, flow, b), multiply(b, a, m);
        EACH_ROTATION {
            double t = tangent(inner(m[p], m[p]), inner(m[q], m[q]), inner(m[p], m[q]));
            EACH_AXIS(j) rotate(t, &m[p][j], &m[q][j]), rotate(t, &b[p][j], &b[q][j]);
        }
        EACH_AXIS(i) {
            double share = 1 / __builtin_sqrt(values[i * cones + c] = __builtin_sqrt(inner(m[i], m[i])));
            EACH_AXIS(j) turns[(3 * i + j) * cones + c] = b[i][j] * share;
        }
    }
    return 0;
}

KERNEL multiply_matrices(word cones, const double *first, const double *second, double *result) {
    EACH_CONE {
        Matrix a, b, product;
        load(cones, c, first, a), load(cones, c, second, b), multiply(a, b, product);
        store(cones, c, product, result);
    }
    return 0;
}

/* The X for which Λ ∘ X is the vector, where Λ is the diagonal of `values`. */
KERNEL divide_matrices(word cones, const double *values, const double *vector, double *result) {
    EACH_CONE {
        Matrix a;
        load(cones, c, vector, a);
        EACH_PAIR a[i][j] *= 2 / (values[i * cones + c] + values[j * cones + c]);
        store(cones, c, a, result);
    }
    return 0;
}
