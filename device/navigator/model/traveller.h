/* Where the traveller is and faces, and whether that is still known. */
#ifndef NAVIGATOR_TRAVELLER_H
#define NAVIGATOR_TRAVELLER_H

#include "receiver.h"

enum { RECEIVER_SILENT, RECEIVER_SEARCHING, RECEIVER_FIXED };

typedef struct traveller {
    snav_fix fix;
    snav_position trail; /* where the heading was last judged */
    uint32_t fixed_ms;
    uint32_t heard_ms;
    int32_t heading;
    uint8_t reception;
    bool has_heading;
    bool is_placed; /* there has been a fix */
} traveller;

SNAV_PRIVATE bool has_fix(const traveller *self);

/* Takes what the receiver has said, and notices when it falls silent. Returns whether there was a
 * new fix. */
SNAV_PRIVATE bool heed_receiver(traveller *self, receiver *from, uint32_t now_ms);

#endif
