/* Finds the routes that the scope makes too long, and promotes what they lack.
 *
 * A shortest path is lost exactly if the search from its start is stopped at or before an edge at
 * which the search from its target is stopped too. One tree shows that for all of a root's targets.
 */
#include "private/tree.h"

static bool note_path(scope_survey *self, bool backward, int32_t leaf) {
    size_t length = 0;
    for (int32_t rank = leaf; rank > 0; rank = self->tree[rank].parent)
        length++;
    int32_t *noted = survey_note(self, length + 1);
    if (!noted)
        return false;
    *noted++ = (int32_t)length;
    size_t step = 0;
    for (int32_t rank = leaf; rank > 0; rank = self->tree[rank].parent, step++)
        noted[backward ? step : length - 1 - step] = self->tree[rank].edge;
    return true;
}

/* Lets the root's search take the path as if it were promoted, so that the same gap is not blamed
 * for every leaf behind it. */
static bool assume_mended(scope_survey *self, int32_t stop) {
    dijkstra *search = &self->from_root.search;
    if (!dijkstra_reserve(search, self->rules->graph))
        return false;
    for (int32_t rank = stop; rank > 0; rank = self->tree[rank].parent)
        dijkstra_relax(search, self->tree[rank].vertex, self->tree[rank].distance, 0);
    return true;
}

int scope_find_detours(scope_survey *self, const scope_tolerance *tolerance,
                       const scope_sample *samples, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        bool backward = samples[i].backward;
        direction back = direction_of(self->rules->graph, !backward);
        survey_plant(self, samples[i]);
        s_start(&self->from_root, samples[i].root, backward, FROM_ASIDE);
        if (samples[i].radius > 0)
            survey_cover(self, tolerance, samples[i].size, (uint64_t)samples[i].radius);
        else
            survey_grow(self, samples[i].size, UINT64_MAX);
        survey_pass_limits(self, tolerance);
        for (int32_t leaf = 0, stop;
             (leaf = survey_next_doubt(self, &back, tolerance, leaf + 1)) < self->count;) {
            uint64_t shortest = self->tree[leaf].distance;
            uint64_t limit = shortest + allowed_excess(tolerance, shortest);
            if (survey_follow_back(self, &back, leaf, FROM_ASIDE, limit, &stop) <= limit)
                continue;
            s_start(&self->from_leaf, self->tree[leaf].vertex, !backward, FROM_ASIDE);
            if (survey_meet(self, limit + 1, limit) <= limit)
                continue;
            if (!note_path(self, backward, leaf) || !assume_mended(self, stop))
                return -1;
            survey_pass_limits(self, tolerance);
        }
    }
    return 0;
}

/* The index of the first edge that is closed to a search along the path, from either end. */
static int32_t first_closed(const tariff *prices, const int32_t *path, int32_t length,
                            bool backward) {
    direction way = direction_of(prices->graph, backward);
    int32_t at = backward ? length - 1 : 0;
    allowance own;
    allowance_start(prices, &way, way.near_end[path[at]], FROM_ASIDE, own.left);
    for (; at >= 0 && at < length && allowance_admits(prices, own.left, path[at]);
         at += backward ? -1 : 1)
        allowance_pass(prices, &way, path[at], own.left, own.left);
    return at;
}

/* Raises an edge by one level, with the path on either side of it up to the roads of that level,
 * which therefore stays strongly connected. Notes their ends. Returns 0 if it could not. */
static int promote_run(scope_survey *self, const int32_t *path, int32_t length, int32_t at) {
    const scope_graph *graph = self->prices.graph;
    int32_t level = graph->level[path[at]] + 1, first = at, last = at;
    while (first >= 0 && graph->highest_out[graph->tail[path[first]]] < level)
        first--;
    while (last < length && graph->highest_in[graph->head[path[last]]] < level)
        last++;
    if (first < 0 || last == length)
        return 0;
    for (int32_t step = first; step <= last; step++)
        if (graph->ceiling[path[step]] < level)
            return 0;
    for (int32_t step = first; step <= last; step++) {
        if (!promote_road(graph, path[step], level))
            continue;
        int32_t *noted = survey_note(self, 2);
        if (!noted)
            return -1;
        noted[0] = graph->tail[path[step]];
        noted[1] = graph->head[path[step]];
    }
    return 1;
}

static int open_path(scope_survey *self, const int32_t *path, int32_t length) {
    const uint8_t *level = self->prices.graph->level;
    int outcome = 1;
    while (outcome > 0) {
        int32_t first = first_closed(&self->prices, path, length, false);
        int32_t last = first_closed(&self->prices, path, length, true);
        if (first > last)
            return 0;
        /* The lower of the two has a higher road on both sides, since each was closed by one. */
        int32_t lower = level[path[first]] <= level[path[last]] ? first : last;
        outcome = promote_run(self, path, length, lower);
    }
    return outcome;
}

int scope_mend_detours(scope_survey *self, const int32_t *paths, int64_t size) {
    for (int64_t at = 0; at < size; at += paths[at] + 1)
        if (open_path(self, paths + at + 1, paths[at]))
            return -1;
    return 0;
}
