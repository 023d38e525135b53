/* S-Dijkstra on plain arrays, and the rule by which sigma grows. */
#ifndef SCOPENAV_BUILDER_SCOPE_S_DIJKSTRA_H
#define SCOPENAV_BUILDER_SCOPE_S_DIJKSTRA_H

#include "dijkstra.h"

/* For each bounded level, nu + 1 - sigma, stopping at 0. The level is open while that is above 0.
 */
typedef struct {
    uint32_t left[SCOPE_MAX_LEVELS];
} allowance;

static inline uint32_t spend(uint32_t left, uint32_t amount) {
    return left > amount ? left - amount : 0;
}

/* How a search came to its source. The last two stand for searches that began elsewhere. */
typedef enum {
    FROM_HERE,
    FROM_ASIDE, /* by a lower road, so it bears the source's handicap */
    FROM_AFAR   /* so that every level below the source's highest is closed */
} arrival;

void allowance_start(const scope_rules *rules, const direction *way, int32_t source, arrival how,
                     uint32_t *left);

static inline bool allowance_admits(const scope_rules *rules, const uint32_t *left, int32_t edge) {
    int32_t level = rules->graph->level[edge];
    return level == rules->graph->top || left[level] > 0;
}

bool allowance_is_left(const scope_rules *rules, const uint32_t *left);

void allowance_pass(const scope_rules *rules, const direction *way, int32_t edge,
                    const uint32_t *before, uint32_t *after);

typedef struct {
    const scope_rules *rules;
    direction way;
    dijkstra search;
    uint32_t *left;       /* graph->top values a vertex, which count only if it is unsaturated */
    uint8_t *unsaturated; /* for each vertex that is reached */
    int32_t queued;       /* unsaturated labels */
} s_dijkstra;

bool s_open(s_dijkstra *self, const scope_rules *rules);

static inline void s_close(s_dijkstra *self) {
    dijkstra_close(&self->search);
    free(self->left);
    free(self->unsaturated);
}

static inline uint32_t *s_left(const s_dijkstra *self, int32_t vertex) {
    return self->left + (size_t)vertex * (size_t)self->rules->graph->top;
}

void s_start(s_dijkstra *self, int32_t source, bool backward, arrival how);

/* Passes an unsaturated label along an edge that ties with the far end's label, or `improved` it.
 */
void s_merge(s_dijkstra *self, int32_t vertex, int32_t edge, bool improved);

/* Relaxes the admissible edges of a vertex that was just settled. */
void s_scan(s_dijkstra *self, int32_t vertex);

/* Settles and scans the nearest vertex if it is nearer than `limit`, and returns it, or -1. */
int32_t s_step(s_dijkstra *self, uint64_t limit);

static inline void s_advance(s_dijkstra *self, uint64_t horizon) {
    while (s_step(self, horizon < FARTHEST ? horizon + 1 : FARTHEST) >= 0) {
    }
}

static inline uint64_t s_sum(const s_dijkstra *one, const s_dijkstra *other, int32_t vertex) {
    uint64_t here = dijkstra_distance(&one->search, vertex);
    uint64_t there = dijkstra_distance(&other->search, vertex);
    return here == UINT32_MAX || there == UINT32_MAX ? UINT64_MAX : here + there;
}

#endif
