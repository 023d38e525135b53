/* Reach from partial shortest-path trees, with every tie followed.
 *
 * A path that gives v a reach of `horizon` or more can be trimmed until, without its first and last
 * arcs, it runs less than `horizon` on either side of v. So a tree must hold only the paths that
 * are shorter than twice the horizon between those two arcs. */
#include "boundary.h"

#include "../graph/private/heap.h"

typedef struct {
    int64_t distance;
    int64_t inner;  /* the least length of a shortest path to it, without the first arc */
    int64_t height; /* how far shortest paths go on behind it, with the penalty at their end */
    int32_t tree;   /* the label is void unless this is the present tree */
    bool needed;    /* it ends a path that the tree must hold */
} label;

typedef struct {
    const arcs_graph *graph;
    label *labels;
    int32_t *scanned, scanned_count;
    heap queue;
    int32_t number;
    int64_t horizon, work;
    int64_t needed; /* queued vertices that are needed */
} tree;

static void scan(tree *t, int32_t u) {
    const arcs_graph *graph = t->graph;
    const label from = t->labels[u];
    bool needed = from.needed && from.inner < 2 * t->horizon;
    for (int64_t arc = graph->first_out[u]; arc < graph->first_out[u + 1]; arc++) {
        int64_t distance = from.distance + graph->weight[arc];
        label *to = &t->labels[graph->head[arc]];
        bool known = to->tree == t->number;
        if (known && distance > to->distance)
            continue;
        int64_t inner = from.distance ? from.inner + graph->weight[arc] : 0;
        t->needed -= known && to->needed;
        if (!known || distance < to->distance) {
            *to = (label){distance, inner, -1, t->number, needed};
            heap_push(&t->queue, distance, graph->head[arc]);
        } else {
            to->inner = inner < to->inner ? inner : to->inner;
            to->needed |= needed;
        }
        t->needed += to->needed;
    }
    t->work += 1 + graph->first_out[u + 1] - graph->first_out[u];
}

static void grow(tree *t, int32_t source) {
    t->labels[source] = (label){.tree = ++t->number, .needed = true};
    t->needed = 1;
    t->scanned_count = 0;
    t->queue.count = 0;
    heap_push(&t->queue, 0, source);
    /* Other vertices only serve to show that a path is not shortest. Leaving them out loosens the
     * bounds and no more, and behind one long arc there could be any number of them. */
    int64_t patience = 16;
    while (t->needed && !t->queue.failed) {
        heap_entry entry = heap_pop(&t->queue);
        const label *at = &t->labels[entry.vertex];
        if (entry.key != at->distance || (!at->needed && patience == 0))
            continue;
        patience += at->needed ? 1 : -1;
        t->needed -= at->needed;
        t->scanned[t->scanned_count++] = entry.vertex;
        scan(t, entry.vertex);
    }
}

static void raise_reach(tree *t, int64_t before, const int64_t *after, int64_t *reach) {
    const arcs_graph *graph = t->graph;
    for (int32_t i = t->scanned_count; i-- > 0;) {
        int32_t u = t->scanned[i];
        label *at = &t->labels[u];
        if (!at->needed)
            continue;
        int64_t height = after[u];
        for (int64_t arc = graph->first_out[u]; arc < graph->first_out[u + 1]; arc++) {
            const label *to = &t->labels[graph->head[arc]];
            if (to->distance == at->distance + graph->weight[arc] && to->height >= 0 &&
                to->height + graph->weight[arc] > height)
                height = to->height + graph->weight[arc];
        }
        at->height = height;
        int64_t depth = before + at->distance, value = depth < height ? depth : height;
        if (at->inner < t->horizon && value > reach[u])
            reach[u] = value;
    }
}

int64_t boundary_raise_reach(const arcs_graph *graph, const int64_t *before, const int64_t *after,
                             const int32_t *sources, int32_t source_count, int64_t horizon,
                             int64_t work_limit, int64_t *reach) {
    tree t = {.graph = graph, .horizon = horizon};
    t.labels = calloc((size_t)graph->vertex_count + 1, sizeof *t.labels);
    t.scanned = malloc(((size_t)graph->vertex_count + 1) * sizeof *t.scanned);
    t.queue.failed = !t.labels || !t.scanned;
    for (int32_t i = 0; i < source_count && t.work <= work_limit && !t.queue.failed; i++) {
        grow(&t, sources[i]);
        raise_reach(&t, before[sources[i]], after, reach);
    }
    free(t.labels);
    free(t.scanned);
    free(t.queue.entries);
    return t.queue.failed ? -1 : t.work;
}
