/* What a driver sees from a point of the route: the road behind, the road ahead, and the others. */
#ifndef SNAV_GUIDE_SIGHT_H
#define SNAV_GUIDE_SIGHT_H

#include "../engine/engine.h"
#include "../engine/geometry.h"

/* Bearings are taken this far from a junction, where rounded coordinates no longer matter. */
#define SNAV_SIGHT (20 * SNAV_UNITS_PER_METRE)
#define SNAV_STRAIGHT_ON 25 /* degrees */
#define SNAV_FAST_ROAD (SNAV_ROAD_RAMP | SNAV_ROAD_MOTORWAY)
#define SNAV_NO_TURN 360 /* further from straight on than any turn */

/* The roads at a vertex that the route does not use. Turns are from guide.from's bearing. */
typedef struct snav_junction {
    uint32_t arms;        /* all of them, also those that may not be entered */
    uint32_t straightest; /* the least turn onto one that may */
    int32_t rival_turn;   /* onto the one of those that is nearest to the route's own way, */
    snav_street rival;    /* and that road */
    bool turns_back;      /* whether the route leaves by the road that it came on */
} snav_junction;

/* A distance to within a tenth, at a fraction of the cost of snav_distance. */
SNAV_PRIVATE uint32_t snav_roughly_apart(const snav *engine, const snav_position *a,
                                         const snav_position *b);

/* The bearing from `origin` to where a piece, from `near` to `far`, passes out of sight. */
SNAV_PRIVATE uint32_t snav_sight_bearing(const snav *engine, const snav_position *origin,
                                         const snav_position *near, snav_position far);

/* Whether guide.onto is so plainly the same street as guide.from that no other road matters. Most
 * vertices are decided by this alone. */
SNAV_PRIVATE bool snav_goes_straight_on(const snav_guide *guide);

/* Sets guide.onto to the first road from the cursor on that ends over `extent` away, and
 * guide.inner_hops to the count of those before it. Returns how far that road is in sight. */
SNAV_FRAMED uint32_t snav_look_ahead(snav *engine, uint32_t extent);

/* For a cursor at a roundabout's entry: sets guide.onto to the exit's road and guide.inner_hops to
 * the hops before it. Returns the exit's number, or 0 if the route ends on the ring. */
SNAV_FRAMED uint32_t snav_look_round(snav *engine);

/* Where guide.onto is a nameless ramp, or the stub of a roundabout's exit: the name of the road
 * that it leads to, or 0. */
SNAV_FRAMED uint32_t snav_look_for_name(snav *engine);

/* Surveys the cursor's vertex, where the route makes `turn`. If `least_level` is not 0, roads below
 * it or closed to the route count as arms, but are not opened. */
SNAV_FRAMED void snav_look_around(snav *engine, int32_t turn, uint32_t least_level,
                                  snav_junction *junction);

#endif
