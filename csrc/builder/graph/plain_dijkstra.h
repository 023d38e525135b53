/* Plain bidirectional Dijkstra, which knows nothing of scope: the yardstick for `measure`. */
#ifndef SCOPENAV_BUILDER_PLAIN_DIJKSTRA_H
#define SCOPENAV_BUILDER_PLAIN_DIJKSTRA_H

#include <stdint.h>

#include "arcs.h"

#define PLAIN_UNREACHED INT64_MAX

/* One direction. It starts from every vertex whose distance is not PLAIN_UNREACHED. */
typedef struct {
    const arcs_graph *graph;
    int64_t *distance;
} plain_side;

typedef struct {
    int64_t cost;      /* PLAIN_UNREACHED if the sides never meet */
    int64_t scanned;   /* by both sides */
    int64_t max_queue; /* distinct vertices, in one direction, as the core counts them */
} plain_result;

/* `sides` has the forward side, then the backward one on the reversed graph. The caller sets
 * result->cost to that of a route it knows, or PLAIN_UNREACHED. Returns -1 if memory runs out. */
int plain_dijkstra(const plain_side *sides, plain_result *result);

#endif
