/* What a driver sees from a point of the route: the road behind, the road ahead, and the others. */
#ifndef SNAV_GUIDE_SIGHT_H
#define SNAV_GUIDE_SIGHT_H

#include "../engine/engine.h"
#include "../engine/geometry.h"

/* Bearings are taken this far from a junction, where rounded coordinates no longer matter. */
#define SNAV_SIGHT (25 * SNAV_UNITS_PER_METRE)
/* A road that is shorter has no bearing to speak of. */
#define SNAV_LEAST_ROAD (5 * SNAV_UNITS_PER_METRE / 2)
#define SNAV_STRAIGHT_ON 25 /* degrees */
#define SNAV_ABOUT_TURN 160
#define SNAV_FAST_ROAD (SNAV_ROAD_RAMP | SNAV_ROAD_MOTORWAY)

/* What the image notes of a vertex. */
enum {
    SNAV_IS_PLAIN = 1,      /* one who runs on along their street there needs no word */
    SNAV_MAY_HAVE_SIGNS = 2 /* or a mini-roundabout */
};

/* Steps through the roads at the cursor's junction that the route does not use. */
typedef struct snav_survey {
    uint32_t vertex;
    uint32_t ordinal;
    uint32_t twin; /* the junction's other vertex, once a join has led to it */
    bool is_at_twin;
    bool with_minor;  /* whether driveways of another name count, */
    bool with_closed; /* and roads that may not be entered */
    bool is_open;     /* whether `arm` may be entered; only then has it a name and a bearing */
    bool is_unclear;  /* whether its way is then hard to tell, as a stub's or a loop's is */
    snav_street arm;
} snav_survey;

SNAV_PRIVATE uint32_t snav_notes_on(snav *engine, uint32_t vertex);

/* Sets all but the bearing. */
SNAV_PRIVATE void snav_street_of(const snav *engine, uint32_t name, const snav_style *style,
                                 uint32_t level, snav_street *street);

/* Gives a point what the sign for a hop says. */
SNAV_FRAMED void snav_look_for_sign(snav *engine, const snav_hop *hop, snav_point *point);

/* A distance to within a tenth, at a fraction of the cost of snav_distance. */
SNAV_PRIVATE uint32_t snav_roughly_apart(const snav *engine, const snav_position *a,
                                         const snav_position *b);

/* The bearing from `origin` to where a piece, from `near` to `far`, passes out of sight. The piece
 * begins `passed` along the road. */
SNAV_PRIVATE uint32_t snav_sight_bearing(const snav *engine, const snav_position *origin,
                                         uint32_t passed, snav_position near, snav_position far);

/* Between two bearings, from 0 to 180 degrees. */
SNAV_PRIVATE uint32_t snav_angle(uint32_t from, uint32_t to);

/* Whether guide.onto leads back the way that guide.from came, which itself may not be taken back.
 * If it may, a traveller would take a U-turn to mean that. */
SNAV_FRAMED bool snav_is_u_turn(snav *engine);

/* Sets guide.onto to the first road from the cursor on that is long enough to have a bearing, and
 * guide.inner_hops to the count of those before it. Returns how far that road is in sight.
 *
 * If it ends within `extent`, `beyond` may get the name of the road straight on. If the roads
 * within `extent` make a U-turn, guide.onto is the road after them. */
SNAV_FRAMED uint32_t snav_look_ahead(snav *engine, uint32_t extent, uint32_t *beyond);

/* For a cursor at a roundabout's entry: sets guide.onto to the exit's road and guide.inner_hops to
 * the hops before it. Gives the point the exit's number and sign, unless the route ends on the
 * ring or leaves it by a way that nobody counts. */
SNAV_FRAMED void snav_look_round(snav *engine, snav_point *point);

/* Where guide.onto is a nameless ramp, or the stub of a roundabout's exit: the name of the road
 * that it leads to, or 0. */
SNAV_FRAMED uint32_t snav_look_for_name(snav *engine);

SNAV_FRAMED void snav_survey_begin(snav *engine, snav_survey *survey);

/* Whether the route's pieces on either side of the cursor meet at under 45 degrees. */
SNAV_FRAMED bool snav_runs_on(snav *engine);

/* Whether the route leaves by the road that it came on. */
SNAV_FRAMED bool snav_turns_back(snav *engine);

/* Returns false after the last road. */
SNAV_FRAMED bool snav_survey_next(snav *engine, snav_survey *survey);

#endif
