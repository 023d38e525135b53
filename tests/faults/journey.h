/* One use of the whole API, written down answer by answer, so that two can be compared. */
#ifndef JOURNEY_H
#define JOURNEY_H

#include "rig.h"

#define MOST_ANSWERS 4096
#define MOST_FIXES 16

enum stage { OPENING, SEARCHING, UNROLLING, NAMING, BROWSING, FOLLOWING, STAGE_COUNT };

typedef struct trip {
    snav_request request;
    snav_fix fixes[MOST_FIXES];
    uint32_t fix_count;
    bool browses; /* whether the map is drawn and searched on the way */
} trip;

typedef struct journal {
    uint64_t answers[MOST_ANSWERS]; /* a hash of each: the cost, the points, names and progress */
    uint32_t count;
    uint32_t calls;
    uint32_t reroutes;
    int status;       /* SNAV_OK, or the failure that ended the journey, */
    enum stage stage; /* and where */
    int aside_status; /* of a name, view or search that had to be asked for twice */
    enum stage aside_stage;
} journal;

/* Plans a trip between two random places of an open image. Its fixes follow the route, then stray.
 * Returns false if there is no route. */
bool plan_trip(rig *rig, trip *trip);

/* Opens the image unless it is open, and goes on to the first failure. The query is cancelled
 * before call number `cancel_at`, counted from 1. */
void travel(rig *rig, const trip *trip, uint32_t cancel_at, journal *journal);

/* Whether `part` is all of `whole`, or agrees with it up to a failure. */
bool agrees(const journal *part, const journal *whole);

#endif
