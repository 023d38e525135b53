/* S-reach and anti-S-reach; preprocess/s_reach.py has their definitions. Each function works
 * through a run of sources and only ever raises its results, so threads can share the sources out
 * and take the maximum. They return a negative number only when memory runs out. */
#ifndef SCOPENAV_BUILDER_S_REACH_H
#define SCOPENAV_BUILDER_S_REACH_H

#include <stdint.h>

#include "../graph/arcs.h"

enum { S_REACH_UNBOUNDED = 7 }; /* the level `inf` */

/* The network, or its reverse. The arcs out of a vertex are sorted by falling level. */
typedef struct {
    const arcs_graph *arcs;
    const uint8_t *level; /* of each arc */
    const int32_t *edge;  /* each arc's number in the network */
    int32_t level_count;
    uint32_t nu[S_REACH_UNBOUNDED], kappa[S_REACH_UNBOUNDED];
} s_reach_graph;

/* How far from their sources the searches of one direction get. */
typedef struct {
    uint32_t *unsaturated; /* for each vertex: while it is unsaturated */
    uint32_t *bounded;     /* for each bounded edge: at its far end, on a shortest walk */
} s_reach_extent;

/* Raises S-reach and `own`. Given the finished extent of the opposite direction, it also raises
 * `anti`; the greater of both directions' values is an upper bound on anti-S-reach. */
int32_t s_reach_raise(const s_reach_graph *graph, int32_t first_source, int32_t end_source,
                      uint32_t *s_reach, s_reach_extent own, const s_reach_extent *opposite,
                      uint32_t *anti);

/* The whole search from every vertex of a small graph, a row for each. */
typedef struct {
    const s_reach_graph *graph;
    int64_t *distance;
    uint8_t *admitted; /* a bit for each bounded level; none at a saturated vertex */
} s_reach_table;

int32_t s_reach_tabulate(const s_reach_table *table);

/* Raises `anti` to the exact values for the routes that start at these sources. */
int32_t s_reach_raise_exact_anti(const s_reach_table *forward, const s_reach_table *backward,
                                 int32_t first_source, int32_t end_source, uint32_t *anti);

#endif
