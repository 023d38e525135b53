#include "guide.h"

#include <string.h>

#include "../route/cursor.h"
#include "guide_sight.h"

/* Vertices within this distance make one crossing, which gets at most one manoeuvre. */
#define CROSSING_EXTENT (15 * SNAV_UNITS_PER_METRE)
/* A road that is shorter has no bearing to speak of. */
#define LEAST_ROAD (4 * SNAV_UNITS_PER_METRE)

/* Turns, in degrees from straight on. */
#define DEAD_AHEAD 12
#define SLIGHT_TURN 50
#define GENTLE_BEND 65
#define PLAIN_TURN 130
#define ABOUT_TURN 160
#define CLEAR_MARGIN 20 /* by which one road is plainly straighter than another */

static bool is_same_street(const snav_street *a, const snav_street *b) {
    return a->name == b->name && !((a->flags ^ b->flags) & SNAV_ROAD_RAMP) &&
           (a->name || (a->flags == b->flags && a->level == b->level));
}

static uint32_t turn_by_angle(int32_t turn) {
    uint32_t angle = snav_magnitude(turn);
    uint32_t slight = turn < 0 ? SNAV_SLIGHT_LEFT : SNAV_SLIGHT_RIGHT;
    return slight + (angle > SLIGHT_TURN) + (angle > PLAIN_TURN);
}

/* At a fork: whether a driver who is told nothing takes the route's branch. */
static bool is_main_branch(const snav_guide *guide, uint32_t angle, const snav_junction *junction) {
    const snav_street *onto = &guide->onto;
    const snav_street *rival = &junction->rival;
    uint32_t rival_angle = snav_magnitude(junction->rival_turn);
    if (onto->flags & SNAV_ROAD_RAMP)
        return false;
    if (rival->flags & SNAV_ROAD_RAMP)
        return !(guide->from.flags & SNAV_ROAD_RAMP);
    if (onto->flags & rival->flags & SNAV_ROAD_MOTORWAY)
        return false;
    if (angle <= SNAV_STRAIGHT_ON && angle + CLEAR_MARGIN <= rival_angle)
        return true;
    if (onto->level > rival->level && onto->level >= guide->from.level)
        return angle <= rival_angle + CLEAR_MARGIN;
    return is_same_street(&guide->from, onto) && !is_same_street(&guide->from, rival) &&
           angle <= rival_angle;
}

static uint32_t at_junction(const snav_guide *guide, int32_t turn, const snav_junction *junction) {
    const snav_street *from = &guide->from;
    const snav_street *onto = &guide->onto;
    uint32_t angle = snav_magnitude(turn);
    uint32_t rival_angle = snav_magnitude(junction->rival_turn);
    bool has_choice = junction->straightest != SNAV_NO_TURN;
    bool is_fork = angle <= SLIGHT_TURN && rival_angle <= SLIGHT_TURN;
    bool to_the_right = angle <= SLIGHT_TURN && has_choice ? turn > junction->rival_turn : turn > 0;
    uint32_t straight_on = onto->name && onto->name != guide->name ? SNAV_STRAIGHT : SNAV_NONE;

    if (!junction->arms)
        return SNAV_NONE;
    if (has_choice && onto->flags & ~from->flags & SNAV_ROAD_RAMP && angle <= PLAIN_TURN &&
        (is_fork || angle > SNAV_STRAIGHT_ON))
        return SNAV_RAMP_LEFT + (is_fork ? to_the_right : turn > 0);
    if (is_fork) {
        if (is_main_branch(guide, angle, junction))
            return straight_on;
        return rival_angle <= DEAD_AHEAD && angle > SNAV_STRAIGHT_ON &&
                       !(from->flags & SNAV_FAST_ROAD)
                   ? turn_by_angle(turn)
                   : (uint32_t)SNAV_KEEP_LEFT + to_the_right;
    }
    if (!has_choice && angle <= GENTLE_BEND && from->flags & ~onto->flags & SNAV_ROAD_RAMP)
        return SNAV_MERGE;
    if (angle <= SNAV_STRAIGHT_ON)
        return straight_on;
    bool stays = is_same_street(from, onto);
    if (!has_choice && !straight_on && (angle <= SLIGHT_TURN || (stays && onto->name)))
        return SNAV_NONE;
    if (stays && angle <= GENTLE_BEND && angle + CLEAR_MARGIN <= junction->straightest)
        return SNAV_NONE;
    return turn_by_angle(turn);
}

