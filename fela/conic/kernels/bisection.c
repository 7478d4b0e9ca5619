/* The two steps of halving a set of points so that few rows touch both halves. See `solvers/dissection.py`.
 */

#include "kernels.h"

typedef struct {
    word rows, points;
    /* Each row's points, and each point's rows. */
    index *row_start, *row_points, *point_start, *point_rows;
    /* How many of the finest rows and points each stands for. */
    index *row_weight, *point_weight;
} Pattern;

#define EACH_ROW_OF(p) \
    for (index i = g->point_start[p], row; i < g->point_start[p + 1] && (row = g->point_rows[i], 1); i++)
#define EACH_POINT_OF(row) \
    for (index j = g->row_start[row], other; j < g->row_start[row + 1] && (other = g->row_points[j], 1); j++)

/* A row with more points, such as a footing's, says little about which are near each other. */
enum { MOST_POINTS = 64 };

/* Join each lone point, in this order, to the group that it shares most with for its weight. `leader` comes
   as each point's own number, and `shared` as zeros. */
KERNEL group_points(const Pattern *g, const index *order, word heaviest, index *leader, index *weight,
                    double *shared, index *near) {
    EACH (k, g->points) {
        index p = order[k], count = 0, best = p;
        if (weight[p] != g->point_weight[p]) continue;
        EACH_ROW_OF(p) {
            index others = g->row_start[row + 1] - g->row_start[row] - 1;
            double share = (double)g->row_weight[row] / others;
            if (others > MOST_POINTS) continue;
            EACH_POINT_OF(row) {
                if (!shared[leader[other]]) near[count++] = leader[other];
                shared[leader[other]] += share;
            }
        }
        for (double highest = 0; count--; shared[near[count]] = 0) {
            index group = near[count];
            if (group != p && weight[group] + weight[p] <= heaviest &&
                shared[group] > highest * weight[group])
                best = group, highest = shared[group] / weight[group];
        }
        if (best != p) leader[p] = best, weight[best] += weight[p], weight[p] = 0;
    }
    return 0;
}

typedef struct {
    Pattern *g;
    /* [point]: its half, and how much the cut would fall if it moved. [row, half]: its points there. */
    index *half, *gain, *count;
    /* A tournament of the points that may yet move, with each half's under one child of the root. */
    word *keys, leaves, clock;
    word cut, weights[2];
} Halves;

/* The keys of a point that has moved in this pass, and of one that is far from the cut. */
enum { MOVED = 0, FAR = 1 };

static word leaf_of(const Halves *h, index p) { return (2 + h->half[p]) * h->leaves + p; }

/* Of equal gains the latest wins, so that the moves follow one another across a level stretch. */
static word key_of(Halves *h, index p) { return (h->gain[p] + (1LL << 30)) << 32 | (unsigned)++h->clock; }

static void enter(Halves *h, word node, word key) {
    for (; node > 1 && h->keys[node] != key; node /= 2)
        h->keys[node] = key, key = most(key, h->keys[node ^ 1]);
}

static index winner(const Halves *h, index half) {
    word node = 2 + half;
    if (h->keys[node] == MOVED) return NONE;
    while (node < 2 * h->leaves) node = 2 * node + (h->keys[2 * node] != h->keys[node]);
    return node - (2 + half) * h->leaves;
}

static void start_pass(Halves *h) {
    const Pattern *g = h->g;
    h->cut = h->weights[0] = h->weights[1] = 0;
    EACH (row, g->rows) {
        index far = 0, near = g->row_start[row + 1] - g->row_start[row];
        EACH_POINT_OF(row) far += h->half[other];
        h->count[2 * row] = near -= far, h->count[2 * row + 1] = far,
                     h->cut += near && far ? g->row_weight[row] : 0;
    }
    EACH (p, g->points) {
        index own = h->half[p], beside = 0, gain = 0;
        EACH_ROW_OF(p) {
            beside |= h->count[2 * row + !own];
            gain += g->row_weight[row] * ((h->count[2 * row + own] == 1) - !h->count[2 * row + !own]);
        }
        h->gain[p] = gain, h->weights[own] += g->point_weight[p];
        h->keys[leaf_of(h, p)] = beside ? key_of(h, p) : FAR, h->keys[leaf_of(h, p) ^ h->leaves] = MOVED;
    }
    for (word node = 2 * h->leaves; --node;) h->keys[node] = most(h->keys[2 * node], h->keys[2 * node + 1]);
}

static void move(Halves *h, index p) {
    const Pattern *g = h->g;
    index from = h->half[p];
    enter(h, leaf_of(h, p), MOVED);
    h->half[p] = !from, h->cut -= h->gain[p];
    h->weights[from] -= g->point_weight[p], h->weights[!from] += g->point_weight[p];
    EACH_ROW_OF(p) {
        index left = --h->count[2 * row + from], there = h->count[2 * row + !from]++;
        if (left > 1 && there > 1) continue;
        EACH_POINT_OF(row) {
            index change = h->half[other] == from ? !there + (left == 1) : -!left - (there == 1);
            if (!change || h->keys[leaf_of(h, other)] == MOVED) continue;
            h->gain[other] += change * g->row_weight[row], enter(h, leaf_of(h, other), key_of(h, other));
        }
    }
}

/* The cut over the product of the halves' weights. Past a share of the whole, only balance counts. */
static double cost(word cut, double first, double second, double share) {
    double lacking = share * (first + second) - (first < second ? first : second);
    return lacking > 0 ? 1e9 + lacking : (cut + 1) / (first * second);
}

/* Fiduccia and Mattheyses' passes. Each moves the best point in turn, even at a loss, until its `patience`
   ends, and goes back to the best that it saw. Gives the cost of that. */
static double improve(Halves *h, word patience, double share, index *moves) {
    for (;;) {
        start_pass(h);
        word done = 0, kept = 0;
        double lowest = cost(h->cut, h->weights[0], h->weights[1], share);
        while (done < kept + patience) {
            index chosen = NONE;
            double after = 0;
            EACH (half, 2) {
                index p = winner(h, half);
                if (p == NONE) continue;
                word weight = h->g->point_weight[p];
                double own =
                    cost(h->cut - h->gain[p], h->weights[half] - weight, h->weights[!half] + weight, share);
                if (chosen == NONE || own < after) chosen = p, after = own;
            }
            if (chosen == NONE) break;
            move(h, moves[done++] = chosen);
            if (after < lowest) lowest = after, kept = done;
        }
        while (done > kept) h->half[moves[--done]] ^= 1;
        if (!kept) return lowest;
    }
}

/* Improve each of several halvings [try, point], and give its cost. `keys` comes as zeros, with room for four
   times `leaves`, a power of two that is no less than the points. `room` holds two for each row and point. */
KERNEL improve_halves(Pattern *g, word tries, index *halves, double *costs, word patience, double share,
                      word leaves, word *keys, index *room) {
    EACH (k, tries) {
        Halves h = {g,     halves + k * g->points, room + g->points, room + 2 * g->points, keys, leaves, 0, 0,
                    {0, 0}};
        costs[k] = improve(&h, patience, share, room);
    }
    return 0;
}
