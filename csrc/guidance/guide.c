#include "guide.h"

#include <string.h>

#include "../image/signs.h"
#include "../image/stream.h"
#include "../route/cursor.h"
#include "guide_choice.h"
#include "guide_sight.h"

/* A road that is shorter only leads across a crossing. */
#define CROSSING_EXTENT (15 * SNAV_UNITS_PER_METRE)

/* Whether a second road leads on from the cursor's junction as part of a roundabout. */
SNAV_OUTLINE static bool ring_forks(snav *engine) {
    snav_survey survey;
    survey.with_minor = survey.with_closed = false;
    snav_survey_begin(engine, &survey);
    while (snav_survey_next(engine, &survey))
        if (survey.arm.flags & SNAV_ROAD_ROUNDABOUT)
            return true;
    return false;
}

static uint32_t at_vertex(snav *engine, snav_point *point, uint32_t leads, uint32_t circling) {
    snav_guide *guide = &engine->guide;
    const snav_street *from = &guide->from;
    const snav_street *onto = &guide->onto;
    if ((from->flags | onto->flags) & SNAV_ROAD_FERRY) {
        bool boards = onto->flags & SNAV_ROAD_FERRY;
        if (from->flags == onto->flags && from->name == onto->name)
            return SNAV_NONE;
        point->by_train = (boards ? onto : from)->rank == SNAV_CLASS_TRAIN;
        return boards ? SNAV_BOARD_FERRY : SNAV_LEAVE_FERRY;
    }
    if (onto->flags & SNAV_ROAD_ROUNDABOUT) {
        if (guide->inner_hops)
            return SNAV_NONE;
        if (!(from->flags & SNAV_ROAD_ROUNDABOUT)) {
            snav_look_round(engine, point);
            return SNAV_ROUNDABOUT;
        }
        /* One who is on a ring with no exit to count still needs a word where it forks. */
        if (leads == SNAV_INSIDE_CROSSING || !ring_forks(engine))
            return SNAV_NONE;
    }
    uint32_t manoeuvre = snav_choose(engine, leads, circling, &point->exit);
    if (manoeuvre)
        snav_look_for_sign(engine, &engine->cursor.hop, point);
    return manoeuvre;
}

static uint16_t bearing_into(const snav *engine, const snav_position *vertex) {
    const snav_guide *guide = &engine->guide;
    if (snav_same_position(vertex, &guide->far))
        return guide->onto.bearing;
    uint32_t passed = snav_roughly_apart(engine, vertex, &guide->near);
    uint32_t back = snav_sight_bearing(engine, vertex, passed, guide->near, guide->far);
    return (uint16_t)(back < 180 ? back + 180 : back - 180);
}

/* Whether the hop that leaves the cursor's vertex runs on along the street that led there. */
static bool keeps_to_street(snav *engine) {
    const snav_guide *guide = &engine->guide;
    const snav_hop *hop = &engine->cursor.hop;
    snav_street street;
    snav_street_of(engine, hop->road.name, &engine->cursor.style, hop->level, &street);
    /* A piece that ends inside an edge may be too short to have a direction. */
    return street.name == guide->onto.name && street.flags == guide->onto.flags &&
           street.rank == guide->onto.rank && hop->to != SNAV_NOWHERE &&
           guide->tail != SNAV_NOWHERE && snav_runs_on(engine);
}

/* The cursor has come to a vertex, and has the hop that leaves it. Returns whether the route goes
 * straight on there. */
