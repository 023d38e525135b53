/* Chaining the steps of a map's lines into roads. The step from point p to the next gives two
 * darts: 2p runs along its line, and 2p + 1 against it. */
#ifndef SCOPENAV_BUILDER_CHAINS_H
#define SCOPENAV_BUILDER_CHAINS_H

#include <stdint.h>

typedef struct {
    int32_t point_count, node_count;
    const int32_t *node;   /* for each point */
    const int32_t *line;   /* for each point, or -1 if no step starts there */
    const int64_t *label;  /* for each line; a road ends where this changes */
    const int32_t *travel; /* for each line, forward then backward; likewise */
    const uint8_t *is_end; /* for each node: whether roads must end there */
} chains_map;

/* Lists the darts of one direction of each road in turn, and where each road starts among them,
 * and gives each point the arc along its step, or -1. A ring that meets no other road starts at
 * its lowest node. Returns the number of roads, or -1 if memory runs out. */
int32_t chains_trace(const chains_map *map, int32_t *darts, int32_t *first_dart,
                     int32_t *arc_from_point);

#endif
