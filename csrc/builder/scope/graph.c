/* The arrays of a scope_graph that numpy cannot build in linear time. */
#include <string.h>

#include "private/dijkstra.h"

void scope_pair_twins(const scope_graph *graph, const int32_t *road, int32_t *twin) {
    for (int any_road = 0; any_road < 2; any_road++) {
        for (int32_t edge = 0; edge < graph->first_out[graph->vertex_count]; edge++) {
            int32_t tail = graph->tail[edge], head = graph->head[edge];
            for (int32_t back = graph->first_out[head];
                 twin[edge] < 0 && back < graph->first_out[head + 1]; back++) {
                if (back != edge && graph->head[back] == tail && twin[back] < 0 &&
                    (any_road || road[back] == road[edge])) {
                    twin[edge] = back;
                    twin[back] = edge;
                }
            }
        }
    }
}

void scope_note_highest(const scope_graph *graph) {
    memset(graph->highest_out, 0, (size_t)graph->vertex_count);
    memset(graph->highest_in, 0, (size_t)graph->vertex_count);
    for (int32_t edge = 0; edge < graph->first_out[graph->vertex_count]; edge++)
        note_level(graph, edge);
}
