/* The cheapest set of vertices that parts two sets of terminals in an undirected graph. */
#ifndef SCOPENAV_BUILDER_VERTEX_CUT_H
#define SCOPENAV_BUILDER_VERTEX_CUT_H

#include <stdbool.h>
#include <stdint.h>

enum { CUT_SOURCE = 1, CUT_SINK = 2 };

typedef struct {
    int32_t vertex_count, link_count;
    int32_t (*ends)[2];
    uint8_t *cost;     /* of each vertex; terminals may be cut too */
    uint8_t *terminal; /* CUT_SOURCE, CUT_SINK, both or neither */
    /* The result: CUT_SOURCE on the vertices before the cheapest cut that is nearest the sources,
     * and CUT_SINK on those behind the one nearest the sinks. */
    uint8_t *side;
} cut_problem;

/* Returns false if memory runs out. */
bool vertex_cut_solve(const cut_problem *problem);

#endif
