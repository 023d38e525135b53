/* Whether the traveller moves, and how fast. A receiver that stands still reports positions that
 * wander by tens of metres, and those must turn no map, sound no cue and lengthen no ride. */
#ifndef NAVIGATOR_MOTION_H
#define NAVIGATOR_MOTION_H

#include "../private.h"

/* A power of two. */
#define RECENT_FIXES 8

typedef struct recent_fix {
    snav_position position;
    uint32_t ms;
} recent_fix;

typedef struct motion {
    recent_fix recent[RECENT_FIXES]; /* at most one a second, in a ring */
    snav_position rest;              /* where the traveller last stopped */
    uint32_t speed_cm_s;             /* 0 unless moving */
    uint8_t newest;
    uint8_t count;
    uint8_t straight_fixes; /* in a row that looked like travel */
    bool is_moving;
    bool has_own_speed;  /* from the receiver, and not from the positions */
    bool gives_headings; /* the source does while it moves */
} motion;

/* `age` is below the count; 0 is the newest. */
SNAV_PRIVATE const recent_fix *recent_fix_of(const motion *own, uint32_t age);

SNAV_PRIVATE void judge_motion(motion *own, const snav_reading *reading, uint32_t now_ms);

#endif
