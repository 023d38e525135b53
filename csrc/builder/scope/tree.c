#include <string.h>

#include "private/tree.h"

inline int32_t *survey_note(scope_survey *self, size_t count) {
    size_t total = self->note_count + count;
    if (total > self->note_room) {
        int32_t *grown = realloc(self->notes, 2 * total * sizeof *grown);
        if (!grown)
            return NULL;
        self->notes = grown;
        self->note_room = 2 * total;
    }
    self->note_count = total;
    return self->notes + total - count;
}

inline uint64_t allowed_excess(const scope_tolerance *tolerance, uint64_t shortest) {
    double most = tolerance->most_share * (double)shortest;
    double least = tolerance->least_share * (double)shortest;
    double excess = tolerance->excess < most ? tolerance->excess : most;
    return (uint64_t)(excess > least ? excess : least);
}

inline void survey_plant(scope_survey *self, scope_sample sample) {
    self->way = direction_of(self->rules->graph, sample.backward);
    self->backward = sample.backward;
    self->count = 0;
    dijkstra_start(&self->plain, sample.root);
}

inline int32_t survey_add(scope_survey *self, uint64_t limit) {
    dijkstra *search = &self->plain;
    int32_t vertex = dijkstra_settle_below(search, limit);
    if (vertex < 0)
        return -1;
    int32_t via = search->labels[vertex].via;
    /* Once a vertex is settled, its label holds its rank, for its children to find. */
    int32_t parent = via < 0 ? 0 : search->labels[self->way.near_end[via]].via;
    search->labels[vertex].via = self->count;
    self->work++;
    self->tree[self->count++] = (branch){vertex, via, parent, dijkstra_distance(search, vertex)};
    return vertex;
}

void survey_grow(scope_survey *self, int32_t size, uint64_t limit) {
    for (int32_t vertex; self->count < size && (vertex = survey_add(self, limit)) >= 0;)
        dijkstra_scan(&self->plain, &self->way, self->rules->usable, vertex);
}

inline bool survey_is_behind_gap(const scope_survey *self, int32_t rank, int32_t level,
                                 uint64_t excess) {
    for (const branch *at = &self->tree[rank];; at = &self->tree[at->parent]) {
        if (at->edge < 0 ||
            dijkstra_distance(&self->from_root.search, at->vertex) <= at->distance + excess)
            return false;
        if (self->rules->graph->level[at->edge] < level)
            return true;
    }
}

static bool is_in_tree(const scope_survey *self, int32_t vertex) {
    int32_t rank = self->plain.labels[vertex].via;
    return rank < self->count && self->tree[rank].vertex == vertex;
}

void survey_cover(scope_survey *self, const scope_tolerance *tolerance, int32_t size,
                  uint64_t radius) {
    const dijkstra *search = &self->plain;
    survey_grow(self, size, radius);
    if (self->count >= size)
        return;
    survey_pass_limits(self, tolerance);
    for (size_t i = 0; i < dijkstra_reached_count(search); i++) {
        int32_t vertex = dijkstra_reached(search, i), edge = search->labels[vertex].via;
        uint64_t distance = dijkstra_distance(search, vertex);
        if (distance >= radius && !is_in_tree(self, vertex) &&
            survey_is_behind_gap(self, search->labels[self->way.near_end[edge]].via,
                                 self->rules->graph->level[edge],
                                 allowed_excess(tolerance, distance)))
            radius = distance + 1;
    }
    survey_grow(self, size, radius);
}

/* A rank's leeway is what a leaf's search may have spent of each level when it comes there, and
 * still follow the path to a vertex that the root's search reaches in time. */
int32_t survey_next_doubt(scope_survey *self, const direction *back,
                          const scope_tolerance *tolerance, int32_t first) {
    const tariff *prices = &self->prices;
    self->leeway[0] = prices->on_entering[prices->graph->top];
    for (int32_t rank = first; rank < self->count; rank++) {
        const branch *at = &self->tree[rank];
        uint64_t limit = at->distance + allowed_excess(tolerance, at->distance);
        bool in_time = dijkstra_distance(&self->from_root.search, at->vertex) <=
                       (limit < FARTHEST ? limit : FARTHEST);
        const int32_t *most = prices->on_entering[prices->graph->level[at->edge]].left;
        const int32_t *handicap = prices->handicap[0][back->highest[at->vertex]].left;
        int32_t *own = self->leeway[rank].left, unlimited = in_time ? INT32_MAX : 0, lacking = 0;
        allowance passed = {{0}};
        allowance_pass(prices, back, at->edge, self->leeway[at->parent].left, passed.left);
        for (int32_t lane = 0; lane < prices->width; lane += LANES) {
            int32_t left[LANES];
            for (int32_t i = 0; i < LANES; i++) {
                left[i] =
                    passed.left[lane + i] < most[lane + i] ? passed.left[lane + i] : most[lane + i];
                left[i] |= unlimited;
                lacking |= -(left[i] <= handicap[lane + i]);
            }
            memcpy(own + lane, left, sizeof left);
        }
        if (lacking)
            return rank;
    }
    return self->count;
}

inline uint64_t survey_follow_back(const scope_survey *self, const direction *back, int32_t leaf,
                                   arrival how, uint64_t enough, int32_t *stop) {
    const branch *tree = self->tree;
    uint64_t best = UINT64_MAX;
    allowance own;
    allowance_start(&self->prices, back, tree[leaf].vertex, how, own.left);
    for (*stop = leaf;; *stop = tree[*stop].parent) {
        const branch *at = &tree[*stop];
        uint64_t found = dijkstra_distance(&self->from_root.search, at->vertex);
        uint64_t cost = found + tree[leaf].distance - at->distance;
        if (found != UINT32_MAX && cost < best)
            best = cost;
        if (best <= enough || !allowance_admits(&self->prices, own.left, at->edge))
            return best;
        allowance_pass(&self->prices, back, at->edge, own.left, own.left);
    }
}

inline uint64_t survey_meet(scope_survey *self, uint64_t best, uint64_t enough) {
    s_dijkstra *own = &self->from_leaf;
    uint32_t radius = survey_radius(self);
    while (own->queued > 0 && best > enough) {
        int32_t vertex = dijkstra_settle(&own->search);
        uint64_t sum = s_sum(&self->from_root, own, vertex);
        uint64_t rest = dijkstra_distance(&self->plain, vertex);
        best = sum < best ? sum : best;
        if (dijkstra_distance(&own->search, vertex) + (rest < radius ? rest : radius) < best)
            s_scan(own, vertex);
        else
            own->queued -= s_is_unsaturated(own, vertex);
    }
    for (size_t i = 0; i < dijkstra_reached_count(&own->search) && best > enough; i++) {
        uint64_t sum = s_sum(&self->from_root, own, dijkstra_reached(&own->search, i));
        best = sum < best ? sum : best;
    }
    return best;
}
