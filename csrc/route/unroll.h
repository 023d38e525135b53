/* Unrolling: the route edge by edge, from the links of the search and the stored turns of each
 * boundary edge. It keeps nothing but its place. */
#ifndef SNAV_UNROLL_H
#define SNAV_UNROLL_H

#include "../engine/engine.h"

/* Puts a walk at the start of the route that was found, and gives that position. */
SNAV_FRAMED void snav_walk_begin(snav *engine, snav_walk *walk, snav_position *start);

/* Takes the next hop. Returns false, leaving `hop` alone, at the route's end; or on a fault. */
SNAV_FRAMED bool snav_walk_next(snav *engine, snav_walk *walk, snav_hop *hop);

#ifdef SNAV_TAKES_GIVEN_ROUTES
/* The same for a route whose `best` is SNAV_NOWHERE, which desktop/given_route.c has made. */
SNAV_PRIVATE bool snav_take_given_hop(snav *engine, snav_walk *walk, snav_hop *hop);
#endif

#endif
