/* Finds the roads that shortest paths need far from their ends, by sampling bounded trees. */
#include <math.h>

#include "private/scope_dijkstra.h"

/* Scores are fixed-point, so that their sum does not depend on which thread adds first. */
#define SCORE_UNIT 4096.0
#define MAX_TRAIL 1024

/* A vertex of a shortest-path tree. Its index is its Dijkstra rank. */
typedef struct {
    int32_t vertex, edge, parent;
    uint32_t distance;
    int32_t anchor; /* the nearest node on the level, among itself and its ancestors */
    int32_t size;   /* of its subtree */
    float detour;   /* what it costs to keep to the level from the root to the anchor */
    float demand;   /* the loss that a unit of detour here causes in its subtree */
    float loss;     /* the subtree's loss that is still to be blamed on roads above it */
} node;

typedef struct {
    const scope_graph *graph;
    int32_t level;
    dijkstra search;
    node *nodes;
    int32_t count;
} tree;

static bool tree_open(tree *self, const scope_graph *graph, int32_t level) {
    *self = (tree){.graph = graph, .level = level};
    self->nodes = malloc(((size_t)graph->vertex_count + 1) * sizeof(node));
    return dijkstra_open(&self->search, graph) && self->nodes;
}

static void tree_close(tree *self) {
    dijkstra_close(&self->search);
    free(self->nodes);
}

static void tree_grow(tree *self, int32_t source, int32_t size) {
    const scope_graph *graph = self->graph;
    dijkstra *search = &self->search;
    dijkstra_start(search, source);
    int32_t rank = 0, vertex;
    for (; rank < size && (vertex = dijkstra_settle(search)) >= 0; rank++) {
        uint32_t distance = dijkstra_distance(search, vertex);
        int32_t via = search->labels[vertex].via;
        /* Once a vertex is settled, its label holds its rank, for its children to find. */
        int32_t parent = rank ? search->labels[graph->tail[via]].via : 0;
        search->labels[vertex].via = rank;
        bool on_level = false;
        for (int32_t edge = graph->first_out[vertex]; edge < graph->first_out[vertex + 1]; edge++) {
            on_level |= graph->level[edge] >= self->level;
            if (graph->ceiling[edge] >= self->level)
                dijkstra_relax(search, graph->head[edge],
                               (uint64_t)distance + (uint64_t)graph->weight[edge], edge);
        }
        int32_t anchor = on_level || rank == 0 ? rank : self->nodes[parent].anchor;
        self->nodes[rank] = (node){vertex, via, parent, distance, anchor, 1, 0, 0, 0};
    }
    self->count = rank;
}

int scope_score_use(const scope_graph *graph, int32_t level, const int32_t *sources,
                    const int32_t *sizes, int32_t count, uint64_t *score) {
    tree paths;
    bool ready = tree_open(&paths, graph, level);
    for (int32_t i = 0; ready && i < count; i++) {
        tree_grow(&paths, sources[i], sizes[i]);
        for (int32_t rank = paths.count - 1; rank > 0; rank--) {
            const node *child = &paths.nodes[rank];
            paths.nodes[child->parent].size += child->size;
            score[child->edge] += (uint64_t)(child->size < rank / 4 ? child->size : rank / 4);
        }
    }
    tree_close(&paths);
    return ready ? 0 : -1;
}

/* Searches the level's own roads from the root, and compares its distances with the tree's. */
static void measure_detours(tree *self, int32_t near) {
    const scope_graph *graph = self->graph;
    dijkstra *search = &self->search;
    double alpha = 0.5, convex = 0;
    uint64_t horizon = (uint64_t)(1.5 * self->nodes[self->count - 1].distance);
    dijkstra_start(search, self->nodes[0].vertex);
    int32_t vertex;
    for (int32_t left = self->count; (vertex = dijkstra_settle(search)) >= 0; left--) {
        uint64_t distance = dijkstra_distance(search, vertex);
        if (distance > horizon || left == 0) {
            horizon = distance < horizon ? distance : horizon;
            break;
        }
        for (int32_t edge = graph->first_out[vertex]; edge < graph->first_out[vertex + 1]; edge++)
            if (graph->level[edge] >= self->level)
                dijkstra_relax(search, graph->head[edge], distance + (uint64_t)graph->weight[edge],
                               edge);
    }
    float pw = 1;
    for (int32_t rank = 1; rank < self->count; rank++) {
        node *end = &self->nodes[rank];
        if (end->anchor == rank) {
            uint64_t kept = dijkstra_distance(search, end->vertex);
            kept = kept < horizon ? kept : horizon;
            end->detour = kept > end->distance ? (float)(kept - end->distance) : 0;
        } else {
            end->detour = self->nodes[end->anchor].detour;
        }
        if (rank % 16 == 0)
            pw = powf(rank, alpha);
        if (rank >= near) {
            end->demand = pw / (float)end->distance;
            end->demand *= 1 + convex * fminf(0.5, end->detour / end->distance);
            end->loss = end->demand * end->detour;
        }
    }
}

