/* Dead ends need no level above 0: a search that starts in one leaves it before sigma grows. */
#include "private/dijkstra.h"

#define PEELED (-1)

/* Returns the one neighbour that is left to a vertex, or -1 if it has more, none or an `inf` edge.
 */
static int32_t sole_neighbour(const scope_graph *graph, const int32_t *behind, int32_t vertex) {
    int32_t sole = -1;
    for (int backward = 0; backward < 2; backward++) {
        direction way = direction_of(graph, backward);
        for (int32_t slot = way.first[vertex]; slot < way.first[vertex + 1]; slot++) {
            int32_t edge = edge_at(&way, slot), neighbour = way.far_end[edge];
            if (graph->level[edge] == graph->top)
                return -1;
            if (neighbour == vertex || behind[neighbour] == PEELED)
                continue;
            if (sole >= 0 && neighbour != sole)
                return -1;
            sole = neighbour;
        }
    }
    return sole;
}

int scope_mark_dead_ends(const scope_graph *graph, int32_t limit, uint8_t *marks) {
    /* The number of vertices that were peeled into each one. */
    int32_t *behind = calloc((size_t)graph->vertex_count + 1, sizeof(int32_t));
    if (!behind)
        return -1;
    for (int32_t first = 0; first < graph->vertex_count; first++) {
        int32_t leaf = first, stem;
        while (behind[leaf] != PEELED && behind[leaf] < limit &&
               (stem = sole_neighbour(graph, behind, leaf)) >= 0) {
            behind[stem] += behind[leaf] + 1;
            behind[leaf] = PEELED;
            leaf = stem;
        }
    }
    for (int32_t edge = 0; edge < graph->first_out[graph->vertex_count]; edge++)
        marks[edge] = behind[graph->tail[edge]] == PEELED || behind[graph->head[edge]] == PEELED;
    free(behind);
    return 0;
}
