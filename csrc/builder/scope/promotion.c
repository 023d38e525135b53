/* Finds the roads that shortest paths need far from their ends, by sampling bounded trees. */
#include "private/dijkstra.h"

/* Scores are fixed-point, so that their sum does not depend on which thread adds first. */
#define SCORE_UNIT 4096.0
#define MAX_CREDIT 1e15
/* Larger trees are scaled down to this size, or a map's few longest routes would decide alone. */
#define FULL_EMPHASIS_SIZE 32768.0f
#define ROOT_RANK 100
#define UNKNOWN (-1.0f)
#define MAX_TRAIL 1024

/* A vertex of a shortest-path tree. Its index is its Dijkstra rank. */
typedef struct {
    int32_t vertex, edge, parent;
    int32_t anchor; /* the nearest node on the level, among itself and its ancestors, or the root */
    uint32_t distance;
    uint32_t sigma; /* of the level below, along the tree */
    float detour;   /* how much longer the admissible way to an anchor is */
    float demand;   /* how much a unit of detour here costs the routes that depend on this node */
    float loss;     /* what they lose to detours that are still to be blamed on roads above it */
    float share;    /* the demand of the routes that end at the nodes with this anchor */
} node;

typedef struct {
    const scope_graph *graph;
    const uint8_t *usable;
    int32_t level;
    direction way;
    dijkstra search;
    node *nodes;
    int32_t count;
} tree;

static bool tree_open(tree *self, const scope_graph *graph, const uint8_t *usable, int32_t level) {
    *self = (tree){.graph = graph, .usable = usable, .level = level};
    self->nodes = calloc((size_t)graph->vertex_count + 1, sizeof(node));
    return dijkstra_open(&self->search, graph) && self->nodes;
}

static void tree_close(tree *self) {
    dijkstra_close(&self->search);
    free(self->nodes);
}

static void tree_grow(tree *self, scope_sample sample) {
    const scope_graph *graph = self->graph;
    dijkstra *search = &self->search;
    direction way = self->way = direction_of(graph, sample.backward);
    dijkstra_start(search, sample.root);
    int32_t rank = 0, vertex;
    for (; rank < sample.size && (vertex = dijkstra_settle(search)) >= 0; rank++) {
        uint32_t distance = dijkstra_distance(search, vertex);
        int32_t via = search->labels[vertex].via;
        /* Once a vertex is settled, its label holds its rank, for its children to find. */
        int32_t parent = rank ? search->labels[way.near_end[via]].via : 0;
        search->labels[vertex].via = rank;
        dijkstra_scan(search, &way, self->usable, vertex);
        bool is_anchor = (way.highest[vertex] >= self->level) | (rank == 0);
        int32_t anchor =
            (int32_t)either(is_anchor, (uint32_t)rank, (uint32_t)self->nodes[parent].anchor);
        self->nodes[rank] = (node){vertex, via, parent, anchor, distance, 0, 0, 0, 0, 0};
    }
    self->count = rank;
}

int scope_score_use(const scope_graph *graph, const uint8_t *usable, int32_t level,
                    const scope_sample *samples, int32_t count, uint64_t *score) {
    tree paths;
    bool ready = tree_open(&paths, graph, usable, level);
    for (int32_t i = 0; ready && i < count; i++) {
        tree_grow(&paths, samples[i]);
        for (int32_t rank = paths.count - 1; rank > 0; rank--) {
            /* The paths through an edge, but no more than could have come as far to reach it. */
            const node *child = &paths.nodes[rank];
            int32_t beyond = (int32_t)child->demand, before = rank / 4;
            paths.nodes[child->parent].demand += child->demand + 1;
            score[child->edge] += (uint64_t)(beyond < before ? beyond : before);
        }
    }
    tree_close(&paths);
    return ready ? 0 : -1;
}

/* Follows the tree while it is admissible, and queues the anchors that it so reaches. */
static void leave_root(tree *self, uint32_t nu, uint32_t kappa) {
    node *nodes = self->nodes;
    dijkstra_start(&self->search, nodes[0].vertex);
    for (int32_t rank = 1; rank < self->count; rank++) {
        node *child = &nodes[rank];
        const node *parent = &nodes[child->parent];
        bool on_level = self->graph->level[child->edge] >= self->level;
        uint32_t step = on_level                ? child->distance - parent->distance
                        : child->anchor == rank ? kappa
                                                : 0;
        child->sigma = parent->sigma + step;
        if (parent->detour == UNKNOWN || parent->sigma > nu)
            child->detour = UNKNOWN;
        else if (child->anchor == rank)
            dijkstra_relax(&self->search, child->vertex, child->distance, -1);
    }
}