static bool pass_vertex(snav *engine, snav_point *point) {
    snav_guide *guide = &engine->guide;
    uint32_t vertex = engine->cursor.hop.from;
    uint32_t notes = snav_notes_on(engine, vertex);
    if (notes & SNAV_IS_PLAIN && !guide->inner_hops && keeps_to_street(engine))
        return true;
    uint32_t circling = SNAV_NO_CIRCLING;
    if (notes == SNAV_MAY_HAVE_SIGNS && !(engine->cursor.style.flags & SNAV_ROAD_ROUNDABOUT))
        circling = snav_mini_roundabout(engine, vertex);
    uint32_t leads = SNAV_INSIDE_CROSSING;
    uint32_t beyond = 0;
    if (guide->inner_hops && !circling) {
        guide->inner_hops--;
    } else {
        uint16_t bearing = bearing_into(engine, &point->position);
        guide->from = guide->onto;
        guide->from.bearing = bearing;
        uint32_t length =
            snav_look_ahead(engine, circling ? SNAV_LEAST_ROAD : CROSSING_EXTENT, &beyond);
        leads = length < CROSSING_EXTENT ? SNAV_ONTO_STUB : SNAV_ONTO_ROAD;
        guide->announced = length < SNAV_LEAST_ROAD &&
                           !(guide->onto.flags & (SNAV_ROAD_ROUNDABOUT | SNAV_ROAD_FERRY));
    }
    if (!guide->announced)
        point->manoeuvre = (uint8_t)at_vertex(engine, point, leads, circling);
    if (point->manoeuvre)
        point->name = beyond;
    else if (guide->onto.name && leads == SNAV_ONTO_ROAD)
        guide->name = guide->onto.name;
    return guide->inner_hops ||
           snav_angle(guide->from.bearing, guide->onto.bearing) <= SNAV_STRAIGHT_ON;
}

/* Keeps the piece on which the end of the hop comes into sight, for the bearing there. After a
 * short step straight on, the piece from before it is the surer one. */
static void leave_trail(snav *engine, bool begins_hop, bool is_straight) {
    snav_guide *guide = &engine->guide;
    const snav_cursor *cursor = &engine->cursor;
    uint32_t left = snav_roughly_apart(engine, &cursor->at, &cursor->hop.road.end);
    if (begins_hop) {
        guide->tail = cursor->hop.from;
        guide->head = cursor->hop.to;
        guide->weight = cursor->hop.weight;
    }
    if (left >= SNAV_SIGHT || (begins_hop && (left >= CROSSING_EXTENT / 2 || !is_straight))) {
        guide->far = cursor->at;
        guide->near = cursor->hop.road.end;
    } else if (snav_same_position(&guide->far, &guide->last)) {
        guide->near = cursor->at;
    }
    guide->last = cursor->at;
}

bool snav_guide_next(snav *engine, snav_point *point) {
    snav_guide *guide = &engine->guide;
    /* One who turns round on the spot sets out twice: as they face, and then the other way. */
    bool turns_first = engine->cursor.started && engine->cursor.walk.turns_first;
    bool departs = !engine->cursor.started || turns_first;
    if (!snav_cursor_next(engine, &engine->cursor, point))
        return false;
    if (departs) {
        memset(guide, 0, sizeof *guide);
        guide->cosine = (uint16_t)(snav_cosine(point->position.lat) >> 16);
        guide->plain = snav_optional_section(engine, SNAV_TAG('P', 'L', 'A', 'I'));
        guide->far = point->position;
    }
    bool is_straight = false;
    bool joins = engine->cursor.style.flags & SNAV_ROAD_JOIN;
    if (engine->cursor.arrived) {
        guide->onto.bearing = bearing_into(engine, &point->position);
        point->manoeuvre = engine->request.flags & SNAV_TO_VIA ? SNAV_VIA : SNAV_ARRIVE;
    } else if (departs) {
        snav_look_ahead(engine, SNAV_LEAST_ROAD, &point->name);
        point->manoeuvre = turns_first ? SNAV_U_TURN : SNAV_DEPART;
    } else if (joins) {
        return true; /* the junction is judged at its other vertex */
    } else if (point->is_vertex) {
        is_straight = pass_vertex(engine, point);
    }
    uint32_t manoeuvre = point->manoeuvre;
    if (manoeuvre) {
        const snav_street *onto = &guide->onto;
        if (!point->name)
            point->name = onto->name;
        if (!point->name && manoeuvre > SNAV_VIA && (onto->flags & SNAV_ROAD_RAMP || point->exit))
            point->name = snav_look_for_name(engine);
        if (point->name)
            guide->name = point->name;
        point->bearing = engine->cursor.walk.turns_first ? engine->request.heading : onto->bearing;
        /* The rest of the junction needs a word only if it forks. */
        if (manoeuvre != SNAV_ROUNDABOUT)
            guide->from = *onto;
        guide->announced = manoeuvre >= SNAV_ROUNDABOUT || joins;
        guide->inner_hops = (uint8_t)(guide->inner_hops + joins);
    }
    leave_trail(engine, departs || point->is_vertex, is_straight);
    return !engine->fault;
}