static uint32_t at_vertex(snav *engine, snav_point *point) {
    snav_guide *guide = &engine->guide;
    const snav_street *from = &guide->from;
    const snav_street *onto = &guide->onto;
    if (onto->flags & SNAV_ROAD_FERRY)
        return from->flags & SNAV_ROAD_FERRY && from->name == onto->name ? SNAV_NONE
                                                                         : SNAV_BOARD_FERRY;
    if (from->flags & SNAV_ROAD_FERRY)
        return SNAV_LEAVE_FERRY;
    if (onto->flags & SNAV_ROAD_ROUNDABOUT) {
        if (guide->inner_hops || from->flags & SNAV_ROAD_ROUNDABOUT)
            return SNAV_NONE;
        point->exit = (uint8_t)snav_look_round(engine);
        return SNAV_ROUNDABOUT;
    }

    if (snav_goes_straight_on(guide))
        return SNAV_NONE;

    int32_t turn = snav_turn(from->bearing, onto->bearing);
    uint32_t angle = snav_magnitude(turn);
    /* Going straight on, only a road of the route's own level or above could mislead. */
    uint32_t least_level = angle <= CLEAR_MARGIN;
    if (least_level && !((from->flags | onto->flags) & SNAV_FAST_ROAD) &&
        onto->level >= from->level)
        least_level = onto->level;
    snav_junction junction;
    snav_look_around(engine, turn, least_level, &junction);
    if (angle >= ABOUT_TURN &&
        (junction.turns_back ||
         (junction.arms && (guide->inner_hops || is_same_street(from, onto)))))
        return SNAV_U_TURN;
    return at_junction(guide, turn, &junction);
}

static uint16_t bearing_into(const snav *engine, const snav_position *vertex) {
    const snav_guide *guide = &engine->guide;
    if (snav_same_position(vertex, &guide->far))
        return guide->onto.bearing;
    uint32_t back = snav_sight_bearing(engine, vertex, &guide->near, guide->far);
    return (uint16_t)(back < 180 ? back + 180 : back - 180);
}

/* The cursor has come to a vertex, and has the hop that leaves it. */
static uint32_t pass_vertex(snav *engine, snav_point *point) {
    snav_guide *guide = &engine->guide;
    if (guide->inner_hops) {
        guide->inner_hops--;
    } else {
        uint16_t bearing = guide->from.bearing;
        /* After a short step straight on, the bearing from before it is the surer one. */
        uint32_t behind = snav_roughly_apart(engine, &point->position, &guide->far);
        if (behind >= CROSSING_EXTENT / 2 || !snav_goes_straight_on(guide))
            bearing = bearing_into(engine, &point->position);
        guide->from = guide->onto;
        guide->from.bearing = bearing;
        if (guide->from.name)
            guide->name = guide->from.name;
        guide->announced = snav_look_ahead(engine, CROSSING_EXTENT) < LEAST_ROAD &&
                           !(guide->onto.flags & (SNAV_ROAD_ROUNDABOUT | SNAV_ROAD_FERRY));
    }
    return guide->announced ? SNAV_NONE : at_vertex(engine, point);
}

/* Keeps the piece on which the end of the hop comes into sight, for the bearing there. */
static void leave_trail(snav *engine, bool begins_hop) {
    snav_guide *guide = &engine->guide;
    const snav_cursor *cursor = &engine->cursor;
    if (begins_hop) {
        guide->tail = cursor->hop.from;
        guide->weight = cursor->hop.weight;
    }
    if (begins_hop ||
        snav_roughly_apart(engine, &cursor->at, &cursor->hop.road.end) >= SNAV_SIGHT) {
        guide->far = cursor->at;
        guide->near = cursor->hop.road.end;
    } else if (snav_same_position(&guide->far, &guide->last)) {
        guide->near = cursor->at;
    }
    guide->last = cursor->at;
}

bool snav_guide_next(snav *engine, snav_point *point) {
    snav_guide *guide = &engine->guide;
    bool departs = !engine->cursor.started;
    if (!snav_cursor_next(engine, &engine->cursor, point))
        return false;
    if (departs) {
        memset(guide, 0, sizeof *guide);
        guide->cosine = snav_cosine(point->position.lat);
    }
    uint32_t manoeuvre = SNAV_NONE;
    if (engine->cursor.arrived) {
        manoeuvre = engine->request.flags & SNAV_TO_VIA ? SNAV_VIA : SNAV_ARRIVE;
    } else if (departs) {
        snav_look_ahead(engine, LEAST_ROAD);
        manoeuvre = SNAV_DEPART;
    } else if (point->is_vertex) {
        manoeuvre = pass_vertex(engine, point);
    }
    if (manoeuvre) {
        const snav_street *onto = &guide->onto;
        point->manoeuvre = (uint8_t)manoeuvre;
        point->name = onto->name;
        if (!onto->name && manoeuvre > SNAV_VIA && (onto->flags & SNAV_ROAD_RAMP || point->exit))
            point->name = snav_look_for_name(engine);
        if (point->name)
            guide->name = point->name;
        point->bearing = onto->bearing;
        guide->announced = true;
    }
    leave_trail(engine, departs || point->is_vertex);
    return !engine->fault;
}
