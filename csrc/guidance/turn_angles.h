/* What a turn is called, by its degrees from straight on. Routes and drawn courses share this. */
#ifndef SNAV_TURN_ANGLES_H
#define SNAV_TURN_ANGLES_H

#include "../engine/geometry.h"

#define SNAV_SLIGHT_TURN 50
#define SNAV_PLAIN_TURN 130

static inline uint32_t snav_turn_by_angle(int32_t turn) {
    uint32_t angle = snav_magnitude(turn);
    uint32_t slight = turn < 0 ? SNAV_SLIGHT_LEFT : SNAV_SLIGHT_RIGHT;
    return slight + (angle > SNAV_SLIGHT_TURN) + (angle > SNAV_PLAIN_TURN);
}

#endif
