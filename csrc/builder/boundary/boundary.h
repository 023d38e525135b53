/* The searches that make the boundary graph and its reach. Each works through a run of sources, so
 * threads can share them out. They return a negative number only when memory runs out. */
#ifndef SCOPENAV_BUILDER_BOUNDARY_H
#define SCOPENAV_BUILDER_BOUNDARY_H

#include <stdint.h>

#include "../graph/arcs.h"

/* A result of unknown length. It starts zeroed, and boundary_release frees it. */
typedef struct {
    int64_t *items;
    int64_t count, room;
} boundary_list;

void boundary_release(boundary_list *list);

/* Appends (source, target, distance) for each boundary vertex that a source reaches with no other
 * boundary vertex on the way. Paths through other boundary vertices are followed too, for up to
 * `patience` vertices a source, and a target that they reach as soon is left out. */
int32_t boundary_find_edges(const arcs_graph *graph, const uint8_t *is_boundary,
                            const int32_t *sources, int32_t source_count, int32_t patience,
                            boundary_list *found);

/* Appends the arcs of the path behind each of these edges, and writes how many each has. Edges
 * with the same tail should be adjacent. */
int32_t boundary_trace_edges(const arcs_graph *graph, const uint8_t *is_boundary,
                             const int32_t *tail, const int32_t *head, int32_t edge_count,
                             int64_t *lengths, boundary_list *arcs);

/* Raises each `reach` to the largest min(before[x] + d(x, v), d(v, y) + after[y]) over the shortest
 * paths x..v..y that start at these sources. Over all sources, that makes it an upper bound
 * wherever it stays below `horizon`. Returns the work done, in arcs and vertices scanned, and
 * gives up as soon as that is above `work_limit`. */
int64_t boundary_raise_reach(const arcs_graph *graph, const int64_t *before, const int64_t *after,
                             const int32_t *sources, int32_t source_count, int64_t horizon,
                             int64_t work_limit, int64_t *reach);

#endif
