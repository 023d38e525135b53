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
static void assume_mended(scope_survey *self, int32_t stop) {
    s_dijkstra *root = &self->from_root;
    for (int32_t rank = stop; rank > 0; rank = self->tree[rank].parent) {
        const branch *at = &self->tree[rank];
        if (dijkstra_relax(&root->search, at->vertex, at->distance, at->edge))
            root->unsaturated[at->vertex] = false;
    }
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
        for (int32_t leaf = 1, stop; leaf < self->count; leaf++) {
            uint64_t shortest = self->tree[leaf].distance;
            uint64_t limit = shortest + allowed_excess(tolerance, shortest);
            s_advance(&self->from_root, limit);
            if (survey_follow_back(self, &back, leaf, FROM_ASIDE, limit, &stop) <= limit)
                continue;
            s_start(&self->from_leaf, self->tree[leaf].vertex, !backward, FROM_ASIDE);
            if (survey_meet(self, limit + 1, limit) <= limit)
                continue;
            if (!note_path(self, backward, leaf))
                return -1;
            assume_mended(self, stop);
        }
    }
    return 0;
}

/* The index of the first edge that is closed to a search along the path, from either end. */
static int32_t first_closed(const scope_rules *rules, const int32_t *path, int32_t length,
                            bool backward) {
    direction way = direction_of(rules->graph, backward);
    int32_t at = backward ? length - 1 : 0;
    allowance own;
    allowance_start(rules, &way, way.near_end[path[at]], FROM_ASIDE, own.left);
    for (; at >= 0 && at < length && allowance_admits(rules, own.left, path[at]);
         at += backward ? -1 : 1)
        allowance_pass(rules, &way, path[at], own.left, own.left);
    return at;
}

/* Raises an edge by one level, with the path on either side of it up to the roads of that level,
 * which therefore stays strongly connected. Returns whether it could. */
static bool promote_run(const scope_graph *graph, const int32_t *path, int32_t length, int32_t at) {
    int32_t level = graph->level[path[at]] + 1, first = at, last = at;
    while (first >= 0 && graph->highest_out[graph->tail[path[first]]] < level)
        first--;
    while (last < length && graph->highest_in[graph->head[path[last]]] < level)
        last++;
    if (first < 0 || last == length)
        return false;
    for (int32_t step = first; step <= last; step++)
        if (graph->ceiling[path[step]] < level)
            return false;
    for (int32_t step = first; step <= last; step++)
        promote_road(graph, path[step], level);
    return true;
}

static bool open_path(const scope_rules *rules, const int32_t *path, int32_t length) {
    const uint8_t *level = rules->graph->level;
    for (bool changed = false;; changed = true) {
        int32_t first = first_closed(rules, path, length, false);
        int32_t last = first_closed(rules, path, length, true);
        /* The lower of the two has a higher road on both sides, since each was closed by one. */
        if (first > last || !promote_run(rules->graph, path, length,
                                         level[path[first]] <= level[path[last]] ? first : last))
            return changed;
    }
}

int32_t scope_mend_detours(scope_survey *self) {
    int32_t mended = 0;
    for (size_t at = 0; at < self->note_count; at += (size_t)self->notes[at] + 1)
        mended += open_path(self->rules, self->notes + at + 1, self->notes[at]);
    self->note_count = 0;
    return mended;
}
