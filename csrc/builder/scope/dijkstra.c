#include <string.h>

#include "private/dijkstra.h"

bool dijkstra_open(dijkstra *search, const scope_graph *graph) {
    memset(search, 0, sizeof *search);
    search->labels = calloc((size_t)graph->vertex_count + 1, sizeof(label));
    queue_clear(&search->waiting);
    return search->labels && dijkstra_reserve(search, graph);
}

bool dijkstra_reserve(dijkstra *search, const scope_graph *graph) {
    size_t edges = (size_t)graph->first_out[graph->vertex_count];
    return queue_reserve(&search->waiting, (size_t)graph->vertex_count + edges);
}

void dijkstra_start(dijkstra *search, int32_t source) {
    for (size_t i = dijkstra_reached_count(search); i--;)
        search->labels[dijkstra_reached(search, i)] = (label){0, 0};
    queue_clear(&search->waiting);
    dijkstra_relax(search, source, 0, -1);
}

inline direction direction_of(const scope_graph *graph, bool backward) {
    if (backward)
        return (direction){graph->first_in, graph->in_edge, graph->head,
                           graph->tail,     graph->weight,  graph->highest_in};
    return (direction){graph->first_out, NULL,          graph->tail,
                       graph->head,      graph->weight, graph->highest_out};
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
