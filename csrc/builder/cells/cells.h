/* Partitioning into cells by recursive bisection. Functions return a negative number only when
 * memory runs out. */
#ifndef SCOPENAV_BUILDER_CELLS_H
#define SCOPENAV_BUILDER_CELLS_H

#include <stdint.h>

/* All the edges between two vertices. A piece of the network is a run of links, whose vertices are
 * numbered from 0 within the piece, so pieces can be split independently. */
typedef struct {
    int32_t end[2];
    int32_t lat, lon; /* of its middle */
    int32_t id;       /* its place before any split */
    int32_t size;     /* in directed edges */
    uint8_t cost[2];  /* of cutting at each end */
    uint8_t opens_cell;
} cells_link;

/* Fills `links`, which has room for one link an edge, and each edge's link. Returns their count. */
int32_t cells_make_links(int32_t vertex_count, const int32_t *lat, const int32_t *lon,
                         int32_t edge_count, const int32_t *tail, const int32_t *head,
                         const uint8_t *unbounded, cells_link *links, int32_t *edge_link);

/* Reorders a piece into two and returns the length of the first, or 0 if the piece is a cell. */
int32_t cells_bisect(cells_link *links, int32_t count, int64_t cell_size);

/* Bisects a piece until only cells are left. */
int32_t cells_divide(cells_link *links, int32_t count, int64_t cell_size);

/* Numbers the cells in order, writes each link's cell by its id, and returns their count. */
int32_t cells_number(const cells_link *links, int32_t count, int32_t *link_cell);

#endif
