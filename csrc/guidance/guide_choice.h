/* What to say at a junction: nothing if the route takes the obvious way on, and else which way. */
#ifndef SNAV_GUIDE_CHOICE_H
#define SNAV_GUIDE_CHOICE_H

#include "../engine/engine.h"

enum snav_leading {
    SNAV_ONTO_ROAD,
    SNAV_ONTO_STUB,      /* a road that only leads across a crossing */
    SNAV_INSIDE_CROSSING /* where guide.from is not the road behind */
};

/* Returns the snav_manoeuvre for the cursor's vertex, from guide.from to guide.onto. At a
 * mini-roundabout, which has a snav_circling, it sets `exit` too. */
SNAV_FRAMED uint32_t snav_choose(snav *engine, uint32_t leads, uint32_t circling, uint8_t *exit);

#endif
