/* The boundary graph: for each boundary vertex, its reach and its edges across the cells. */
#ifndef SNAV_BOUNDARY_H
#define SNAV_BOUNDARY_H

#include "../engine/engine.h"

typedef struct snav_boundary_edges {
    snav_stream stream;
    uint32_t reach;
    uint32_t left;
    uint32_t weight_bits;
    uint32_t paths_address;
    /* The edge last read. */
    uint32_t other;
    uint32_t weight;
} snav_boundary_edges;

/* Opens the edges that leave a boundary vertex, as one side sees the graph. */
SNAV_PRIVATE bool snav_boundary_open(snav *engine, uint32_t side, uint32_t vertex,
                                     snav_boundary_edges *edges);

/* Returns false after the last edge, or on a fault. */
SNAV_PRIVATE bool snav_boundary_next(snav *engine, snav_boundary_edges *edges);

/* Sets a walk on the boundary edge from its vertex to another; or, given SNAV_NOWHERE, on the next
 * of its shortcut. */
SNAV_FRAMED bool snav_boundary_path(snav *engine, snav_walk *walk, uint32_t to);

#endif
