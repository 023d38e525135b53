/* The parts of the model together, and the questions that take several of them to answer. */
#ifndef NAVIGATOR_MODEL_H
#define NAVIGATOR_MODEL_H

#include "finder.h"
#include "trip.h"

typedef struct model {
    map_choice map;
    receiver receiver;
    traveller traveller;
    trip trip;
    finder finder;
    uint8_t settings; /* snav_navigator_setting */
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

/* If a map has been closed since the last call, drops all that came from it and returns true. */
SNAV_PRIVATE bool forget_closed_map(model *state, uint32_t now_ms);

#endif
