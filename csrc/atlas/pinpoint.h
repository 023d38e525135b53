/* The point of an entry that a result gives: its nearest, or where a house faces it. */
#ifndef SNAV_PINPOINT_H
#define SNAV_PINPOINT_H

#include "seeker.h"

/* Begins on the seeker's entry and house. */
SNAV_PRIVATE void snav_pinpoint_begin(snav *engine, snav_seeker *seeker);

/* Takes a step. Returns false once the seeker has the position and its distance, which is
 * SNAV_NOWHERE for a street without roads. */
SNAV_PRIVATE bool snav_pinpoint_step(snav *engine, snav_seeker *seeker);

static inline bool snav_has_house_position(const snav_seeker *seeker) {
    return seeker->house.fit == SNAV_AT_HOUSE || seeker->house.fit == SNAV_BETWEEN_HOUSES;
}

#endif