/* Goes on along the level's own roads, and compares the distances with the tree's. What lies past
 * the horizon is taken to lie on it. */
static void measure_detours(tree *self) {
    const scope_graph *graph = self->graph;
    dijkstra *search = &self->search;
    direction way = self->way;
    uint64_t horizon = (uint64_t)self->nodes[self->count - 1].distance * 3 / 2;
    int32_t vertex;
    for (int32_t left = self->count; (vertex = dijkstra_settle(search)) >= 0; left--) {
        uint64_t distance = dijkstra_distance(search, vertex);
        if (distance > horizon || left == 0) {
            horizon = distance < horizon ? distance : horizon;
            break;
        }
        for (int32_t slot = way.first[vertex]; slot < way.first[vertex + 1]; slot++) {
            int32_t edge = edge_at(&way, slot);
            dijkstra_relax_if(search, graph->level[edge] >= self->level, way.far_end[edge],
                              distance + (uint64_t)graph->weight[edge], edge);
        }
    }
    for (int32_t rank = 1; rank < self->count; rank++) {
        node *end = &self->nodes[rank];
        if (end->anchor == rank) {
            uint64_t kept = dijkstra_distance(search, end->vertex);
            kept = kept < horizon ? kept : horizon;
            end->detour = kept > end->distance ? (float)(kept - end->distance) : 0;
        }
    }
}

/* Each node is the far end of a route. The search from that end follows the tree back for as long
 * as it is admissible, so the route depends on the anchor where that stops. */
static void place_demand(tree *self, uint32_t nu) {
    node *nodes = self->nodes;
    for (int32_t rank = 1; rank < self->count; rank++)
        nodes[nodes[rank].anchor].share += 1 / (float)nodes[rank].distance;
    for (int32_t rank = 1; rank < self->count; rank++) {
        const node *end = &nodes[rank];
        if (end->anchor != rank)
            continue;
        node *stop = &nodes[rank];
        float detour = end->detour;
        while (detour > 0 && end->sigma - stop->sigma <= nu) {
            stop = &nodes[nodes[stop->parent].anchor];
            detour = detour < stop->detour ? detour : stop->detour;
        }
        if (detour > 0) {
            stop->demand += end->share;
            stop->loss += end->share * detour;
        }
    }
}

/* A shortcut is a run of tree edges from one anchor to the next. It is credited with the part of
 * the loss behind it that had not arisen before it, spread over its edges. */
static void credit_shortcuts(tree *self, uint64_t *score) {
    node *nodes = self->nodes;
    float emphasis = self->count > FULL_EMPHASIS_SIZE ? FULL_EMPHASIS_SIZE / self->count : 1;
    for (int32_t rank = self->count - 1; rank > 0; rank--) {
        const node *end = &nodes[rank];
        if (end->loss <= 0)
            continue;
        int32_t start = nodes[end->parent].anchor;
        float earlier = end->demand * nodes[start].detour;
        earlier = earlier < end->loss ? earlier : end->loss;
        float saving = end->loss - earlier;
        nodes[start].demand += end->demand;
        nodes[start].loss += earlier;
        if (saving <= 0 || self->graph->level[end->edge] >= self->level)
            continue;
        /* Near the root a shortcut serves that root alone, so it would be all sampling noise. */
        saving *= (float)(rank + ROOT_RANK) * emphasis;
        int32_t length = 0;
        for (int32_t at = rank; at != start; at = nodes[at].parent)
            length++;
        double credit = SCORE_UNIT * saving / length;
        for (int32_t at = rank; at != start; at = nodes[at].parent)
            score[nodes[at].edge] += (uint64_t)(credit < MAX_CREDIT ? credit : MAX_CREDIT);
    }
}

int scope_score_savings(int32_t nu, int32_t kappa, const scope_graph *graph, const uint8_t *usable,
                        int32_t level, const scope_sample *samples, int32_t count,
                        uint64_t *score) {
    tree paths;
    bool ready = tree_open(&paths, graph, usable, level);
    for (int32_t i = 0; ready && i < count; i++) {
        tree_grow(&paths, samples[i]);
        leave_root(&paths, (uint32_t)nu, (uint32_t)kappa);
        measure_detours(&paths);
        place_demand(&paths, (uint32_t)nu);
        credit_shortcuts(&paths, score);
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
