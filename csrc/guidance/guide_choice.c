#include "guide_choice.h"

#include <string.h>

#include "../image/signs.h"
#include "guide_sight.h"
#include "ring_notes.h"
#include "turn_angles.h"

/* Turns, in degrees from straight on. */
#define DEAD_AHEAD 12
#define GENTLE_BEND 65
#define SQUARE_TURN 90
#define NO_TURN 360

/* By how much the route must be straighter than another road, for it to need no word: in general;
 * than a lesser road; and than a ramp, which has markings of its own. */
#define CLEAR_MARGIN 20
#define LESSER_MARGIN 10
#define RAMP_MARGIN 3

#define BOTH_SIDES 3u
#define LEAST_PIECE (3 * SNAV_UNITS_PER_METRE)

/* The roads at a vertex that the route does not use. Turns are from guide.from's bearing. */
typedef struct snav_junction {
    int32_t turn;       /* the route's */
    int32_t rival_turn; /* onto the open road that is nearest to that, or NO_TURN */
    uint32_t arms;      /* those that matter; at a turn, also those that may not be entered */
    uint32_t exits[2];  /* the open ones to the left of the route, and to the right */
    uint32_t forks;     /* a bit for each of those sides that may have one ahead */
    bool misleads;      /* whether one who is told nothing might take any */
} snav_junction;

static bool is_same_street(const snav_street *a, const snav_street *b) {
    return a->name == b->name && !((a->flags ^ b->flags) & SNAV_ROAD_RAMP) &&
           (a->name || (a->flags == b->flags && a->rank == b->rank));
}

static bool is_exit_ramp(const snav_guide *guide, const snav_street *arm) {
    return arm->flags & ~(guide->from.flags | guide->onto.flags) & SNAV_ROAD_RAMP;
}

/* Travellers go by what is straight on, by the street's name or by its size. The route's way is
 * obvious only if all three agree. */
static bool may_mislead(const snav_guide *guide, uint32_t angle, const snav_street *arm,
                        uint32_t arm_angle) {
    const snav_street *from = &guide->from;
    const snav_street *onto = &guide->onto;
    bool stays = is_same_street(from, onto);
    bool keeps_name = stays && onto->name;
    bool is_ahead = arm_angle <= SNAV_SLIGHT_TURN;
    if (is_exit_ramp(guide, arm))
        return arm_angle < angle + RAMP_MARGIN;
    if (arm_angle < angle + (keeps_name && arm->rank > onto->rank ? LESSER_MARGIN : CLEAR_MARGIN))
        return true;
    if (from->flags & arm->flags & SNAV_ROAD_ROUNDABOUT)
        return true;
    bool shrinks = from->rank < onto->rank;
    if ((shrinks && arm->rank <= from->rank) ||
        onto->flags & ~(from->flags | arm->flags) & SNAV_ROAD_MINOR ||
        ((shrinks || !stays) && is_same_street(from, arm)))
        return arm_angle < SNAV_ABOUT_TURN;
    if (onto->flags & ~from->flags & SNAV_ROAD_RAMP)
        return arm_angle <= SQUARE_TURN;
    if (onto->flags & SNAV_ROAD_RAMP || onto->flags & arm->flags & SNAV_ROAD_MOTORWAY)
        return is_ahead;
    return is_ahead && (keeps_name ? arm->name == onto->name : arm->rank < onto->rank);
}

SNAV_OUTLINE static void survey_junction(snav *engine, uint32_t leads, snav_junction *junction) {
    const snav_guide *guide = &engine->guide;
    const snav_street *from = &guide->from;
    const snav_street *onto = &guide->onto;
    memset(junction, 0, sizeof *junction);
    int32_t own = junction->turn = snav_turn(from->bearing, onto->bearing);
    uint32_t angle = snav_magnitude(own);
    junction->rival_turn = NO_TURN;
    /* A driveway is a choice to one who is on another. It can also pass for the way on, unless a
     * name says otherwise. */
    bool on_minor = (from->flags | onto->flags) & SNAV_ROAD_MINOR;
    snav_survey survey;
    survey.with_minor = on_minor || !onto->name || onto->name != from->name;
    survey.with_closed = angle > SNAV_STRAIGHT_ON || from->flags & ~onto->flags & SNAV_ROAD_RAMP;
    /* Where the road bends just before the junction, travellers differ on what is straight on. */
    uint32_t facing = from->bearing;
    if (leads != SNAV_INSIDE_CROSSING &&
        snav_roughly_apart(engine, &guide->last, &engine->cursor.at) >= LEAST_PIECE)
        facing = snav_bearing(&guide->last, &engine->cursor.at);
    uint32_t facing_angle = snav_angle(facing, onto->bearing);
    uint32_t nearest = NO_TURN;
    snav_survey_begin(engine, &survey);
    while (snav_survey_next(engine, &survey)) {
        int32_t turn = survey.is_open ? snav_turn(from->bearing, survey.arm.bearing) : NO_TURN;
        if (survey.arm.flags & SNAV_ROAD_MINOR && !on_minor &&
            snav_magnitude(turn) >= angle + LESSER_MARGIN)
            continue;
        junction->arms++;
        if (!survey.is_open)
            continue;
        junction->exits[turn > own]++;
        junction->forks |= (uint32_t)(snav_magnitude(turn) <= SNAV_SLIGHT_TURN) << (turn > own);
        junction->forks |= survey.is_unclear ? BOTH_SIDES : 0;
        uint32_t margin = is_exit_ramp(guide, &survey.arm) ? RAMP_MARGIN : LESSER_MARGIN;
        junction->misleads |= may_mislead(guide, angle, &survey.arm, snav_magnitude(turn)) ||
                              snav_angle(facing, survey.arm.bearing) < facing_angle + margin ||
                              (survey.is_unclear && angle > SNAV_STRAIGHT_ON);
        if (snav_magnitude(turn - own) < nearest) {
            nearest = snav_magnitude(turn - own);
            junction->rival_turn = turn;
        }
    }
}

