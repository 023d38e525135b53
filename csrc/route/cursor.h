/* The route point by point, with the distance and the time from its start. */
#ifndef SNAV_CURSOR_H
#define SNAV_CURSOR_H

#include "../engine/engine.h"

static inline void snav_cursor_rewind(snav_cursor *cursor) {
    cursor->started = false;
}

/* Moves to the next point and describes it, but for its manoeuvre. Returns false after the last,
 * which sets cursor->arrived, or on a fault. */
SNAV_PRIVATE bool snav_cursor_next(snav *engine, snav_cursor *cursor, snav_point *point);

#endif
