/* The state of a route that is being followed. */
#ifndef SNAV_FOLLOW_H
#define SNAV_FOLLOW_H

#include "follow_match.h"
#include "follow_trust.h"

#define SNAV_FOLLOWER_REGION (SNAV_REGION_COUNT - 1)

enum { SNAV_UNPREPARED, SNAV_MEASURING, SNAV_WAITING, SNAV_MATCHING, SNAV_GUIDING };

/* It takes the place of a queue, which the search has done with. The smallest fields come first,
 * where a Cortex-M0 reaches them in one instruction. */
typedef struct snav_follower {
    bool is_back;     /* noise can carry a waiting traveller past a junction, and back before it */
    bool has_met_end; /* a suspect of the present run has */
    uint8_t strays;
    uint8_t state; /* snav_follow_state */
    snav_trust trust;
    uint32_t reached; /* manoeuvres before this are behind */
    uint32_t leeway;  /* while the traveller is yet to reach a route that began away from them */
    uint32_t last_misfit;
    uint32_t usual_misfit; /* a running mean over some 16 fixes, times 16 */
    snav_place shown;      /* the matcher's place, or that of a likely suspect */
    snav_place end;
    snav_point passed;
    snav_point next;
    snav_point then;
    snav_matcher matcher;
    snav_cursor cursor; /* these two are at `then` */
    snav_guide guide;
} snav_follower;

typedef char snav_follower_fits[sizeof(snav_follower) + 4 <= SNAV_FOLLOWER_BYTES ? 1 : -1];

static inline snav_follower *snav_follower_of(const snav *engine) {
    uint8_t *start = engine->regions[SNAV_FOLLOWER_REGION].start;
    return (snav_follower *)(void *)(start + ((uintptr_t)start & 4));
}

/* A cursor at a point of the route just behind the traveller, to copy; or NULL. */
static inline const snav_cursor *snav_follower_cursor(const snav *engine) {
    return engine->phase == SNAV_FOUND && engine->following.stage != SNAV_UNPREPARED
               ? &snav_follower_of(engine)->matcher.base
               : NULL;
}

#endif
