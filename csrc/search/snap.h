/* Snapping: the nearest point of any road to a position, through a tree of the pages' boxes. */
#ifndef SNAV_SNAP_H
#define SNAV_SNAP_H

#include "../engine/engine.h"

/* If it `wants_road`, the anchors are only records and pieces, whatever their kind of road. */
SNAV_PRIVATE void snav_snap_begin(snav *engine, uint32_t side, bool wants_road);

/* Visits one node of the tree, or one page. Returns false once the side has its anchors. */
SNAV_FRAMED bool snav_snap_step(snav *engine, uint32_t side);

#endif
