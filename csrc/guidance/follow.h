/* The state of a route that is being followed. */
#ifndef SNAV_FOLLOW_H
#define SNAV_FOLLOW_H

#include "follow_track.h"

#define SNAV_FOLLOWER_REGION (SNAV_REGION_COUNT - 1)

enum { SNAV_UNPREPARED, SNAV_MEASURING, SNAV_WAITING, SNAV_MATCHING, SNAV_GUIDING };

/* It takes the place of a queue, which the search has done with. */
typedef struct snav_follower {
    snav_tracker tracker;
    snav_place base_place;
    snav_place probe_place;
    snav_cursor base; /* at the last point before the matcher's floor */
    snav_cursor probe;
    snav_cursor cursor; /* these two are at the tracker's `then` */
    snav_guide guide;
} snav_follower;

typedef char snav_follower_fits[sizeof(snav_follower) + 4 <= SNAV_FOLLOWER_BYTES ? 1 : -1];

static inline snav_follower *snav_follower_of(const snav *engine) {
    uint8_t *start = engine->regions[SNAV_FOLLOWER_REGION].start;
    return (snav_follower *)(void *)(start + ((uintptr_t)start & 4));
}

/* Starts the query again from a fix. `pace` is 0 unless the fix is believed. */
SNAV_PRIVATE void snav_reroute(snav *engine, const snav_fix *fix, uint32_t pace);

#endif
