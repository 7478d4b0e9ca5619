/* An order of elimination for the rows of B Bᵀ, and its tree of fronts.

   The rows that one point of B touches form a clique. Eliminating a row merges its cliques into a new one,
   so the graph never grows. Each step takes the row whose elimination seems to fill least for each row that
   it removes (Rothberg and Eisenstat's mean fill), with the approximate degrees of Amestoy, Davis and Duff.
   Rows that lie in the same cliques are twins, and go together.

   Cliques 0 to points − 1 are the points', and clique points + r is the one that eliminating row r makes. */

#include "kernels.h"

typedef struct {
    word rows, points, capacity;
    /* [row]: it waits for every row of an earlier stage. */
    index *stage;
    /* Each row's cliques, and each clique's rows in a pool of that capacity. */
    index *row_start, *row_count, *row_cliques;
    index *clique_start, *clique_count, *pool;
    /* [clique]: the rows that it holds, those outside the newest clique, and the row that absorbed it. */
    index *size, *outside, *absorber, *clique_mark;
    /* [row]: the rows that it stands for, or 0 once it is gone; and the row that then stands for it. */
    index *weight, *leader, *row_mark;
    /* [row]: its neighbours outside the newest clique, and its place among rows with the same hash. */
    index *beyond, *hash, *hash_first, *hash_next;
    /* Rows wait in a doubly linked list for each score. */
    index *score, *first, *next, *previous;
    /* The rows that were chosen in turn, and [row]: how many went with each. */
    index *sequence, *pivots;
    word mark, lowest, used;
} Graph;

static void enqueue(Graph *g, index row, double degree, double joined) {
    double fill = (degree * degree - joined * joined) / __builtin_sqrt(g->weight[row]);
    index score = g->stage[row] * g->rows + least(__builtin_sqrt(fill), g->rows - 1);
    g->score[row] = score, g->previous[row] = NONE, g->next[row] = g->first[score];
    if (g->first[score] != NONE) g->previous[g->first[score]] = row;
    g->first[score] = row, g->lowest = least(g->lowest, score);
}

static void dequeue(Graph *g, index row) {
    index before = g->previous[row], after = g->next[row];
    if (after != NONE) g->previous[after] = before;
    *(before == NONE ? &g->first[g->score[row]] : &g->next[before]) = after;
}

static void file_by_hash(Graph *g, index row) {
    unsigned sum = 0;
    for (index i = 0; i < g->row_count[row]; i++) sum += g->row_cliques[g->row_start[row] + i];
    index hash = g->hash[row] = sum % (unsigned)g->rows;
    g->hash_next[row] = g->hash_first[hash], g->hash_first[hash] = row;
}

/* Merge the twins among the rows that were filed with this one. */
static void merge_twins(Graph *g, index filed) {
    index row = g->hash_first[g->hash[filed]];
    for (g->hash_first[g->hash[filed]] = NONE; row != NONE; row = g->hash_next[row]) {
        index count = g->row_count[row], mark = ++g->mark;
        if (!g->weight[row] || !count || g->hash_next[row] == NONE) continue;
        for (index i = 0; i < count; i++) g->clique_mark[g->row_cliques[g->row_start[row] + i]] = mark;
        for (index other = g->hash_next[row]; other != NONE; other = g->hash_next[other]) {
            int same = g->weight[other] && g->row_count[other] == count;
            for (index i = 0; same && i < count; i++)
                same = g->clique_mark[g->row_cliques[g->row_start[other] + i]] == mark;
            if (same) g->weight[row] += g->weight[other], g->weight[other] = 0, g->leader[other] = row;
        }
    }
}

/* Append to the pool the rows of a row's cliques, other than itself. Gives their number, and their weight. */
static index neighbours(Graph *g, index row, index *weight) {
    index count = 0, mark = g->row_mark[row] = ++g->mark;
    *weight = 0;
    for (index i = 0; i < g->row_count[row]; i++) {
        index clique = g->row_cliques[g->row_start[row] + i];
        for (index j = 0; g->absorber[clique] == NONE && j < g->clique_count[clique]; j++) {
            index other = g->pool[g->clique_start[clique] + j];
            if (g->weight[other] && g->row_mark[other] != mark)
                g->row_mark[other] = mark, g->pool[g->used + count++] = other, *weight += g->weight[other];
        }
    }
    return count;
}

/* Find how much of each clique that meets these rows lies outside them. */
static void measure_outside(Graph *g, const index *rows, index count) {
    index mark = ++g->mark;
    for (index k = 0; k < count; k++)
        for (index i = 0; i < g->row_count[rows[k]]; i++) {
            index clique = g->row_cliques[g->row_start[rows[k]] + i];
            if (g->clique_mark[clique] != mark)
                g->clique_mark[clique] = mark, g->outside[clique] = g->size[clique];
            g->outside[clique] -= g->weight[rows[k]];
        }
}

