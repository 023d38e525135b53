#include "traveller.h"

#include "../map/camera.h"

#define FIX_LASTS_MS 5000
/* Without a course from the receiver, the map turns only after so many metres. */
#define STRIDE_M 20

SNAV_PRIVATE bool has_fix(const traveller *self) {
    return self->reception == RECEIVER_FIXED;
}

static void move_traveller(traveller *self, const snav_fix *fix, uint32_t now_ms) {
    if (fix->has_heading || !self->is_placed) {
        self->heading = fix->has_heading ? fix->heading : 0;
        self->has_heading = fix->has_heading;
        self->trail = fix->position;
    } else if (are_apart(&self->trail, &fix->position, STRIDE_M)) {
        self->heading = bearing_between(&self->trail, &fix->position);
        self->has_heading = true;
        self->trail = fix->position;
    }
    self->fix = *fix;
    self->fixed_ms = now_ms;
    self->reception = RECEIVER_FIXED;
    self->is_placed = true;
}

SNAV_PRIVATE bool heed_receiver(traveller *self, receiver *from, uint32_t now_ms) {
    const bool has_moved = from->has_new_fix;
    if (from->has_spoken) {
        self->heard_ms = now_ms;
        self->reception = has_fix(self) ? RECEIVER_FIXED : RECEIVER_SEARCHING;
    }
    if (has_moved)
        move_traveller(self, &from->fix, now_ms);
    from->has_spoken = from->has_new_fix = false;
    if (has_fix(self) && now_ms - self->fixed_ms > FIX_LASTS_MS)
        self->reception = RECEIVER_SEARCHING;
    if (now_ms - self->heard_ms > FIX_LASTS_MS)
        self->reception = RECEIVER_SILENT;
    return has_moved;
}
