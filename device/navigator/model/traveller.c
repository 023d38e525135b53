#include "traveller.h"

#include "../map/camera.h"

#define FIX_LASTS_MS 5000
/* Without a heading from the receiver, the map turns only after so many metres. */
#define STRIDE_M 20

SNAV_PRIVATE bool has_fix(const traveller *self) {
    return self->reception == RECEIVER_FIXED;
}

SNAV_PRIVATE bool is_moving(const traveller *self) {
    return has_fix(self) && self->motion.is_moving;
}

SNAV_PRIVATE void turn_towards(traveller *self, const snav_position *position) {
    self->heading = bearing_between(&self->trail, position);
    self->has_heading = true;
    self->trail = *position;
}

static void move_traveller(traveller *self, const snav_reading *reading, uint32_t now_ms) {
    const snav_position *position = &reading->fix.position;
    judge_motion(&self->motion, reading, now_ms);
    self->fix = reading->fix;
    self->fix.has_heading = reading->fix.has_heading && self->motion.is_moving;
    if (self->fix.has_heading) {
        self->heading = self->fix.heading;
        self->has_heading = true;
        self->trail = *position;
    } else if (!self->is_steered) {
        if (!self->motion.is_moving || !self->is_placed)
            self->trail = recent_fix_of(&self->motion, self->motion.count > 1)->position;
        else if (are_apart(&self->trail, position, STRIDE_M))
            turn_towards(self, position);
    }
    if (reading->time_s) {
        self->time_s = reading->time_s;
        self->time_ms = now_ms;
    }
    self->height_dm = reading->height_dm;
    self->has_height = reading->has_height;
    self->fixed_ms = now_ms;
    self->reception = RECEIVER_FIXED;
    self->is_placed = true;
}

SNAV_PRIVATE bool heed_receiver(traveller *self, receiver *from, uint32_t now_ms) {
    const bool has_moved = from->has_new_fix;
    if (self->time_s && now_ms - self->time_ms >= 1000) {
        const uint32_t seconds = quotient(now_ms - self->time_ms, 1000);
        self->time_s += seconds;
        self->time_ms += 1000 * seconds;
    }
    if (from->has_spoken) {
        self->heard_ms = now_ms;
        self->reception = has_fix(self) ? RECEIVER_FIXED : RECEIVER_SEARCHING;
    }
    if (has_moved)
        move_traveller(self, &from->reading, now_ms);
    from->has_spoken = from->has_new_fix = false;
    if (has_fix(self) && now_ms - self->fixed_ms > FIX_LASTS_MS)
        self->reception = RECEIVER_SEARCHING;
    if (now_ms - self->heard_ms > FIX_LASTS_MS)
        self->reception = RECEIVER_SILENT;
    return has_moved;
}
