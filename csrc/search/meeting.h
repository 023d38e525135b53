/* Where the two sides meet: the cost of the route is the least sum of their costs at a vertex. */
#ifndef SNAV_MEETING_H
#define SNAV_MEETING_H

#include "scope.h"

/* Takes the route along one edge, if both ends lie on it in an order that it allows. */
SNAV_PRIVATE void snav_meet_on_edge(snav *engine);

/* Takes the route through the vertex that a side is settling, if it is the best so far. */
SNAV_PRIVATE void snav_meet(snav *engine, uint32_t side, const snav_label *label);

/* The forward side's links lead back to the start. These turn those of the route round, in place
 * and one a step, so that it can be read from the start with no more RAM. */
SNAV_PRIVATE void snav_link_begin(snav *engine);
SNAV_PRIVATE bool snav_link_step(snav *engine);

#endif
