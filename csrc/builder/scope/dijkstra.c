#include "private/dijkstra.h"

inline bool dijkstra_open(dijkstra *search, const scope_graph *graph) {
    size_t vertices = (size_t)graph->vertex_count + 1;
    size_t edges = (size_t)graph->first_out[graph->vertex_count];
    search->labels = calloc(vertices, sizeof(label));
    search->reached = malloc(vertices * sizeof(int32_t));
    search->heap = malloc((vertices + edges + 2) * sizeof(uint64_t));
    search->reached_count = 0;
    search->heap_size = 0;
    return search->labels && search->reached && search->heap;
}

inline bool dijkstra_relax(dijkstra *search, int32_t vertex, uint64_t distance, int32_t via) {
    if (distance > FARTHEST)
        distance = FARTHEST;
    label *old = &search->labels[vertex];
    if (distance >= UINT32_MAX - old->slack)
        return false;
    if (old->slack == 0)
        search->reached[search->reached_count++] = vertex;
    *old = (label){UINT32_MAX - (uint32_t)distance, via};
    heap_lift(search->heap, search->heap_size++, distance << 32 | (uint32_t)vertex);
    return true;
}

inline void dijkstra_start(dijkstra *search, int32_t source) {
    while (search->reached_count > 0)
        search->labels[search->reached[--search->reached_count]].slack = 0;
    search->heap_size = 0;
    dijkstra_relax(search, source, 0, -1);
}

inline int32_t dijkstra_settle_below(dijkstra *search, uint64_t limit) {
    uint64_t *heap = search->heap;
    while (search->heap_size > 0 && heap[0] >> 32 < limit) {
        uint64_t least = heap[0];
        size_t size = --search->heap_size, hole = 0;
        /* Sinking the hole to a leaf needs no branch that is hard to predict. */
        for (size_t child = 1; child < size; child = 2 * hole + 1) {
            child += heap[child + 1] < heap[child];
            heap[hole] = heap[child];
            hole = child;
        }
        heap_lift(heap, hole, heap[size]);
        int32_t vertex = (int32_t)(least & UINT32_MAX);
        if (least >> 32 == dijkstra_distance(search, vertex))
            return vertex;
    }
    return -1;
}

inline direction direction_of(const scope_graph *graph, bool backward) {
    if (backward)
        return (direction){graph->first_in, graph->in_edge, graph->head, graph->tail,
                           graph->highest_in};
    return (direction){graph->first_out, NULL, graph->tail, graph->head, graph->highest_out};
}

inline void note_level(const scope_graph *graph, int32_t edge) {
    uint8_t level = graph->level[edge];
    uint8_t *out = &graph->highest_out[graph->tail[edge]],
            *in = &graph->highest_in[graph->head[edge]];
    *out = *out < level ? level : *out;
    *in = *in < level ? level : *in;
}

inline int32_t promote_road(const scope_graph *graph, int32_t edge, int32_t level) {
    const int32_t both[2] = {edge, graph->twin[edge]};
    int32_t changed = 0;
    for (int i = 0; i < 2; i++) {
        if (both[i] >= 0 && graph->level[both[i]] < level && graph->ceiling[both[i]] >= level) {
            graph->level[both[i]] = (uint8_t)level;
            note_level(graph, both[i]);
            changed++;
        }
    }
    return changed;
}
