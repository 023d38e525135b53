/* Goal direction: a lower bound on the cost from a vertex to the other end of the route.
 *
 * It is an octagonal norm of the coordinates, whose factors the builder fits so that no edge
 * weighs less than its norm. That makes it consistent, whatever the weights mean. */
#ifndef SNAV_GOAL_H
#define SNAV_GOAL_H

#include "../image/graph.h"

/* Aims a side at the other side's position. */
SNAV_PRIVATE void snav_goal_aim(snav *engine, uint32_t side);

/* Lowers a side's bound where it exceeds `cost`, at which the other side has a seed at `vertex`.
 * A part of a winding edge, or a rounded one, may weigh less than its norm. */
SNAV_PRIVATE void snav_goal_admit(snav *engine, uint32_t side, uint32_t vertex, uint32_t cost);

SNAV_PRIVATE uint32_t snav_goal_bound(const snav *engine, uint32_t side, const snav_page *page,
                                      uint32_t vertex);

#endif
