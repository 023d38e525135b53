/* S-Dijkstra on plain arrays, and the rule by which sigma grows. */
#ifndef SCOPENAV_BUILDER_SCOPE_S_DIJKSTRA_H
#define SCOPENAV_BUILDER_SCOPE_S_DIJKSTRA_H

#include "scope_dijkstra.h"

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

static inline void allowance_start(const scope_rules *rules, const direction *way, int32_t source,
                                   arrival how, uint32_t *left) {
    for (int32_t i = 0; i < rules->graph->top; i++) {
        left[i] = (uint32_t)rules->nu[i] + 1;
        if (how != FROM_HERE && way->highest[source] > i)
            left[i] = how == FROM_AFAR ? 0 : spend(left[i], (uint32_t)rules->kappa[i]);
    }
}

static inline bool allowance_admits(const scope_rules *rules, const uint32_t *left, int32_t edge) {
    int32_t level = rules->graph->level[edge];
    return level == rules->graph->top || left[level] > 0;
}

static inline bool allowance_is_left(const scope_rules *rules, const uint32_t *left) {
    uint32_t any = 0;
    for (int32_t i = 0; i < rules->graph->top; i++)
        any |= left[i];
    return any > 0;
}

static inline void allowance_pass(const scope_rules *rules, const direction *way, int32_t edge,
                                  const uint32_t *before, uint32_t *after) {
    const scope_graph *graph = rules->graph;
    int32_t level = graph->level[edge], handicap = way->highest[way->far_end[edge]];
    uint32_t weight = (uint32_t)graph->weight[edge];
    for (int32_t i = 0; i < graph->top; i++)
        after[i] =
            spend(before[i], level > i ? weight : (handicap > i ? (uint32_t)rules->kappa[i] : 0));
}

typedef struct {
    const scope_rules *rules;
    direction way;
    dijkstra search;
    uint32_t *left;       /* graph->top values a vertex, which count only if it is unsaturated */
    uint8_t *unsaturated; /* for each vertex that is reached */
    int32_t queued;       /* unsaturated labels */
} s_dijkstra;

static inline bool s_open(s_dijkstra *self, const scope_rules *rules) {
    size_t vertices = (size_t)rules->graph->vertex_count + 1;
    *self = (s_dijkstra){.rules = rules};
    self->left = malloc(vertices * (size_t)rules->graph->top * sizeof(uint32_t));
    self->unsaturated = malloc(vertices);
    return dijkstra_open(&self->search, rules->graph) && self->left && self->unsaturated;
}

static inline void s_close(s_dijkstra *self) {
    dijkstra_close(&self->search);
    free(self->left);
    free(self->unsaturated);
}

static inline uint32_t *s_left(const s_dijkstra *self, int32_t vertex) {
    return self->left + (size_t)vertex * (size_t)self->rules->graph->top;
}

static inline void s_start(s_dijkstra *self, int32_t source, bool backward, arrival how) {
    self->way = direction_of(self->rules->graph, backward);
    dijkstra_start(&self->search, source);
    allowance_start(self->rules, &self->way, source, how, s_left(self, source));
    self->unsaturated[source] = true;
    self->queued = 1;
}

/* Passes an unsaturated label along an edge that ties with the far end's label, or `improved` it.
 */
static inline void s_merge(s_dijkstra *self, int32_t vertex, int32_t edge, bool improved) {
    int32_t next = self->way.far_end[edge];
    bool replaces = improved || !self->unsaturated[next];
    uint32_t *to = s_left(self, next);
    allowance passed = {{0}};
    allowance_pass(self->rules, &self->way, edge, s_left(self, vertex), passed.left);
    for (int32_t i = 0; i < self->rules->graph->top; i++) {
        if (replaces || passed.left[i] > to[i])
            to[i] = passed.left[i];
    }
    self->unsaturated[next] = allowance_is_left(self->rules, to);
}

/* Relaxes the admissible edges of a vertex that was just settled. */
static inline void s_scan(s_dijkstra *self, int32_t vertex) {
    const scope_rules *rules = self->rules;
    const scope_graph *graph = rules->graph;
    const direction *way = &self->way;
    bool unsaturated = self->unsaturated[vertex];
    uint64_t so_far = dijkstra_distance(&self->search, vertex);
    self->queued -= unsaturated;
    for (int32_t slot = way->first[vertex]; slot < way->first[vertex + 1]; slot++) {
        int32_t edge = edge_at(way, slot);
        if (graph->level[edge] != graph->top &&
            !(unsaturated && rules->usable[edge] && s_left(self, vertex)[graph->level[edge]] > 0))
            continue;
        int32_t next = way->far_end[edge];
        uint32_t old = dijkstra_distance(&self->search, next);
        uint64_t distance = so_far + (uint64_t)graph->weight[edge];
        if (distance > old || distance >= FARTHEST)
            continue;
        self->queued -= old != UINT32_MAX && self->unsaturated[next];
        bool improved = dijkstra_relax(&self->search, next, distance, edge);
        if (unsaturated)
            s_merge(self, vertex, edge, improved);
        else if (improved)
            self->unsaturated[next] = false;
        self->queued += self->unsaturated[next];
    }
}

/* Settles and scans the nearest vertex if it is nearer than `limit`, and returns it, or -1. */
static inline int32_t s_step(s_dijkstra *self, uint64_t limit) {
    int32_t vertex = dijkstra_settle_below(&self->search, limit);
    if (vertex >= 0)
        s_scan(self, vertex);
    return vertex;
}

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
