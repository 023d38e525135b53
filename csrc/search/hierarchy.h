/* The contraction hierarchy over the boundary graph, as the image holds it.
 *
 * Each boundary vertex has a node, known by its record's address in bytes. The record lists the
 * shortcuts between it and higher nodes: those that lead down to it, then those that run both
 * ways, then those that lead up. */
#ifndef SNAV_HIERARCHY_H
#define SNAV_HIERARCHY_H

#include "../image/stream.h"

typedef struct snav_shortcuts {
    snav_stream stream;
    uint32_t ends[3]; /* the count up to the end of each of the three kinds */
    uint32_t paths_address;
    uint32_t first_address;
    uint32_t weight_bits;
    /* The shortcut last read. */
    uint32_t node;
    uint32_t weight;
} snav_shortcuts;

SNAV_PRIVATE uint32_t snav_node_of(snav *engine, uint32_t boundary_vertex);

SNAV_PRIVATE void snav_shortcuts_open(snav *engine, uint32_t node, snav_shortcuts *shortcuts);

/* Moves to the shortcuts by which a side can leave the node. Returns their count. */
SNAV_PRIVATE uint32_t snav_shortcuts_seek(const snav *engine, snav_shortcuts *shortcuts,
                                          uint32_t side);

/* Returns false on a fault. */
SNAV_PRIVATE bool snav_shortcuts_next(snav *engine, snav_shortcuts *shortcuts);

/* Sets a walk on the shortcut by which a side climbs from `lower` to `higher`. */
SNAV_FRAMED void snav_shortcut_path(snav *engine, uint32_t side, uint32_t lower, uint32_t higher,
                                    snav_walk *walk);

#endif
