/* A shortest-path tree and the scoped searches to hold against it. */
#ifndef SCOPENAV_BUILDER_SCOPE_SURVEY_H
#define SCOPENAV_BUILDER_SCOPE_SURVEY_H

#include "scope_s_dijkstra.h"

/* A vertex of the tree. Its index is its Dijkstra rank. */
typedef struct {
    int32_t vertex, edge, parent;
    uint32_t distance;
} branch;

struct scope_survey {
    const scope_rules *rules;
    dijkstra plain;
    branch *tree;
    int32_t count;
    s_dijkstra from_root, from_leaf;
    int32_t *paths; /* for each, its length and then its edges in order of travel */
    size_t paths_size, paths_room;
};

/* Grows the tree on the usable roads. */
static inline void survey_grow(scope_survey *self, scope_sample sample) {
    const scope_graph *graph = self->rules->graph;
    const uint8_t *usable = self->rules->usable;
    dijkstra *search = &self->plain;
    direction way = direction_of(graph, sample.backward);
    dijkstra_start(search, sample.root);
    int32_t rank = 0, vertex;
    for (; rank < sample.size && (vertex = dijkstra_settle(search)) >= 0; rank++) {
        uint32_t distance = dijkstra_distance(search, vertex);
        int32_t via = search->labels[vertex].via;
        /* Once a vertex is settled, its label holds its rank, for its children to find. */
        int32_t parent = rank ? search->labels[way.near_end[via]].via : 0;
        search->labels[vertex].via = rank;
        self->tree[rank] = (branch){vertex, via, parent, distance};
        for (int32_t slot = way.first[vertex]; slot < way.first[vertex + 1]; slot++) {
            int32_t edge = edge_at(&way, slot);
            if (usable[edge])
                dijkstra_relax(search, way.far_end[edge],
                               (uint64_t)distance + (uint64_t)graph->weight[edge], edge);
        }
    }
    self->count = rank;
}

/* Follows the path from a leaf towards the root, as the leaf's search would, until it meets the
 * root's search at a cost that is low `enough`, or is stopped at the rank in `stop`. Returns the
 * least cost that it met, or UINT64_MAX. */
static inline uint64_t survey_follow_back(const scope_survey *self, const direction *back,
                                          int32_t leaf, bool from_aside, uint64_t enough,
                                          int32_t *stop) {
    const branch *tree = self->tree;
    uint64_t best = UINT64_MAX;
    allowance own;
    allowance_start(self->rules, from_aside ? back->highest[tree[leaf].vertex] : 0, own.left);
    for (*stop = leaf;; *stop = tree[*stop].parent) {
        const branch *at = &tree[*stop];
        uint64_t found = dijkstra_distance(&self->from_root.search, at->vertex);
        uint64_t cost = found + tree[leaf].distance - at->distance;
        if (found != UINT32_MAX && cost < best)
            best = cost;
        if (best <= enough || !allowance_admits(self->rules, own.left, at->edge))
            return best;
        allowance_pass(self->rules, back, at->edge, own.left, own.left);
    }
}

/* Runs the leaf's search, just started, and returns the cost of the route if that is below `best`,
 * or any cost that is low `enough`. The root's search must have reached `best`.
 *
 * The tree bounds what is left of a route, which prunes no tie or predecessor of a label that
 * stays. Saturated labels need not run on, since the root's search takes the same roads. */
static inline uint64_t survey_meet(scope_survey *self, uint64_t best, uint64_t enough) {
    s_dijkstra *own = &self->from_leaf;
    uint32_t radius = self->tree[self->count - 1].distance;
    while (own->queued > 0 && best > enough) {
        int32_t vertex = dijkstra_settle(&own->search);
        uint64_t sum = s_sum(&self->from_root, own, vertex);
        uint64_t rest = dijkstra_distance(&self->plain, vertex);
        best = sum < best ? sum : best;
        if (dijkstra_distance(&own->search, vertex) + (rest < radius ? rest : radius) < best)
            s_scan(own, vertex);
        else
            own->queued -= own->unsaturated[vertex];
    }
    for (int32_t i = 0; i < own->search.reached_count && best > enough; i++) {
        uint64_t sum = s_sum(&self->from_root, own, own->search.reached[i]);
        best = sum < best ? sum : best;
    }
    return best;
}

#endif
