#include "boundary.h"

#include "../graph/private/heap.h"

typedef struct {
    int64_t distance;
    int64_t arc; /* the last of its path */
    int32_t parent;
    int32_t search; /* the label is void unless this is the present search */
    bool covered;   /* a shortest path to it passes through a boundary vertex */
} label;

typedef struct {
    const arcs_graph *graph;
    const uint8_t *is_boundary;
    label *labels;
    heap queue;
    int32_t number, source, patience;
    int64_t uncovered; /* queued vertices that are not covered */
} search;

static void append(search *s, boundary_list *list, int64_t item) {
    if (list->count == list->room) {
        int64_t *grown = realloc(list->items, (size_t)(2 * list->room + 64) * sizeof *grown);
        if (!grown) {
            s->queue.failed = true;
            return;
        }
        list->items = grown;
        list->room = 2 * list->room + 64;
    }
    list->items[list->count++] = item;
}

void boundary_release(boundary_list *list) {
    free(list->items);
    *list = (boundary_list){0};
}

static search open_search(const arcs_graph *graph, const uint8_t *is_boundary) {
    search s = {.graph = graph, .is_boundary = is_boundary};
    s.labels = calloc((size_t)graph->vertex_count + 1, sizeof(label));
    s.queue.failed = !s.labels;
    return s;
}

static int32_t close_search(search *s) {
    free(s->labels);
    free(s->queue.entries);
    return s->queue.failed ? -1 : 0;
}

static void start(search *s, int32_t source, int32_t patience) {
    s->source = source;
    s->patience = patience;
    s->labels[source] = (label){.search = ++s->number};
    s->uncovered = 1;
    s->queue.count = 0;
    heap_push(&s->queue, 0, source);
}

static void relax_arcs(search *s, int32_t u, bool covered) {
    const arcs_graph *graph = s->graph;
    for (int64_t arc = graph->first_out[u]; arc < graph->first_out[u + 1]; arc++) {
        int64_t distance = s->labels[u].distance + graph->weight[arc];
        label *to = &s->labels[graph->head[arc]];
        bool known = to->search == s->number;
        if (!known || distance < to->distance) {
            s->uncovered += !covered - (known && !to->covered);
            *to = (label){distance, arc, u, s->number, covered};
            heap_push(&s->queue, distance, graph->head[arc]);
        } else if (distance == to->distance && covered && !to->covered) {
            to->covered = true;
            s->uncovered--;
        }
    }
}

/* Goes on to the next boundary vertex that is not covered. Returns -1 if there is none. */
static int32_t next_target(search *s) {
    while (s->uncovered && !s->queue.failed) {
        heap_entry entry = heap_pop(&s->queue);
        const label *at = &s->labels[entry.vertex];
        if (entry.key != at->distance)
            continue;
        s->uncovered -= !at->covered;
        bool target = s->is_boundary[entry.vertex] && entry.vertex != s->source;
        if (!at->covered && !target) {
            relax_arcs(s, entry.vertex, false);
        } else if (s->patience > 0) {
            s->patience--;
            relax_arcs(s, entry.vertex, true);
        }
        if (target && !at->covered)
            return entry.vertex;
    }
    return -1;
}

int32_t boundary_find_edges(const arcs_graph *graph, const uint8_t *is_boundary,
                            const int32_t *sources, int32_t source_count, int32_t patience,
                            boundary_list *found) {
    search s = open_search(graph, is_boundary);
    for (int32_t i = 0; i < source_count && !s.queue.failed; i++) {
        start(&s, sources[i], patience);
        for (int32_t target; (target = next_target(&s)) >= 0;) {
            append(&s, found, sources[i]);
            append(&s, found, target);
            append(&s, found, s.labels[target].distance);
        }
    }
    return close_search(&s);
}

int32_t boundary_trace_edges(const arcs_graph *graph, const uint8_t *is_boundary,
                             const int32_t *tail, const int32_t *head, int32_t edge_count,
                             int64_t *lengths, boundary_list *arcs) {
    search s = open_search(graph, is_boundary);
    for (int32_t e = 0; e < edge_count && !s.queue.failed; e++) {
        if (e == 0 || tail[e] != tail[e - 1])
            start(&s, tail[e], 0);
        /* The head's label is final once nothing queued is nearer. */
        const label *goal = &s.labels[head[e]];
        while (!(goal->search == s.number && s.queue.count &&
                 goal->distance <= s.queue.entries[0].key) &&
               next_target(&s) >= 0)
            continue;
        int64_t first = arcs->count;
        for (int32_t v = head[e]; v != tail[e] && !s.queue.failed; v = s.labels[v].parent)
            append(&s, arcs, s.labels[v].arc);
        for (int64_t low = first, high = arcs->count - 1; low < high; low++, high--) {
            int64_t arc = arcs->items[low];
            arcs->items[low] = arcs->items[high];
            arcs->items[high] = arc;
        }
        lengths[e] = arcs->count - first;
    }
    return close_search(&s);
}
