/* One search between the ends, or from the end of a lead-in, by whichever method the image has. */
#ifndef SNAV_SEARCHING_H
#define SNAV_SEARCHING_H

#include "../engine/engine.h"

/* Drops any earlier search. */
SNAV_FRAMED void snav_search_begin(snav *engine);

/* Scans one vertex, and after the last begins linking. Returns false if there is no route. */
SNAV_PRIVATE bool snav_search_step(snav *engine);

#endif