/* If two roads would get the same word, the gentler turn becomes slight or the other sharp. */
static uint32_t distinct_turn(int32_t turn, int32_t rival_turn) {
    uint32_t manoeuvre = snav_turn_by_angle(turn);
    uint32_t angle = snav_magnitude(turn);
    if (rival_turn == NO_TURN || manoeuvre != snav_turn_by_angle(rival_turn))
        return manoeuvre;
    uint32_t rival_angle = snav_magnitude(rival_turn);
    if (angle <= SNAV_SLIGHT_TURN)
        return manoeuvre;
    if (angle > SNAV_PLAIN_TURN)
        return manoeuvre - (angle < rival_angle);
    if (angle + rival_angle < 2 * SQUARE_TURN)
        return manoeuvre - (angle < rival_angle);
    return manoeuvre + (angle > rival_angle);
}

static uint32_t at_junction(const snav_guide *guide, const snav_junction *junction) {
    const snav_street *from = &guide->from;
    const snav_street *onto = &guide->onto;
    int32_t turn = junction->turn;
    uint32_t angle = snav_magnitude(turn);
    uint32_t rival_angle = snav_magnitude(junction->rival_turn);
    bool has_choice = junction->rival_turn != NO_TURN;
    bool is_fork = angle <= SNAV_SLIGHT_TURN && rival_angle <= SNAV_SLIGHT_TURN;
    bool to_the_right = turn > junction->rival_turn;
    bool is_new_name = onto->name && onto->name != guide->name;

    if (has_choice && onto->flags & ~from->flags & SNAV_ROAD_RAMP && angle <= SNAV_PLAIN_TURN &&
        (is_fork || angle > SNAV_STRAIGHT_ON))
        return SNAV_RAMP_LEFT + (is_fork ? to_the_right : turn > 0);
    if (is_fork && junction->misleads) {
        bool is_side_road = rival_angle <= DEAD_AHEAD && angle > SNAV_STRAIGHT_ON &&
                            !(from->flags & SNAV_FAST_ROAD);
        if (!is_side_road && junction->forks != BOTH_SIDES)
            return (uint32_t)SNAV_KEEP_LEFT + to_the_right;
    }
    if (!has_choice && angle <= GENTLE_BEND && from->flags & ~onto->flags & SNAV_ROAD_RAMP)
        return SNAV_MERGE;
    /* A new name alone is worth a word only where there is a choice, and a sign to show it. */
    bool is_news = is_new_name && has_choice && onto->rank < SNAV_CLASS_TRACK;
    if (angle <= SNAV_STRAIGHT_ON)
        return is_news || junction->misleads ? SNAV_STRAIGHT : SNAV_NONE;
    bool stays = is_same_street(from, onto);
    if (!has_choice && !is_new_name && (angle <= SNAV_SLIGHT_TURN || (stays && onto->name)))
        return SNAV_NONE;
    if (stays && angle <= GENTLE_BEND && !junction->misleads)
        return SNAV_NONE;
    return distinct_turn(turn, junction->rival_turn);
}

/* Returns 0 for an exit that nobody counts, such as a driveway. */
static uint32_t mini_exit(snav *engine, const snav_junction *junction, uint32_t circling,
                          bool turns_back) {
    const snav_guide *guide = &engine->guide;
    uint32_t back = guide->from.bearing + (guide->from.bearing < 180 ? 180u : 0u - 180);
    uint32_t exit = snav_mini_exit(engine, engine->cursor.hop.from, back, guide->onto.bearing);
    if (exit != SNAV_NO_NOTE)
        return exit;
    /* Those who circle anticlockwise pass the exits to the right of theirs. */
    return 1 + (turns_back ? junction->exits[0] + junction->exits[1]
                           : junction->exits[circling == SNAV_CIRCLES_ANTICLOCKWISE]);
}

uint32_t snav_choose(snav *engine, uint32_t leads, uint32_t circling, uint8_t *exit) {
    const snav_guide *guide = &engine->guide;
    snav_junction junction;
    survey_junction(engine, leads, &junction);
    /* After a step back, the turn is to the road beyond, so it may be well short of 180 degrees. */
    bool turns_back = snav_magnitude(junction.turn) > SNAV_PLAIN_TURN && snav_turns_back(engine);
    if (circling) {
        *exit = (uint8_t)mini_exit(engine, &junction, circling, turns_back);
        if (*exit)
            return SNAV_ROUNDABOUT;
    }
    if (turns_back ||
        (junction.arms && (guide->inner_hops || is_same_street(&guide->from, &guide->onto)) &&
         snav_is_u_turn(engine)))
        return SNAV_U_TURN;
    if (!junction.arms || (leads == SNAV_ONTO_STUB && !junction.misleads &&
                           snav_magnitude(junction.turn) <= SNAV_SLIGHT_TURN))
        return SNAV_NONE;
    return at_junction(guide, &junction);
}