/* Replace a row's cliques that the pivot's covers by that one. Gives whether it has any other. */
static int absorb(Graph *g, index row, index pivot) {
    index *cliques = g->row_cliques + g->row_start[row], kept = 0;
    word beyond = 0;
    for (index i = 0; i < g->row_count[row]; i++) {
        index clique = cliques[i];
        if (g->absorber[clique] != NONE) continue;
        if (g->outside[clique]) beyond += g->outside[clique], cliques[kept++] = clique;
        else g->absorber[clique] = pivot;
    }
    cliques[kept] = g->points + pivot, g->row_count[row] = kept + 1, g->beyond[row] = least(beyond, g->rows);
    return kept > 0;
}

static void eliminate(Graph *g, index pivot, word left) {
    index size, count = neighbours(g, pivot, &size), *rows = g->pool + g->used, kept = 0;
    for (index i = 0; i < g->row_count[pivot]; i++) {
        index *absorber = &g->absorber[g->row_cliques[g->row_start[pivot] + i]];
        if (*absorber == NONE) *absorber = pivot;
    }
    g->pivots[pivot] = g->weight[pivot], g->weight[pivot] = 0;
    measure_outside(g, rows, count);
    for (index k = 0; k < count; k++) {
        index row = rows[k];
        dequeue(g, row);
        if (absorb(g, row, pivot)) {
            file_by_hash(g, rows[kept++] = row);
            continue;
        }
        /* It has no neighbour of its own, so it goes with the pivot for nothing. */
        g->pivots[pivot] += g->weight[row], size -= g->weight[row], g->weight[row] = 0,
                                                                    g->leader[row] = pivot;
    }
    for (index k = 0; k < kept; k++) merge_twins(g, rows[k]);
    count = kept, kept = 0, left -= g->pivots[pivot];
    for (index k = 0; k < count; k++) {
        index row = rows[k], weight = g->weight[row];
        if (weight)
            enqueue(g, rows[kept++] = row, least((word)size + g->beyond[row], left) - weight, size - weight);
    }
    index clique = g->points + pivot;
    g->clique_start[clique] = g->used, g->clique_count[clique] = kept, g->size[clique] = size,
    g->used += kept;
}

/* Gives the length of `sequence`, or NONE if the pool is too small. */
KERNEL order_rows(Graph *g) {
    word steps = 0;
    for (index row = 0; row < g->rows; row++) file_by_hash(g, row);
    for (index row = 0; row < g->rows; row++) merge_twins(g, row);
    for (index row = 0, degree; row < g->rows; row++)
        if (g->weight[row]) neighbours(g, row, &degree), enqueue(g, row, degree, 0);
    for (word left = g->rows; left; left -= g->pivots[g->sequence[steps++]]) {
        if (g->used + left > g->capacity) return NONE;
        while (g->first[g->lowest] == NONE) g->lowest++;
        dequeue(g, g->sequence[steps] = g->first[g->lowest]);
        eliminate(g, g->sequence[steps], left);
    }
    return steps;
}

static index leader_of(Graph *g, index row) {
    index top = row;
    while (g->leader[top] != NONE) top = g->leader[top];
    for (index above; row != top; row = above) above = g->leader[row], g->leader[row] = top;
    return top;
}

/* In processor cycles for each factorisation and its solves: what a stored zero costs, and what a front
   costs for itself and for each row that it passes on, besides one for each entry that it passes on. */
enum { ZERO = 10, FRONT = 600, PASSED_ROW = 20 };

/* Merge each front into its parent where that is cheaper, and number the rest so that each follows its own
   subtree. Fills the front of each row and point, and each front's parent and rows. Gives their number. */
KERNEL number_fronts(Graph *g, word steps, index *of_row, index *of_point, index *parent, index *height) {
    /* The queue's arrays are free again. */
    index *absorber = g->absorber + g->points, *passed = g->size + g->points;
    index *subtree = g->score, *number = g->next, *vacant = g->previous, fronts = 0, roots = 0;
    for (word step = 0; step < steps; step++) subtree[g->sequence[step]] = 0;
    for (word step = 0; step < steps; step++) {
        index own = g->sequence[step], above = absorber[own];
        word rows = passed[own],
             zeros = above == NONE ? 0 : g->pivots[own] * (g->pivots[above] + passed[above] - rows);
        if (above != NONE && ZERO * zeros < FRONT + rows * (PASSED_ROW + rows))
            g->leader[own] = above, g->pivots[above] += g->pivots[own];
        else subtree[own]++, fronts++;
        if (above != NONE) subtree[above] += subtree[own];
    }
    for (word step = steps; step--;) {
        index own = g->sequence[step];
        if (g->leader[own] != NONE) continue;
        index above = absorber[own] == NONE ? NONE : leader_of(g, absorber[own]);
        index *start = above == NONE ? &roots : &vacant[above];
        vacant[own] = *start, *start += subtree[own], number[own] = *start - 1;
        parent[number[own]] = above == NONE ? NONE : number[above];
        height[number[own]] = g->pivots[own] + passed[own];
    }
    for (index row = 0; row < g->rows; row++) of_row[row] = number[leader_of(g, row)];
    for (index point = 0; point < g->points; point++)
        of_point[point] = g->absorber[point] == NONE ? fronts : of_row[g->absorber[point]];
    return fronts;
}
