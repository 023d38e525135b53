/* S-Dijkstra on plain arrays, to measure what a scope costs and what it loses. */
#include <string.h>

#include "private/scope_dijkstra.h"

typedef struct {
    const scope_graph *graph;
    const int32_t *nu, *kappa;
    direction way;
    dijkstra search;
    uint32_t *sigma;   /* graph->top values a vertex, each clamped at nu + 1 */
    uint8_t *handicap; /* the highest level that leaves each vertex */
} s_dijkstra;

static bool s_open(s_dijkstra *self, const scope_graph *graph, const int32_t *nu,
                   const int32_t *kappa, bool backward) {
    size_t vertices = (size_t)graph->vertex_count + 1;
    *self = (s_dijkstra){.graph = graph, .nu = nu, .kappa = kappa};
    self->way = direction_of(graph, backward);
    self->sigma = malloc(vertices * (size_t)graph->top * sizeof(uint32_t));
    self->handicap = calloc(vertices, 1);
    if (!dijkstra_open(&self->search, graph) || !self->sigma || !self->handicap)
        return false;
    for (int32_t edge = 0; edge < graph->first_out[graph->vertex_count]; edge++) {
        uint8_t *highest = &self->handicap[self->way.near_end[edge]];
        if (*highest < graph->level[edge])
            *highest = graph->level[edge];
    }
    return true;
}

static void s_close(s_dijkstra *self) {
    dijkstra_close(&self->search);
    free(self->sigma);
    free(self->handicap);
}

static uint32_t *sigma_of(const s_dijkstra *self, int32_t vertex) {
    return self->sigma + (size_t)vertex * (size_t)self->graph->top;
}

static bool is_unsaturated(const s_dijkstra *self, int32_t vertex) {
    const uint32_t *sigma = sigma_of(self, vertex);
    for (int32_t i = 0; i < self->graph->top; i++)
        if (sigma[i] <= (uint32_t)self->nu[i])
            return true;
    return false;
}

/* Returns the change in the number of queued unsaturated labels. */
static int32_t relax(s_dijkstra *self, int32_t vertex, int32_t edge) {
    const scope_graph *graph = self->graph;
    int32_t level = graph->level[edge], next = self->way.far_end[edge];
    const uint32_t *from = sigma_of(self, vertex);
    if (level < graph->top && from[level] > (uint32_t)self->nu[level])
        return 0;
    uint32_t weight = (uint32_t)graph->weight[edge], old = dijkstra_distance(&self->search, next);
    uint64_t distance = (uint64_t)dijkstra_distance(&self->search, vertex) + weight;
    if (distance > old || distance >= FARTHEST)
        return 0;
    bool was_unsaturated = old != UINT32_MAX && is_unsaturated(self, next);
    bool improved = dijkstra_relax(&self->search, next, distance, edge);
    uint32_t *to = sigma_of(self, next);
    for (int32_t i = 0; i < graph->top; i++) {
        uint32_t step = level > i                  ? weight
                        : self->handicap[next] > i ? (uint32_t)self->kappa[i]
                                                   : 0;
        uint32_t sum = from[i] + step, spent = (uint32_t)self->nu[i] + 1;
        if (sum > spent)
            sum = spent;
        if (improved || sum < to[i])
            to[i] = sum;
    }
    return is_unsaturated(self, next) - was_unsaturated;
}

static void start(s_dijkstra *self, int32_t source) {
    dijkstra_start(&self->search, source);
    memset(sigma_of(self, source), 0, (size_t)self->graph->top * sizeof(uint32_t));
}

/* Returns the change in the number of queued unsaturated labels. */
static int32_t scan(s_dijkstra *self, int32_t vertex) {
    int32_t change = -is_unsaturated(self, vertex);
    for (int32_t slot = self->way.first[vertex]; slot < self->way.first[vertex + 1]; slot++)
        change += relax(self, vertex, edge_at(&self->way, slot));
    return change;
}

/* Saturated labels beget only saturated ones, so the size is known once no other is queued. */
static scope_search_size measure(s_dijkstra *self, int32_t source) {
    scope_search_size size = {0, 1};
    start(self, source);
    for (int32_t queued = 1; queued > 0;) {
        int32_t vertex = dijkstra_settle(&self->search);
        size.unsaturated += is_unsaturated(self, vertex);
        queued += scan(self, vertex);
        if (size.queue < queued)
            size.queue = queued;
    }
    return size;
}

int scope_search_sizes(const scope_graph *graph, const int32_t *nu, const int32_t *kappa,
                       const int32_t *sources, int32_t count, scope_search_size *sizes) {
    s_dijkstra forward;
    bool ready = s_open(&forward, graph, nu, kappa, false);
    for (int32_t i = 0; ready && i < count; i++)
        sizes[i] = measure(&forward, sources[i]);
    s_close(&forward);
    return ready ? 0 : -1;
}

static void exhaust(s_dijkstra *self, int32_t source) {
    start(self, source);
    for (int32_t vertex; (vertex = dijkstra_settle(&self->search)) >= 0;)
        scan(self, vertex);
}

/* Searches until nothing can beat the best meeting with a finished search, and returns its cost. */
static int64_t meet(s_dijkstra *self, int32_t target, const dijkstra *finished) {
    int64_t best = INT64_MAX;
    start(self, target);
    for (int32_t vertex; (vertex = dijkstra_settle(&self->search)) >= 0;) {
        int64_t own = dijkstra_distance(&self->search, vertex);
        int64_t rest = dijkstra_distance(finished, vertex);
        if (own >= best)
            break;
        if (rest != UINT32_MAX && own + rest < best)
            best = own + rest;
        scan(self, vertex);
    }
    return best == INT64_MAX ? -1 : best;
}

int scope_route_costs(const scope_graph *graph, const int32_t *nu, const int32_t *kappa,
                      const int32_t *sources, const int32_t *targets, int32_t count,
                      int64_t *costs) {
    s_dijkstra forward, backward;
    bool ready = s_open(&forward, graph, nu, kappa, false);
    ready = s_open(&backward, graph, nu, kappa, true) && ready;
    for (int32_t i = 0; ready && i < count; i++) {
        if (i == 0 || sources[i] != sources[i - 1])
            exhaust(&forward, sources[i]);
        costs[i] = meet(&backward, targets[i], &forward.search);
    }
    s_close(&forward);
    s_close(&backward);
    return ready ? 0 : -1;
}
