/* Guidance: which points of the route carry a manoeuvre, and which one. */
#ifndef SNAV_GUIDE_H
#define SNAV_GUIDE_H

#include "../engine/engine.h"

/* Moves the engine's cursor as snav_cursor_next does, and fills in the manoeuvre too. */
SNAV_FRAMED bool snav_guide_next(snav *engine, snav_point *point);

#endif