/* A shortcut is a run of tree edges from one anchor to the next. It is credited with the part of
 * its subtree's loss that had not arisen before it, spread over its edges. */
static void credit_shortcuts(tree *self, int32_t near, uint64_t *score) {
    node *nodes = self->nodes;
    float sz = 0.1 * near, rk = 0.5 * near;
    for (int32_t rank = self->count - 1; rank > 0; rank--) {
        node *end = &nodes[rank], *parent = &nodes[end->parent];
        float earlier = fminf(end->loss, end->demand * parent->detour);
        float saving = end->loss - earlier;
        parent->size += end->size;
        parent->demand += end->demand;
        parent->loss += earlier;
        if (saving <= 0 || end->anchor != rank || self->graph->level[end->edge] >= self->level)
            continue;
        saving *= end->size / (end->size + sz) * rank / (rank + rk);
        int32_t length = 0;
        for (int32_t at = rank; at != parent->anchor; at = nodes[at].parent)
            length++;
        for (int32_t at = rank; at != parent->anchor; at = nodes[at].parent)
            score[nodes[at].edge] += (uint64_t)(SCORE_UNIT * saving / length);
    }
}

int scope_score_savings(const scope_graph *graph, int32_t level, int32_t near,
                        const int32_t *sources, const int32_t *sizes, int32_t count,
                        uint64_t *score) {
    tree paths;
    bool ready = tree_open(&paths, graph, level);
    for (int32_t i = 0; ready && i < count; i++) {
        tree_grow(&paths, sources[i], sizes[i]);
        measure_detours(&paths, near);
        credit_shortcuts(&paths, near, score);
    }
    tree_close(&paths);
    return ready ? 0 : -1;
}

typedef struct {
    int32_t edges[MAX_TRAIL];
    int32_t length;
} trail;

static bool is_on_level(const scope_graph *graph, int32_t vertex, int32_t level) {
    for (int32_t edge = graph->first_out[vertex]; edge < graph->first_out[vertex + 1]; edge++)
        if (graph->level[edge] >= level)
            return true;
    return false;
}

/* Follows the best scores from the trail's first edge, and returns whether they reach the level. */
static bool extend(const scope_graph *graph, int32_t level, const float *score, bool backward,
                   trail *path) {
    direction way = direction_of(graph, backward);
    for (int32_t last = path->edges[0]; !is_on_level(graph, way.far_end[last], level);) {
        int32_t vertex = way.far_end[last], best = -1;
        for (int32_t slot = way.first[vertex]; slot < way.first[vertex + 1]; slot++) {
            int32_t edge = edge_at(&way, slot);
            if (graph->ceiling[edge] >= level && way.far_end[edge] != way.near_end[last] &&
                score[edge] > (best < 0 ? 0 : score[best]))
                best = edge;
        }
        if (best < 0 || path->length == MAX_TRAIL)
            return false;
        path->edges[path->length++] = last = best;
    }
    return true;
}

void scope_promote_trails(const scope_graph *graph, int32_t level, const float *score,
                          const int32_t *edges, int32_t count, int32_t budget) {
    trail path;
    for (int32_t i = 0; i < count && budget > 0; i++) {
        path.edges[0] = edges[i];
        path.length = 1;
        if (graph->level[edges[i]] >= level || !extend(graph, level, score, false, &path) ||
            !extend(graph, level, score, true, &path))
            continue;
        for (int32_t step = 0; step < path.length; step++)
            budget -= promote_road(graph, path.edges[step], level);
    }
}
