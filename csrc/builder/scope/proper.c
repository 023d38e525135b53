/* Proper scope: joins the pieces of a level by promoting short connecting roads. */
#include "private/dijkstra.h"

/* A connection follows roads that already have the level wherever it can, and else prefers the
 * levels just below. */
#define PROMOTION_COST 6

typedef struct {
    const scope_graph *graph;
    int32_t level;
    const int32_t *piece;
    uint8_t *joined;
    dijkstra search;
    int32_t *path; /* there and back */
    int32_t path_length;
} joiner;

/* Appends a cheap path between `start` and a joined piece, if it finds one within `limit`. */
static bool connect(joiner *self, int32_t start, bool backward, int32_t limit) {
    const scope_graph *graph = self->graph;
    direction way = direction_of(graph, backward);
    dijkstra_start(&self->search, start);
    int32_t vertex;
    while ((vertex = dijkstra_settle(&self->search)) >= 0 && !self->joined[self->piece[vertex]]) {
        if (--limit == 0)
            return false;
        uint64_t distance = dijkstra_distance(&self->search, vertex);
        for (int32_t slot = way.first[vertex]; slot < way.first[vertex + 1]; slot++) {
            int32_t edge = edge_at(&way, slot), rise = self->level - graph->level[edge];
            uint64_t factor = rise > 0 ? (uint64_t)(PROMOTION_COST + rise) : 1;
            if (graph->ceiling[edge] >= self->level)
                dijkstra_relax(&self->search, way.far_end[edge],
                               distance + factor * (uint64_t)graph->weight[edge], edge);
        }
    }
    if (vertex < 0)
        return false;
    while (vertex != start) {
        int32_t edge = self->search.labels[vertex].via;
        self->path[self->path_length++] = edge;
        vertex = way.near_end[edge];
    }
    return true;
}

static bool connect_both_ways(joiner *self, int32_t start, int32_t limit) {
    self->path_length = 0;
    if (!connect(self, start, false, limit))
        return false;
    for (int32_t i = 0; i < self->path_length; i++) {
        int32_t twin = self->graph->twin[self->path[i]];
        if (twin < 0 || self->graph->ceiling[twin] < self->level)
            return connect(self, start, true, limit);
    }
    return true;
}

/* The weight of the path's roads that have the level, less that of the others. */
static double balance(const joiner *self) {
    double sum = 0;
    for (int32_t i = 0; i < self->path_length; i++) {
        int32_t edge = self->path[i], weight = self->graph->weight[edge];
        sum += self->graph->level[edge] >= self->level ? weight : -weight;
    }
    return sum;
}

int scope_join(const scope_graph *graph, int32_t level, const int32_t *piece,
               const double *piece_weight, uint8_t *joined, const int32_t *starts,
               int32_t start_count, int32_t scrap_search) {
    joiner self = {.graph = graph, .level = level, .piece = piece, .joined = joined};
    self.path = malloc((2 * (size_t)graph->vertex_count + 1) * sizeof(int32_t));
    bool ready = dijkstra_open(&self.search, graph) && self.path;
    for (int32_t i = 0; ready && i < start_count; i++) {
        int32_t start = starts[i];
        if (joined[piece[start]] || !connect_both_ways(&self, start, scrap_search))
            continue;
        if (scrap_search > 0 && piece_weight[piece[start]] + balance(&self) < 0)
            continue;
        for (int32_t step = 0; step < self.path_length; step++) {
            int32_t edge = self.path[step];
            promote_road(graph, edge, level);
            joined[piece[graph->tail[edge]]] = joined[piece[graph->head[edge]]] = 1;
        }
    }
    dijkstra_close(&self.search);
    free(self.path);
    return ready ? 0 : -1;
}
