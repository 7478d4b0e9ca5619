/* The multifrontal Cholesky factorisation L Lᵀ = B Bᵀ, and its triangular solves.

   A front is a dense lower triangle whose first rows are its pivots. It sums the products of its own points
   and what its children pass on, eliminates the pivots, and passes on the rest. Rows are numbered in their
   order of elimination. Fronts and L alike are stored in bands of LANES rows, with one vector for each
   column, so that every inner loop is a run of whole vectors. L's diagonal is kept apart, as reciprocals. */

#include "kernels.h"

enum { LANES = 8 };
typedef double vector __attribute__((vector_size(8 * LANES), aligned(8)));
/* The columns that are updated at once, so that they all stay in registers. */
#ifdef __AVX512F__
enum { AT_ONCE = 8 };
#else
enum { AT_ONCE = 4 };
#endif
/* A large front is eliminated so many pivots at a time, and in groups of so many bands. One band of a panel
   then stays in the processor's first cache, and a group in its second. */
enum { PANEL = 192, GROUP = 16 };

typedef struct {
    word rows, points, fronts, per_point;
    /* [row]: its number in B. */
    index *original;
    /* [front]: its parent, its first pivot, and where its rows are listed, with each one's place in the
     * parent. */
    index *parent, *first_pivot, *row_start, *row_list, *in_parent;
    /* Each front's points; and each point's entries, with their rows and those rows' places in its front. */
    index *point_start, *point_list, *entry_start, *entry_row, *in_front;
    double *entries;
    /* [front]: its last child, the child before it, and where it lies in the workspace and in L. */
    index *last_child, *sibling;
    word *at_work, *at_factor;
    /* [row]: the reciprocal of L's diagonal, the diagonal of B Bᵀ, and room for a solve. */
    double *reciprocal, *diagonal, *permuted;
} Tree;

static inline word bands(word rows) { return (rows + LANES - 1) / LANES; }
/* The vectors of a front that come before a band, and the numbers before a row's first. */
static inline word before_band(word band) { return LANES * band * (band + 1) / 2; }
static inline word before_row(unsigned row) { return LANES * before_band(row / LANES) + row % LANES; }
static inline index pivots_of(const Tree *t, word front) {
    return t->first_pivot[front + 1] - t->first_pivot[front];
}
static inline index height_of(const Tree *t, word front) {
    return t->row_start[front + 1] - t->row_start[front];
}

/* List each front's rows in order. A row is in every front from those of its points up to its own. */
KERNEL list_rows(Tree *t, const index *starts, const index *points, const index *of_point, index *count) {
    for (index own = 0, row = 0; row < t->rows; row++) {
        while (row >= t->first_pivot[own + 1]) own++;
        t->row_list[t->row_start[own] + count[own]++] = row;
        for (index i = starts[t->original[row]]; i < starts[t->original[row] + 1]; i++)
            for (index front = of_point[points[i]];; front = t->parent[front]) {
                index *list = t->row_list + t->row_start[front];
                if (count[front] && list[count[front] - 1] == row) break;
                list[count[front]++] = row;
            }
    }
    return 0;
}

/* Find each row's place in the front that takes it, and each front's in L and in the workspace. A front and
   its children lie on different stacks, so none is ever moved. `sizes` gets those of the stacks and of L. */
KERNEL place_rows(Tree *t, index *place, index *stack, word *sizes) {
    word top[2] = {0, 0};
    for (word front = t->fronts; front--;)
        stack[front] = t->parent[front] != NONE && !stack[t->parent[front]];
    for (word front = 0; front < t->fronts; front++) {
        index own = stack[front], parent = t->parent[front], height = height_of(t, front);
        for (index i = 0; i < height; i++) place[t->row_list[t->row_start[front] + i]] = i;
        for (index i = t->point_start[front]; i < t->point_start[front + 1]; i++)
            for (index entry = t->entry_start[i]; entry < t->entry_start[i + 1]; entry++)
                t->in_front[entry] = place[t->entry_row[entry]];
        for (index child = t->last_child[front]; child != NONE; child = t->sibling[child]) {
            for (index i = t->row_start[child] + pivots_of(t, child); i < t->row_start[child + 1]; i++)
                t->in_parent[i] = place[t->row_list[i]];
            top[!own] = t->at_work[child];
        }
        t->at_work[front] = top[own], sizes[own] = most(sizes[own], top[own] + before_band(bands(height)));
        if (parent != NONE) {
            top[own] += before_band(bands(height));
            t->sibling[front] = t->last_child[parent], t->last_child[parent] = front;
        }
        t->at_factor[front] = sizes[2];
        for (word band = 0; band < bands(height); band++)
            sizes[2] += least(pivots_of(t, front), (band + 1) * LANES);
    }
    for (word front = 0; front < t->fronts; front++) t->at_work[front] += stack[front] * sizes[0];
    t->at_factor[t->fronts] = sizes[2];
    return 0;
}

