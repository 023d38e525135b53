/* The search: S-Dijkstra with goal direction from each end, in the cells and then on the boundary
 * graph. docs/design.md says why each of its short cuts keeps the cost exact. */
#ifndef SNAV_SEARCH_H
#define SNAV_SEARCH_H

#include "../engine/engine.h"

/* Seeds both sides from their anchors. */
SNAV_FRAMED void snav_search_begin(snav *engine);

/* Scans one vertex. Returns false when engine->best is final. */
SNAV_PRIVATE bool snav_search_step(snav *engine);

#endif
