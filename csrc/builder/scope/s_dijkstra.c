#include "private/s_dijkstra.h"

inline void allowance_start(const scope_rules *rules, const direction *way, int32_t source,
                            arrival how, uint32_t *left) {
    for (int32_t i = 0; i < rules->graph->top; i++) {
        left[i] = (uint32_t)rules->nu[i] + 1;
        if (how != FROM_HERE && way->highest[source] > i)
            left[i] = how == FROM_AFAR ? 0 : spend(left[i], (uint32_t)rules->kappa[i]);
    }
}

inline bool allowance_is_left(const scope_rules *rules, const uint32_t *left) {
    uint32_t any = 0;
    for (int32_t i = 0; i < rules->graph->top; i++)
        any |= left[i];
    return any > 0;
}

inline void allowance_pass(const scope_rules *rules, const direction *way, int32_t edge,
                           const uint32_t *before, uint32_t *after) {
    const scope_graph *graph = rules->graph;
    int32_t level = graph->level[edge], handicap = way->highest[way->far_end[edge]];
    uint32_t weight = (uint32_t)graph->weight[edge];
    for (int32_t i = 0; i < graph->top; i++)
        after[i] =
            spend(before[i], level > i ? weight : (handicap > i ? (uint32_t)rules->kappa[i] : 0));
}

inline bool s_open(s_dijkstra *self, const scope_rules *rules) {
    size_t vertices = (size_t)rules->graph->vertex_count + 1;
    *self = (s_dijkstra){.rules = rules};
    self->left = malloc(vertices * (size_t)rules->graph->top * sizeof(uint32_t));
    self->unsaturated = malloc(vertices);
    return dijkstra_open(&self->search, rules->graph) && self->left && self->unsaturated;
}

inline void s_start(s_dijkstra *self, int32_t source, bool backward, arrival how) {
    self->way = direction_of(self->rules->graph, backward);
    dijkstra_start(&self->search, source);
    allowance_start(self->rules, &self->way, source, how, s_left(self, source));
    self->unsaturated[source] = true;
    self->queued = 1;
}

inline void s_merge(s_dijkstra *self, int32_t vertex, int32_t edge, bool improved) {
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

inline void s_scan(s_dijkstra *self, int32_t vertex) {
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

inline int32_t s_step(s_dijkstra *self, uint64_t limit) {
    int32_t vertex = dijkstra_settle_below(&self->search, limit);
    if (vertex >= 0)
        s_scan(self, vertex);
    return vertex;
}
