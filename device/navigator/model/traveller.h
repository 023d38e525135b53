/* Where the traveller is and faces, whether that is still known, and the time. */
#ifndef NAVIGATOR_TRAVELLER_H
#define NAVIGATOR_TRAVELLER_H

#include "motion.h"
#include "receiver.h"

enum { RECEIVER_SILENT, RECEIVER_SEARCHING, RECEIVER_FIXED };

typedef struct traveller {
    snav_fix fix;
    motion motion;
    snav_position trail; /* where the heading was last judged */
    uint32_t fixed_ms;
    uint32_t heard_ms;
    uint32_t time_s; /* from 1970, UTC, as of `time_ms`; 0 until a fix has told it */
    uint32_t time_ms;
    int32_t heading;
    int32_t height_dm;
    uint8_t reception;
    bool has_heading;
    bool has_height;
    bool is_placed;  /* there has been a fix */
    bool is_steered; /* by the route, in place of the positions */
} traveller;

SNAV_PRIVATE bool has_fix(const traveller *self);
SNAV_PRIVATE bool is_moving(const traveller *self);

/* Faces the way from the last such position to this one. */
SNAV_PRIVATE void turn_towards(traveller *self, const snav_position *position);

/* Takes what the receiver has said, and notices when it falls silent. Returns whether there was a
 * new fix. */
SNAV_PRIVATE bool heed_receiver(traveller *self, receiver *from, uint32_t now_ms);

#endif
