/* Unrolling: the route edge by edge, from the links of the search and the stored turns of each
 * boundary edge. It keeps nothing but its place. */
#ifndef SNAV_UNROLL_H
#define SNAV_UNROLL_H

#include "../engine/engine.h"

/* The stages of a walk. */
enum {
    SNAV_LEAVING_START,
    SNAV_ON_LEAD_IN,
    SNAV_BEFORE_MEETING,
    SNAV_AFTER_MEETING,
    SNAV_AT_TARGET
};

static inline uint8_t *snav_lead_in_path(const snav *engine) {
    return engine->regions[SNAV_ANCHORS].start + engine->ends.lead_in.path_at;
}

/* Gives the hop from a start inside an edge to one of its seeds. */
SNAV_PRIVATE bool snav_take_seed(snav *engine, uint32_t seed, snav_hop *hop);

/* Puts a walk at the start of the route that was found, and gives that position. */
SNAV_FRAMED void snav_walk_begin(snav *engine, snav_walk *walk, snav_position *start);

/* Takes the next hop. Returns false, leaving `hop` alone, at the route's end; or on a fault. */
SNAV_FRAMED bool snav_walk_next(snav *engine, snav_walk *walk, snav_hop *hop);

#ifdef SNAV_TAKES_GIVEN_ROUTES
/* The same for a route whose `best` is SNAV_NOWHERE, which desktop/given_route.c has made. */
SNAV_PRIVATE bool snav_take_given_hop(snav *engine, snav_walk *walk, snav_hop *hop);
#endif

#endif
