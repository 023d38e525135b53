#include <string.h>

#include "private/s_dijkstra.h"

void tariff_make(tariff *self, const scope_rules *rules) {
    int32_t top = rules->graph->top;
    memset(self, 0, sizeof *self);
    self->graph = rules->graph;
    self->usable = rules->usable;
    self->width = top <= LANES ? LANES : SCOPE_MAX_LEVELS;
    for (int32_t level = 0; level <= top; level++)
        for (int32_t i = 0; i < SCOPE_MAX_LEVELS; i++)
            self->on_entering[level].left[i] = INT32_MAX;
    for (int32_t i = 0; i < top; i++) {
        self->full.left[i] = self->on_entering[i].left[i] = rules->nu[i] + 1;
        for (int32_t level = 0; level <= top; level++) {
            self->pays_weight[level].left[i] = level > i ? -1 : 0;
            for (int32_t highest = i + 1; level <= i && highest <= top; highest++)
                self->handicap[level][highest].left[i] = rules->kappa[i];
        }
    }
}

inline void allowance_start(const tariff *prices, const direction *way, int32_t source, arrival how,
                            int32_t *left) {
    int32_t highest = how == FROM_HERE ? 0 : way->highest[source];
    const allowance *price = &prices->handicap[0][highest];
    for (int32_t i = 0; i < prices->width; i++) {
        int32_t rest = how == FROM_AFAR && i < highest ? 0 : prices->full.left[i] - price->left[i];
        left[i] = rest > 0 ? rest : 0;
    }
}

bool s_open(s_dijkstra *self, const tariff *prices) {
    /* One more, to take what a relaxation that fails writes. */
    size_t vertices = (size_t)prices->graph->vertex_count + 1;
    self->prices = prices;
    self->left = malloc(vertices * (size_t)prices->width * sizeof *self->left);
    return dijkstra_open(&self->search, prices->graph) && self->left;
}

void s_start(s_dijkstra *self, int32_t source, bool backward, arrival how) {
    self->way = direction_of(self->prices->graph, backward);
    dijkstra_start(&self->search, source);
    allowance_start(self->prices, &self->way, source, how, s_left(self, source));
    self->queued = 1;
}

/* Keeps the better of two equally short walks, level by level. */
static void merge_tie(s_dijkstra *self, const int32_t *before, int32_t edge) {
    int32_t next = self->way.far_end[edge], *left = s_left(self, next);
    bool was_unsaturated = s_is_unsaturated(self, next);
    allowance passed = {{0}};
    if (!allowance_pass(self->prices, &self->way, edge, before, passed.left))
        return;
    for (int32_t i = 0; i < self->prices->width; i++)
        if (!was_unsaturated || passed.left[i] > left[i])
            left[i] = passed.left[i];
    if (!was_unsaturated) {
        self->search.labels[next].via = edge + 1;
        self->queued++;
    }
}

static inline void scan_saturated(s_dijkstra *self, int32_t vertex) {
    const direction *way = &self->way;
    const uint8_t *level = self->prices->graph->level;
    int32_t top = self->prices->graph->top, beaten = 0;
    uint64_t so_far = dijkstra_distance(&self->search, vertex);
    for (int32_t slot = way->first[vertex], end = way->first[vertex + 1]; slot < end; slot++) {
        int32_t edge = edge_at(way, slot), next = way->far_end[edge];
        uint64_t distance = so_far + (uint64_t)way->weight[edge];
        bool was_unsaturated = s_is_unsaturated(self, next);
        bool allowed = (level[edge] == top) & (distance < FARTHEST);
        beaten += dijkstra_relax_if(&self->search, allowed, next, distance, 0) & was_unsaturated;
    }
    self->queued -= beaten;
}

static inline void scan_unsaturated(s_dijkstra *self, int32_t vertex) {
    const tariff *prices = self->prices;
    const direction *way = &self->way;
    const uint8_t *level = prices->graph->level;
    const int32_t *left = s_left(self, vertex);
    int32_t top = prices->graph->top, gained = -1;
    uint32_t spare = (uint32_t)prices->graph->vertex_count, open = 1u << top;
    for (int32_t i = 0; i < top; i++)
        open |= (uint32_t)(left[i] > 0) << i;
    uint64_t so_far = dijkstra_distance(&self->search, vertex);
    for (int32_t slot = way->first[vertex], end = way->first[vertex + 1]; slot < end; slot++) {
        int32_t edge = edge_at(way, slot), next = way->far_end[edge];
        uint64_t distance = so_far + (uint64_t)way->weight[edge];
        uint32_t old = dijkstra_distance(&self->search, next);
        bool allowed = (open >> level[edge] & 1) & (prices->usable[edge] | (level[edge] == top)) &
                       (distance < FARTHEST);
        if (allowed & (distance == old))
            merge_tie(self, left, edge);
        bool improves = allowed & (distance < old);
        int32_t *after = s_left(self, (int32_t)either(improves, (uint32_t)next, spare));
        bool is_left = allowance_pass(prices, way, edge, left, after);
        gained += (is_left - s_is_unsaturated(self, next)) * improves;
        dijkstra_relax_if(&self->search, improves, next, distance, (edge + 1) * is_left);
    }
    self->queued += gained;
}

inline void s_scan(s_dijkstra *self, int32_t vertex) {
    if (s_is_unsaturated(self, vertex))
        scan_unsaturated(self, vertex);
    else
        scan_saturated(self, vertex);
}

void s_advance(s_dijkstra *self, uint64_t horizon) {
    uint64_t limit = horizon < FARTHEST ? horizon + 1 : FARTHEST;
    for (int32_t vertex; (vertex = dijkstra_settle_below(&self->search, limit)) >= 0;)
        s_scan(self, vertex);
}