/* Add one point's part of B Bᵀ, with B its entries times its upper triangle in `blocks` [point, row, column].
 */
INLINE void add_point(const Tree *t, index listed, word width, const double *restrict blocks,
                      double *restrict front, double *restrict b) {
    index start = t->entry_start[listed], count = t->entry_start[listed + 1] - start;
    const index *places = t->in_front + start;
    blocks += t->point_list[listed] * width * width;
    for (index i = 0; i < count; i++) {
        double square = 0;
        for (word column = 0; column < width; column++) {
            double sum = 0;
            for (word k = 0; k <= column; k++)
                sum += t->entries[(start + i) * width + k] * blocks[k * width + column];
            b[i * width + column] = sum, square += sum * sum;
        }
        t->diagonal[t->entry_row[start + i]] += square;
        double *row = front + before_row(places[i]);
        for (index j = 0; j <= i; j++) {
            double sum = 0;
            for (word k = 0; k < width; k++) sum += b[i * width + k] * b[j * width + k];
            row[places[j] * LANES] += sum;
        }
    }
}

static void assemble(const Tree *t, word own, const double *blocks, vector *work, double *scratch) {
    vector *front = work + t->at_work[own];
    for (word i = 0, size = before_band(bands(height_of(t, own))); i < size; i++) front[i] = (vector){0};
    for (index i = t->point_start[own]; i < t->point_start[own + 1]; i++) {
        /* The usual widths get loops of a known length. */
        if (t->per_point == 3) add_point(t, i, 3, blocks, (double *)front, scratch);
        else if (t->per_point == 4) add_point(t, i, 4, blocks, (double *)front, scratch);
        else if (t->per_point == 8) add_point(t, i, 8, blocks, (double *)front, scratch);
        else add_point(t, i, t->per_point, blocks, (double *)front, scratch);
    }
    for (index child = t->last_child[own]; child != NONE; child = t->sibling[child]) {
        const index *places = t->in_parent + t->row_start[child];
        for (word first = pivots_of(t, child), height = height_of(t, child), i = first; i < height; i++) {
            const double *restrict from = (double *)(work + t->at_work[child]) + before_row(i);
            double *restrict to = (double *)front + before_row(places[i]);
#pragma clang loop vectorize(disable) unroll_count(4)
            for (word j = first; j <= i; j++) to[(word)places[j] * LANES] += from[j * LANES];
        }
    }
}

/* Take from a square tile the product of the first columns of two bands. */
static inline void update(vector *tile, const vector *band, const vector *other, word columns) {
    for (int first = 0; first < LANES; first += AT_ONCE) {
        vector sums[AT_ONCE];
        for (int j = 0; j < AT_ONCE; j++) sums[j] = tile[first + j];
        for (word k = 0; k < columns; k++)
            for (int j = 0; j < AT_ONCE; j++) sums[j] -= band[k] * ((const double *)(other + k))[first + j];
        for (int j = 0; j < AT_ONCE; j++) tile[first + j] = sums[j];
    }
}

/* Eliminate a panel of a front's pivots, from the `first`. Gives whether they were all positive. */
static int eliminate(const Tree *t, word own, word first, vector *front, double shift) {
    word end = least(pivots_of(t, own), first + PANEL), count = bands(height_of(t, own));
    double *reciprocal = t->reciprocal + t->first_pivot[own];
    const double *diagonal = t->diagonal + t->first_pivot[own];
    for (word top = first / LANES; top < count; top += GROUP)
        for (word c = first / LANES, bottom = least(count, top + GROUP); c < bottom; c++)
            for (word b = most(top, c), start = c * LANES; b < bottom; b++) {
                vector *band = front + before_band(b), *tile = band + start, *other = front + before_band(c);
                EACH (j, LANES) __builtin_prefetch(tile + LANES + j, 1, 2);
                update(tile, band + first, other + first, least(end, start) - first);
                for (word j = 0; j < least(LANES, end - start); j++) {
                    if (c == b) {
                        double pivot =
                            diagonal[start + j] == 0 ? 1 : tile[j][j] + shift * diagonal[start + j];
                        if (!(pivot > 0)) return 0;
                        reciprocal[start + j] = 1 / __builtin_sqrt(pivot);
                        for (word i = 0; i <= j; i++) ((double *)(tile + j))[i] = 0;
                    }
                    vector column = tile[j] *= reciprocal[start + j];
                    for (word k = j + 1; k < LANES; k++)
                        tile[k] -= column * ((double *)(other + start + j))[k];
                }
            }
    return 1;
}

