/* Well-distributed scope: finds where to cut the large areas that a level does not enter. */
#include "private/scope_dijkstra.h"

int scope_depths(const scope_graph *graph, const uint8_t *inside, int32_t *depth) {
    int32_t *queue = malloc(((size_t)graph->vertex_count + 1) * sizeof(int32_t)), queued = 0;
    if (!queue)
        return -1;
    for (int32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
        depth[vertex] = inside[vertex] ? INT32_MAX : 0;
        if (!inside[vertex])
            queue[queued++] = vertex;
    }
    for (int32_t next = 0; next < queued; next++) {
        int32_t vertex = queue[next];
        for (int backward = 0; backward < 2; backward++) {
            direction way = direction_of(graph, backward);
            for (int32_t slot = way.first[vertex]; slot < way.first[vertex + 1]; slot++) {
                int32_t neighbour = way.far_end[edge_at(&way, slot)];
                if (depth[neighbour] == INT32_MAX) {
                    depth[neighbour] = depth[vertex] + 1;
                    queue[queued++] = neighbour;
                }
            }
        }
    }
    free(queue);
    return 0;
}

/* A union-find node. Vertices that are in no area have a size of 0. */
typedef struct {
    int32_t parent;
    int32_t size;
    int32_t counted_for; /* 1 + the last vertex that added this area to its total */
} area;

static int32_t root_of(area *areas, int32_t vertex) {
    while (areas[vertex].parent != vertex)
        vertex = areas[vertex].parent = areas[areas[vertex].parent].parent;
    return vertex;
}

/* Returns the size of the area that `vertex` would make with its neighbours'. */
static int32_t gather(const scope_graph *graph, area *areas, int32_t vertex, bool merge) {
    int32_t total = 1;
    for (int backward = 0; backward < 2; backward++) {
        direction way = direction_of(graph, backward);
        for (int32_t slot = way.first[vertex]; slot < way.first[vertex + 1]; slot++) {
            int32_t neighbour = way.far_end[edge_at(&way, slot)];
            if (areas[neighbour].size == 0)
                continue;
            area *root = &areas[root_of(areas, neighbour)];
            if (merge) {
                root->parent = vertex;
            } else if (root->counted_for != vertex + 1) {
                root->counted_for = vertex + 1;
                total += root->size;
            }
        }
    }
    return total;
}

int scope_separate(const scope_graph *graph, const int32_t *vertices, int32_t count, int32_t limit,
                   uint8_t *separator) {
    area *areas = calloc((size_t)graph->vertex_count + 1, sizeof(area));
    if (!areas)
        return -1;
    for (int32_t i = 0; i < count; i++) {
        int32_t vertex = vertices[i], size = gather(graph, areas, vertex, false);
        if (size > limit) {
            separator[vertex] = 1;
        } else {
            areas[vertex] = (area){vertex, size, 0};
            gather(graph, areas, vertex, true);
        }
    }
    free(areas);
    return 0;
}
