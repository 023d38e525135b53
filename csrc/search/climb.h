/* The upward search of the hierarchy, with stall-on-demand.
 *
 * A node's cost and link are in its milestone, so the queue holds only where that lies. */
#ifndef SNAV_CLIMB_H
#define SNAV_CLIMB_H

#include "scope.h"

/* Enters the hierarchy at a settled boundary vertex. */
SNAV_PRIVATE void snav_climb_from(snav *engine, const snav_label *label);

/* Scans one node. Returns false once none is left below the best cost. */
SNAV_FRAMED bool snav_climb_step(snav *engine);

#endif
