/* The search of an image without a hierarchy: two A* searches that take turns and prune each other.
 * It crosses the whole boundary graph, so its RAM grows with the route. */
#ifndef SNAV_AIMED_H
#define SNAV_AIMED_H

#include "../engine/engine.h"

SNAV_FRAMED void snav_aimed_begin(snav *engine);

/* Scans one vertex. Returns false once no better route is left. */
SNAV_FRAMED bool snav_aimed_step(snav *engine);

#endif
