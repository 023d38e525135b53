#include "follow_match.h"

#include "../engine/geometry.h"

/* Noise moves a fix back along the route too, most plainly when standing still. */
#define LOOK_BACK SNAV_METRES(35)
#define LONGEST_LOOK_BACK SNAV_METRES(200)
#define LANDMARK_SPACING SNAV_METRES(80)
/* Each degree by which headings differ, beyond the first few, counts as a metre. */
#define FREE_DEGREES 12u
#define MOST_DEGREES 30u

uint32_t snav_decimetres(const snav_position *a, const snav_position *b) {
    return (uint32_t)(snav_multiply(snav_distance(a, b), SNAV_DECIMETRES_PER_UNIT) >> 16);
}

void snav_place_between(const snav_place *a, const snav_place *b, uint32_t fraction,
                        snav_place *place) {
    place->distance = a->distance + snav_portion(b->distance - a->distance, fraction);
    place->duration = a->duration + snav_portion(b->duration - a->duration, fraction);
    place->ascent = a->ascent + snav_portion(b->ascent - a->ascent, fraction);
}

void snav_match_start_at(snav_matcher *matcher, const snav_place *place) {
    matcher->place = *place;
    matcher->landmark = matcher->matched_fix = place->position;
    matcher->furthest = place->distance;
    matcher->landmark_floor = matcher->floor = snav_excess(place->distance, LOOK_BACK);
}

/* What tells the passes of a route over one spot apart: how far each is from the furthest place
 * yet. Fixes that have fallen back from there may really have gone on, round a hairpin. */
static uint32_t leap_cost(const snav_matcher *matcher, uint32_t distance) {
    uint32_t last = matcher->furthest;
    if (distance < last)
        return (last - distance) >> 2;
    uint32_t beyond = snav_excess(distance - last, matcher->moved + last - matcher->place.distance);
    if (matcher->anywhere)
        return beyond >> 10;
    /* The slight charge within `moved` makes the earlier of two equal places win. */
    return (beyond >> 2) + ((distance - last - beyond) >> 5);
}

static uint32_t heading_misfit(const snav_fix *fix, const snav_place *a, const snav_place *b) {
    if (!fix->has_heading)
        return 0;
    uint32_t degrees = MOST_DEGREES;
    if (!snav_same_position(&a->position, &b->position)) {
        int32_t turn = snav_turn(fix->heading, snav_bearing(&a->position, &b->position));
        degrees = snav_excess(snav_magnitude(turn), FREE_DEGREES);
    }
    return SNAV_METRES(degrees < MOST_DEGREES ? degrees : MOST_DEGREES);
}

static void try_piece(snav_matcher *matcher, const snav_place *a, const snav_place *b) {
    const snav_position *fix = &matcher->fix.position;
    uint32_t length = b->distance - a->distance;
    snav_place place;
    place.position = snav_project(fix, &a->position, &b->position, matcher->cosine);
    uint32_t misfit = snav_decimetres(fix, &place.position);
    bool has_shapes = matcher->has_shapes;
    if (has_shapes && misfit >= matcher->cost)
        return;
    const snav_position *between = has_shapes ? &place.position : fix;
    uint32_t before = snav_decimetres(&a->position, between);
    uint32_t both = before + snav_decimetres(between, &b->position);
    snav_place_between(a, b, snav_fraction(before, both), &place);
    /* A road whose shape is unknown may pass wherever its length allows. */
    if (!has_shapes && snav_excess(both, length) < misfit)
        misfit = snav_excess(both, length);
    snav_vector off = {(int32_t)misfit,
                       (int32_t)(snav_excess(matcher->floor, place.distance) & SNAV_MAX_COST)};
    misfit = snav_length(off) + (has_shapes ? heading_misfit(&matcher->fix, a, b) : 0);
    uint32_t cost = misfit + leap_cost(matcher, place.distance);
    if (cost < matcher->cost) {
        matcher->cost = cost;
        matcher->misfit = misfit;
        matcher->best = place;
    }
}

void snav_match_begin(snav_matcher *matcher, const snav_place *first, bool anywhere) {
    matcher->moved = snav_decimetres(&matcher->matched_fix, &matcher->fix.position);
    matcher->cosine = snav_cosine(matcher->fix.position.lat);
    matcher->anywhere = anywhere;
    matcher->cost = SNAV_NOWHERE;
    try_piece(matcher, first, first);
}

bool snav_match_piece(snav_matcher *matcher, const snav_place *a, const snav_place *b) {
    try_piece(matcher, a, b);
    return b->distance < matcher->furthest || leap_cost(matcher, b->distance) < matcher->cost;
}

void snav_match_accept(snav_matcher *matcher) {
    /* The floor rises little faster than the traveller gets away from a landmark, so that a wrong
     * leap can be undone, however long the fixes jitter on one spot. */
    uint32_t away = snav_decimetres(&matcher->landmark, &matcher->fix.position);
    uint32_t most = matcher->landmark_floor + away + (away >> 3);
    uint32_t least = snav_excess(matcher->best.distance, LONGEST_LOOK_BACK);
    uint32_t floor = snav_excess(matcher->best.distance, LOOK_BACK);
    if (floor > most && !matcher->anywhere)
        floor = most > least ? most : least;
    if (floor > matcher->floor)
        matcher->floor = floor;
    if (away >= LANDMARK_SPACING) {
        matcher->landmark = matcher->fix.position;
        matcher->landmark_floor = matcher->floor;
    }
    if (matcher->best.distance > matcher->furthest)
        matcher->furthest = matcher->best.distance;
    matcher->place = matcher->best;
    matcher->matched_fix = matcher->fix.position;
}