/* Factor B Bᵀ with its diagonal raised by a share, from the front and pivot that are `reached`. Gives whether
   that succeeded, or NONE if there is more to do after a `spell` of operations. */
KERNEL factorise(const Tree *t, const double *blocks, double shift, word spell, word *reached, vector *factor,
                 vector *work, double *scratch) {
    word own = reached[0], first = reached[1];
    if (!own && !first)
        EACH (row, t->rows) t->diagonal[row] = 0;
    for (; own < t->fronts; own++, first = 0) {
        word pivots = pivots_of(t, own), height = height_of(t, own);
        vector *front = work + t->at_work[own], *kept = factor + t->at_factor[own];
        for (; first < pivots; first += PANEL) {
            if (spell <= 0) return reached[0] = own, reached[1] = first, NONE;
            if (!first) assemble(t, own, blocks, work, scratch);
            if (!eliminate(t, own, first, front, shift)) return 0;
            spell -= least(PANEL, pivots - first) * (height - first) * (height - first);
        }
        EACH (b, bands(height))
            EACH (k, least(pivots, (b + 1) * LANES)) *kept++ = front[before_band(b) + k];
    }
    return 1;
}

/* x = L⁻¹ right, with `right` in B's order of rows and x in that of elimination. */
KERNEL forward(const Tree *t, const vector *factor, const double *right, double *x,
               double *restrict scratch) {
    for (word row = 0; row < t->rows; row++) x[row] = right[t->original[row]];
    for (word own = 0; own < t->fronts; own++) {
        word pivots = pivots_of(t, own), height = height_of(t, own), first = t->first_pivot[own];
        const index *rows = t->row_list + t->row_start[own];
        for (word start = 0; start < height; start += LANES) {
            vector sum = {0}, odd = {0};
            word k = 0, done = least(pivots, start);
            for (; k + 1 < done; k += 2)
                sum += factor[k] * x[first + k], odd += factor[k + 1] * x[first + k + 1];
            if (k < done) sum += factor[k] * x[first + k], k++;
            for (sum += odd; k < least(pivots, start + LANES); k++)
                sum +=
                    factor[k] * (x[first + k] = (x[first + k] - sum[k - start]) * t->reciprocal[first + k]);
            *(vector *)(scratch + start) = sum, factor += k;
        }
        for (word i = pivots; i < height; i++) x[rows[i]] -= scratch[i];
    }
    return 0;
}

static inline double total(vector v) {
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}

/* result = L⁻ᵀ right, with `right` in the order of elimination and the result in B's. */
KERNEL backward(const Tree *t, const vector *factor, const double *right, double *result,
                double *restrict scratch) {
    double *x = t->permuted;
    factor += t->at_factor[t->fronts];
    for (word own = t->fronts; own--;) {
        word pivots = pivots_of(t, own), height = height_of(t, own), first = t->first_pivot[own];
        const index *rows = t->row_list + t->row_start[own];
        vector *known = (vector *)scratch, *sums = known + bands(height);
        for (word b = 0; b < bands(height) + pivots; b++) known[b] = (vector){0};
        for (word i = pivots; i < height; i++) scratch[i] = x[rows[i]];
        for (word b = bands(height); b--;) {
            word start = b * LANES, k = least(pivots, start + LANES), end = k;
            factor -= k;
            for (vector below = known[b]; k > start && k--;) {
                double value = right[first + k] - total(sums[k] + factor[k] * below);
                for (word i = end - 1; i > k; i--)
                    value -= ((const double *)(factor + k))[i - start] * scratch[i];
                x[first + k] = scratch[k] = value * t->reciprocal[first + k];
            }
            for (vector band = known[b]; k--;) sums[k] += factor[k] * band;
        }
    }
    for (word row = 0; row < t->rows; row++) result[t->original[row]] = x[row];
    return 0;
}
