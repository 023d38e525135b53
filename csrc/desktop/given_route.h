/* What matching a track needs of the core: the roads near it, and a route that no search found. */
#ifndef SCOPENAV_GIVEN_ROUTE_H
#define SCOPENAV_GIVEN_ROUTE_H

#include "desktop.h"

/* With this, route/unroll.c asks here for the hops of such a route. Firmware has none of it. */
#define SNAV_TAKES_GIVEN_ROUTES 1

typedef struct desktop_page_number {
    uint32_t number;
} desktop_page_number;

/* The graph's pages whose roads may touch any of the boxes. One may be listed many times. */
int64_t desktop_list_pages_in(snav *engine, const snav_box *boxes, int64_t box_count,
                              desktop_page_number *rows, int64_t room);

/* A road as desktop_list_roads gives it, and which way it is travelled, allowed or not. */
typedef struct desktop_hop {
    uint32_t tail;
    uint8_t record;
    uint8_t is_reversed;
} desktop_hop;

/* Makes one or more hops the route that snav_next gives, with instructions. */
int desktop_give_route(snav *engine, const desktop_hop *hops, uint32_t count);

/* What a course must store of a roundabout, to show it until its exit as a route does. */
typedef struct desktop_ring {
    uint32_t point; /* its manoeuvre's, counted from 0 */
    uint32_t span_dm;
    int32_t turn; /* as in snav_ring */
} desktop_ring;

/* Reads the route again, and lists its roundabouts that have an exit. */
int64_t desktop_list_rings(snav *engine, desktop_ring *rows, int64_t room);

/* The snav_manoeuvre for a turn from one bearing to another, by the angles of a route's turns. */
uint32_t desktop_turn_between(uint32_t from, uint32_t to);

#endif
