/* S-Dijkstra on plain arrays, and the rule by which sigma grows. */
#ifndef SCOPENAV_BUILDER_SCOPE_S_DIJKSTRA_H
#define SCOPENAV_BUILDER_SCOPE_S_DIJKSTRA_H

#include "dijkstra.h"

/* Levels are handled so many at a time, which a compiler turns into single vector operations. */
#define LANES 4

/* For each bounded level, nu + 1 - sigma, stopping at 0. The level is open while that is above 0.
 */
typedef struct {
    int32_t left[SCOPE_MAX_LEVELS];
} allowance;

/* A scope as tables, which have 0 for the levels that it lacks. */
typedef struct {
    const scope_graph *graph;
    const uint8_t *usable;
    int32_t width; /* the levels, rounded up to whole lanes */
    allowance full;
    allowance on_entering[SCOPE_MAX_LEVELS]; /* by an edge's level: `full` there, else no limit */
    allowance pays_weight[SCOPE_MAX_LEVELS]; /* by an edge's level: all ones, or 0 */
    /* By an edge's level, and the highest that leaves its head. */
    allowance handicap[SCOPE_MAX_LEVELS][SCOPE_MAX_LEVELS];
} tariff;

void tariff_make(tariff *self, const scope_rules *rules);

/* How a search came to its source. The last two stand for searches that began elsewhere. */
typedef enum {
    FROM_HERE,
    FROM_ASIDE, /* by a lower road, so it bears the source's handicap */
    FROM_AFAR   /* so that every level below the source's highest is closed */
} arrival;

void allowance_start(const tariff *prices, const direction *way, int32_t source, arrival how,
                     int32_t *left);

static inline bool allowance_admits(const tariff *prices, const int32_t *left, int32_t edge) {
    int32_t level = prices->graph->level[edge];
    return level == prices->graph->top || left[level] > 0;
}

/* Returns whether any level is still open. `after` may be `before`. */
static inline bool allowance_pass(const tariff *prices, const direction *way, int32_t edge,
                                  const int32_t *before, int32_t *after) {
    int32_t level = prices->graph->level[edge], weight = way->weight[edge], any = 0;
    const int32_t *pays_weight = prices->pays_weight[level].left;
    const int32_t *handicap = prices->handicap[level][way->highest[way->far_end[edge]]].left;
    int32_t first = 0;
    do {
        int32_t left[LANES];
        for (int32_t i = 0; i < LANES; i++) {
            left[i] = before[first + i] - ((weight & pays_weight[first + i]) | handicap[first + i]);
            left[i] = left[i] > 0 ? left[i] : 0;
        }
        for (int32_t i = 0; i < LANES; i++)
            any |= after[first + i] = left[i];
    } while ((first += LANES) < prices->width);
    return any;
}

/* A label's `via` is 0 if it is saturated. Otherwise it is its edge plus 1, or -1 at the source. */
typedef struct {
    const tariff *prices;
    direction way;
    int32_t *left;  /* prices->width values a vertex, which count only if it is unsaturated */
    int32_t queued; /* unsaturated labels */
    dijkstra search;
} s_dijkstra;

bool s_open(s_dijkstra *self, const tariff *prices);

static inline void s_close(s_dijkstra *self) {
    dijkstra_close(&self->search);
    free(self->left);
}

static inline int32_t *s_left(const s_dijkstra *self, int32_t vertex) {
    return self->left + (size_t)vertex * (size_t)self->prices->width;
}

static inline bool s_is_unsaturated(const s_dijkstra *self, int32_t vertex) {
    return self->search.labels[vertex].via;
}

void s_start(s_dijkstra *self, int32_t source, bool backward, arrival how);

/* Relaxes the admissible edges of a vertex that was just settled. */
void s_scan(s_dijkstra *self, int32_t vertex);

/* Settles and scans every vertex up to the horizon. */
void s_advance(s_dijkstra *self, uint64_t horizon);

static inline uint64_t s_sum(const s_dijkstra *one, const s_dijkstra *other, int32_t vertex) {
    uint64_t here = dijkstra_distance(&one->search, vertex);
    uint64_t there = dijkstra_distance(&other->search, vertex);
    return here == UINT32_MAX || there == UINT32_MAX ? UINT64_MAX : here + there;
}

#endif
