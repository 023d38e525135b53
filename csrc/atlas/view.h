/* The roads in a box: near scales from the graph, far ones from the overview. */
#ifndef SNAV_VIEW_H
#define SNAV_VIEW_H

#include "../image/road.h"
#include "boxes.h"

/* The first byte of a snav_view, which serves for roads or for land. */
enum { SNAV_NOT_VIEWING, SNAV_IN_TREE, SNAV_IN_LEAF, SNAV_IN_LAND };

/* A line of the overview: roads joined end to end, and simplified. */
typedef struct snav_stroke {
    snav_stream stream;
    uint32_t step_bits;
    uint32_t left_in_leaf;
} snav_stroke;

typedef struct snav_sweep {
    uint8_t stage;
    uint8_t source;
    bool was_in_view;  /* of the last piece */
    uint8_t level;     /* of the box to try next, */
    uint32_t leaf;     /* and the first leaf under that */
    uint32_t name;     /* of the only roads that are wanted, or 0 */
    uint32_t left;     /* pieces of the open road or stroke */
    uint32_t head;     /* of the open road */
    uint32_t overview; /* its section, or 0 */
    snav_box box;
    snav_piece piece;
    uint32_t position_bits; /* these two of an overview */
    uint32_t unit_shift;
    snav_tree tree;
    snav_road road;
    snav_road_list list;
    snav_stroke stroke;
} snav_sweep;

/* Begins on all the roads in sweep->box. */
SNAV_PRIVATE void snav_sweep_graph(snav *engine, snav_sweep *sweep);

/* Narrows a sweep of the graph to the roads of one page that have one name. */
SNAV_PRIVATE void snav_sweep_page(snav *engine, snav_sweep *sweep, uint32_t page, uint32_t name);

/* Tries one box, road or piece. Returns SNAV_OK if sweep->piece is in view, else SNAV_BUSY or
 * SNAV_END. */
SNAV_PRIVATE int snav_sweep_step(snav *engine, snav_sweep *sweep);

#endif
