/* One direction of the search that defines a route's cost, with no cells and no early stop. It is
 * checks/reference.py made quick for `verify`, and like that shares nothing with the core. */
#ifndef SCOPENAV_BUILDER_DEFINITION_H
#define SCOPENAV_BUILDER_DEFINITION_H

#include <stdint.h>

#define DEFINITION_UNREACHED INT64_MAX

typedef struct {
    int32_t tail, head, weight;
    int32_t level; /* `inf` is any from level_count on */
} definition_edge;

typedef struct {
    int32_t vertex_count;
    const int32_t *first; /* the edges that leave v are edges[first[v]] up to edges[first[v + 1]] */
    const definition_edge *edges;
    int32_t added_count; /* a few more, in any order */
    const definition_edge *added;
    int32_t level_count;
    const int64_t *nu, *kappa;
} definition_graph;

/* Starts from the sources. Fills in each vertex's distance, and for those that it reaches
 * level_count values of sigma, which stop at nu + 1. Returns -1 if memory runs out. */
int definition_search(const definition_graph *graph, const int32_t *sources, int32_t source_count,
                      int64_t *distance, uint32_t *sigma);

#endif
