/* The parts of the model together, and what takes several of them. */
#ifndef NAVIGATOR_MODEL_H
#define NAVIGATOR_MODEL_H

#include "cues.h"
#include "estimator.h"
#include "finder.h"
#include "heights.h"
#include "ride.h"

#define ALL_SETTINGS (2 * SNAV_NEVER_DIM - 1)

/* The time zone counts quarters of an hour east of Greenwich. */
#define NO_ZONE INT8_MIN
#define WESTMOST_ZONE (-48)
#define EASTMOST_ZONE 56

typedef struct model {
    map_choice map;
    receiver receiver;
    traveller traveller;
    trip trip;
    finder finder;
    estimator estimator;
    heights heights;
    cues cues;
    ride ride;
    store store;
    uint32_t steered_dm; /* along the leg, where the heading was last taken from it */
    uint32_t parked_ms;  /* since when the traveller has stood near the next stop */
    uint16_t reroutes;   /* as of the last progress */
    uint8_t settings;    /* snav_navigator_setting */
    int8_t zone;
    bool has_unrecorded_fix;
} model;

SNAV_PRIVATE bool is_traveller_on_map(const model *state);

/* A course is shown with or without a map under it. */
SNAV_PRIVATE bool is_traveller_shown(const model *state);

/* What the map shows, and searches are near. */
SNAV_PRIVATE snav_position whereabouts(const model *state);

/* On the route, if the fix is near it. */
SNAV_PRIVATE snav_position shown_position(const model *state);

/* Passes a new fix on to the parts that follow it. Returns whether there was one. */
SNAV_PRIVATE bool follow_receiver(model *state, uint32_t now_ms);

/* One step of the work on routes: estimates, the trip, its cues and its heights. Returns false if
 * there is nothing to do. */
SNAV_PRIVATE bool advance_routes(model *state);

/* If a map has been closed since the last call, drops all that came from it and returns true. */
SNAV_PRIVATE bool forget_closed_map(model *state, uint32_t now_ms);

#endif
