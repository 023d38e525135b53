/* Finds every place where a route can be far too long, without a tree from every vertex.
 *
 * A search is stopped at a vertex that has a higher road. A search that starts there with the lower
 * levels closed does no better, so it shows all the targets that such routes can have.
 */
#include "private/tree.h"

/* How far from a gap to look for the ends of its worst routes. They lie where its level has just
 * closed, which is at `nu` on a higher road. */
static uint64_t beyond(uint64_t nu) {
    return nu + nu / 2;
}

/* Grows the tree until it holds every run: a shortest path from the root on roads below the root's
 * highest, up to the next vertex of that level. A vertex's mark is one more
 * than its run's highest level, or 0 beyond the runs. Returns how far to look for routes that a run
 * makes too long, which is 0 if each has a bypass that wastes only a small part of the tolerance.
 */
static uint64_t grow_runs(scope_survey *self, const scope_tolerance *tolerance, int32_t size) {
    const scope_rules *rules = self->rules;
    const scope_graph *graph = rules->graph;
    const direction *way = &self->way;
    dijkstra *search = &self->plain;
    int32_t root = dijkstra_reached(search, 0), highest = way->highest[root];
    uint64_t horizon = 0;
    self->marks[root] = 1;
    for (int32_t queued = 1; queued > 0 && self->count < size;) {
        int32_t vertex = survey_add(self, UINT64_MAX);
        uint64_t distance = dijkstra_distance(search, vertex);
        uint8_t run = self->marks[vertex];
        queued -= run > 0;
        if (run > 0 && vertex != root && way->highest[vertex] >= run) {
            uint64_t nu = (uint64_t)rules->nu[run - 1];
            uint64_t limit = distance + allowed_excess(tolerance, distance + 2 * nu) / 3;
            s_advance(&self->from_root, limit);
            /* A long run may be followed by another like it, along which sigma does not grow. */
            uint64_t end = distance + (distance > 2 * nu ? 3 * distance / 2 : beyond(nu));
            if (dijkstra_distance(&self->from_root.search, vertex) > limit && horizon < end)
                horizon = end;
            if (way->highest[vertex] >= highest)
                run = 0;
        }
        for (int32_t slot = way->first[vertex]; slot < way->first[vertex + 1]; slot++) {
            int32_t edge = edge_at(way, slot), next = way->far_end[edge];
            uint32_t old =
                either(dijkstra_distance(search, next) < UINT32_MAX, self->marks[next], 0);
            uint32_t own = graph->level[edge] + 1u;
            own = either((run > 0) & (own <= (uint32_t)highest), run > own ? run : own, 0);
            bool improves = dijkstra_relax_if(search, rules->usable[edge], next,
                                              distance + (uint64_t)graph->weight[edge], edge);
            own = either(improves, own, old);
            self->marks[next] = (uint8_t)own;
            queued += (own > 0) - (old > 0);
        }
    }
    return horizon;
}

/* If the route to a leaf may be too long, returns how far from the leaf its start may lie. */
static uint64_t suspect_radius(scope_survey *self, const scope_tolerance *tolerance,
                               const direction *back, int32_t leaf) {
    uint64_t shortest = self->tree[leaf].distance;
    uint64_t limit = shortest + allowed_excess(tolerance, shortest);
    int32_t stop;
    uint64_t cost = survey_follow_back(self, back, leaf, FROM_ASIDE, limit, &stop);
    if (cost <= limit)
        return 0;
    uint64_t nu = (uint64_t)self->rules->nu[self->rules->graph->level[self->tree[stop].edge]];
    /* The route has come less than `nu` where handicaps closed the level. */
    limit = shortest + allowed_excess(tolerance, shortest + 2 * nu / 3);
    if (cost <= limit)
        return 0;
    s_advance(&self->from_root, limit);
    s_start(&self->from_leaf, self->tree[leaf].vertex, !self->backward, FROM_ASIDE);
    return survey_meet(self, limit + 1, limit) > limit
               ? shortest + beyond((uint64_t)self->rules->nu[self->rules->graph->top - 1])
               : 0;
}

int scope_find_suspects(scope_survey *self, const scope_tolerance *tolerance,
                        const scope_sample *samples, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        direction back = direction_of(self->rules->graph, !samples[i].backward);
        survey_plant(self, samples[i]);
        s_start(&self->from_root, samples[i].root, samples[i].backward, FROM_AFAR);
        uint64_t horizon = grow_runs(self, tolerance, samples[i].size);
        if (horizon == 0)
            continue;
        survey_cover(self, tolerance, samples[i].size, horizon);
        survey_pass_limits(self, tolerance);
        /* A target behind a suspect has a longer path, and hardly a longer detour. */
        uint8_t *blamed = self->marks; /* by rank */
        blamed[0] = false;
        for (int32_t leaf = 0, known = 1;
             (leaf = survey_next_doubt(self, &back, tolerance, leaf + 1)) < self->count;) {
            for (; known <= leaf; known++)
                blamed[known] = blamed[self->tree[known].parent];
            uint64_t radius = blamed[leaf] ? 0 : suspect_radius(self, tolerance, &back, leaf);
            if (radius == 0)
                continue;
            blamed[leaf] = true;
            int32_t *noted = survey_note(self, 2);
            if (!noted)
                return -1;
            noted[0] = self->tree[leaf].vertex;
            noted[1] = radius < INT32_MAX ? (int32_t)radius : INT32_MAX;
        }
    }
    return 0;
}

int32_t scope_take_notes(scope_survey *self, const int32_t **notes) {
    int32_t count = (int32_t)self->note_count;
    *notes = self->notes;
    self->note_count = 0;
    return count;
}

int scope_note_near(scope_survey *self, const int32_t *centres, int32_t count, uint64_t radius) {
    dijkstra *search = &self->plain;
    for (int32_t backward = 0; backward < 2 && count > 0; backward++) {
        direction way = direction_of(self->rules->graph, backward);
        dijkstra_start(search, centres[0]);
        for (int32_t i = 1; i < count; i++)
            dijkstra_relax(search, centres[i], 0, -1);
        for (int32_t vertex; (vertex = dijkstra_settle_below(search, radius + 1)) >= 0;)
            dijkstra_scan(search, &way, self->rules->usable, vertex);
        int32_t *noted = survey_note(self, dijkstra_reached_count(search));
        if (!noted)
            return -1;
        for (size_t i = 0; i < dijkstra_reached_count(search); i++)
            noted[i] = dijkstra_reached(search, i);
    }
    return 0;
}

void scope_mark_gap_roots(const scope_rules *rules, const int32_t *vertices, int32_t count,
                          uint8_t *marks) {
    const scope_graph *graph = rules->graph;
    for (int32_t i = 0; i < count; i++) {
        int32_t vertex = vertices[i];
        marks[i] = false;
        for (int32_t edge = graph->first_out[vertex]; edge < graph->first_out[vertex + 1]; edge++)
            marks[i] |= rules->usable[edge] && graph->level[edge] < graph->highest_out[vertex];
    }
}
