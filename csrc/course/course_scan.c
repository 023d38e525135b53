#include "course_scan.h"

#include "../engine/geometry.h"

/* Any fix that is farther from the course is plainly off it. */
#define TRACKING_REACH SNAV_METRES(150)
#define EXPECTED_BEYOND SNAV_METRES(300)
/* By how much the direction of travel may differ from the course's, where the traveller is
 * expected and elsewhere. One who only crosses a later stretch has not joined it. */
#define LOOSELY_ALONG 100u
#define CLOSELY_ALONG 45u
/* A loop's last stretch is closed to one who has begun, until they have been half way round. For
 * one who has not, it is the way to the start, and longer: 5/16 of the loop, within limits. */
#define CLOSED_STRETCH SNAV_METRES(300)
#define LEAST_APPROACH SNAV_METRES(500)
#define MOST_APPROACH SNAV_METRES(3000)
/* The way back leads this far past the nearest place, so that it meets the course going forward. */
#define LEAST_LEAD SNAV_METRES(150)
#define MOST_LEAD SNAV_METRES(500)

static const snav_position *fix_of(const snav_ride *ride) {
    return &ride->tracker.matcher.fix.position;
}

void snav_scan_begin(snav_ride *ride, uint32_t stage) {
    ride->stage = (uint8_t)stage;
    ride->block = stage == SNAV_RIDE_TRACKING ? ride->base_block : 0;
    ride->cost = SNAV_NOWHERE;
    if (stage == SNAV_RIDE_LEADING) {
        uint32_t lead = snav_decimetres(fix_of(ride), &ride->best.position);
        lead = lead < LEAST_LEAD ? LEAST_LEAD : lead < MOST_LEAD ? lead : MOST_LEAD;
        /* One who is yet to begin leaves out as little as may be, and nothing near the start. */
        if (ride->has_joined)
            ride->best.distance += lead;
        else if (ride->best.distance > EXPECTED_BEYOND)
            ride->best.distance += LEAST_LEAD;
        else
            ride->best.distance = ride->best_block = 0;
        ride->block = ride->best_block;
    }
}

bool snav_is_expected(const snav_ride *ride, uint32_t distance) {
    return distance + SNAV_WELL_PAST >= ride->anchor.distance &&
           distance <= ride->tracker.shown.distance + EXPECTED_BEYOND;
}

bool snav_is_last_stretch(const snav_ride *ride, uint32_t distance, uint32_t gap) {
    const snav_course_header *header = &ride->file.header;
    uint32_t left = snav_excess(header->distance, distance);
    uint32_t half = header->distance >> 1, quarter = half >> 1;
    bool is_last = snav_has_begun(ride)
                       ? left < CLOSED_STRETCH && left < quarter
                       : left < half && left < MOST_APPROACH &&
                             (left < LEAST_APPROACH || left < quarter + (quarter >> 2));
    uint32_t apart = is_last && ride->anchor.distance < half
                         ? snav_decimetres(&header->start, &header->end)
                         : SNAV_NOWHERE;
    return apart < gap && apart < half;
}

/* What it costs to leave out the course from the anchor to a place: a quarter of that length, so a
 * stretch that only passes near is not taken. One who has ridden none of it minds less. */
static uint32_t skipping_cost(const snav_ride *ride, uint32_t distance) {
    return snav_excess(distance, ride->anchor.distance) >> (ride->has_joined ? 2 : 4);
}

static uint32_t joining_reach(const snav_ride *ride) {
    return ride->was_on || !ride->has_joined ? SNAV_DOUBTFUL : SNAV_REJOINED;
}

static bool goes_along(const snav_ride *ride, const snav_place *a, const snav_place *b,
                       uint32_t distance) {
    bool is_likely =
        snav_is_expected(ride, distance) || (ride->was_on && distance > ride->anchor.distance);
    int32_t turn = snav_turn(ride->direction, snav_bearing(&a->position, &b->position));
    return !ride->has_direction ||
           (snav_magnitude(turn) <= (is_likely ? LOOSELY_ALONG : CLOSELY_ALONG) &&
            !snav_same_position(&a->position, &b->position));
}

/* Of the passes over one spot, the first one ahead is joined, and else the last one behind. An
 * approach counts by how far it is from the start, so it beats the end of the first lap. */
static uint32_t joining_cost(const snav_ride *ride, uint32_t distance, bool is_approach) {
    uint32_t anchor = ride->anchor.distance;
    if (is_approach)
        return (ride->file.header.distance - distance + SNAV_WELL_PAST) >> 4;
    return distance >= anchor ? (distance - anchor) >> 4 : (anchor - distance) >> 2;
}

SNAV_OUTLINE static void weigh_piece(snav_ride *ride, const snav_place *a, const snav_place *b) {
    const snav_position *fix = fix_of(ride);
    snav_place place;
    place.position = snav_project(fix, &a->position, &b->position, snav_cosine(fix->lat));
    uint32_t cost = snav_decimetres(fix, &place.position);
    bool is_joining = ride->stage == SNAV_RIDE_JOINING;
    if (is_joining ? cost > joining_reach(ride) : b->distance < ride->anchor.distance)
        return;
    uint32_t before = snav_decimetres(&a->position, &place.position);
    snav_place_between(a, b, snav_fraction(before, snav_decimetres(&a->position, &b->position)),
                       &place);
    if (!is_joining && place.distance < ride->anchor.distance) {
        place = ride->anchor;
        cost = snav_decimetres(fix, &place.position);
    }
    if (is_joining && place.distance - ride->closed_from < ride->closed_for)
        return;
    bool is_last = snav_is_last_stretch(ride, place.distance, SNAV_LOOP_GAP);
    if (is_last && snav_has_begun(ride))
        return;
    /* A way back may well run along a later stretch. Doing as told skips nothing. */
    if (is_joining && ride->is_returning && ride->keeps_to_way &&
        place.distance > ride->tracker.shown.distance + SNAV_WELL_PAST)
        return;
    cost += is_joining || is_last ? joining_cost(ride, place.distance, is_last)
                                  : skipping_cost(ride, place.distance);
    if (cost < ride->cost && (!is_joining || goes_along(ride, a, b, place.distance))) {
        ride->cost = cost;
        ride->best = place;
        ride->best_block = ride->block;
    }
}

static int32_t part_of_step(int32_t step, uint32_t fraction) {
    int32_t part = (int32_t)snav_portion(snav_magnitude(step), fraction);
    return step < 0 ? -part : part;
}

/* Returns false once `best` is the place at its distance, or the course's end. */
static bool lead_along(snav_ride *ride, const snav_place *a, const snav_line *line) {
    const snav_place *b = &line->place;
    snav_place *best = &ride->best;
    if (b->distance < best->distance && b->distance < ride->file.header.distance)
        return true;
    uint32_t fraction =
        snav_fraction(snav_excess(best->distance, a->distance), b->distance - a->distance);
    snav_place_between(a, b, fraction, best);
    int32_t east = part_of_step(snav_wrap(b->position.lon - a->position.lon), fraction);
    best->position.lat =
        a->position.lat + part_of_step(b->position.lat - a->position.lat, fraction);
    best->position.lon = snav_wrap(a->position.lon + east);
    ride->best_bearing = (uint16_t)snav_bearing(&a->position, &b->position);
    ride->best_is_drawn = line->is_drawn;
    ride->best_block = ride->block;
    ride->cost = 0;
    return false;
}

/* How near to the fix a block must come, if it starts at `distance`, to be worth scanning. */
static uint32_t scanning_reach(const snav_ride *ride, uint32_t distance) {
    if (ride->stage == SNAV_RIDE_TRACKING)
        return TRACKING_REACH;
    if (ride->stage == SNAV_RIDE_JOINING)
        return joining_reach(ride);
    if (ride->stage >= SNAV_RIDE_LEADING)
        return SNAV_NOWHERE;
    uint32_t most = snav_decimetres(fix_of(ride), &ride->anchor.position) + SNAV_METRES(1);
    return snav_excess(ride->cost < most ? ride->cost : most,
                       snav_has_begun(ride) ? skipping_cost(ride, distance) : 0);
}

/* Returns false once no later piece can be better. */
static bool track_from(snav_ride *ride, const snav_place *first) {
    snav_matcher *matcher = &ride->tracker.matcher;
    if (ride->block == ride->base_block)
        snav_match_begin(matcher, first, false);
    else if (first->distance < matcher->floor)
        ride->base_block = ride->block;
    return snav_match_piece(matcher, first, first);
}

int snav_scan_step(snav_ride *ride) {
    snav_line line;
    if (ride->block >= ride->file.header.line_blocks)
        return SNAV_OK;
    int status = snav_line_open(&ride->file, ride->block, &line);
    if (status)
        return status;
    bool goes_on = ride->stage != SNAV_RIDE_TRACKING || track_from(ride, &line.place);
    uint32_t away = snav_decimetres(fix_of(ride), &line.place.position);
    uint32_t skipped = snav_line_blocks_within(
        &ride->file, snav_excess(away, scanning_reach(ride, line.place.distance)));
    while (goes_on && !skipped) {
        const snav_place from = line.place;
        status = snav_line_next(&ride->file, ride->block, &line);
        if (status < 0)
            return status;
        if (status == SNAV_END)
            break;
        if (ride->stage == SNAV_RIDE_TRACKING)
            goes_on = snav_match_piece(&ride->tracker.matcher, &from, &line.place);
        else if (ride->stage >= SNAV_RIDE_LEADING)
            goes_on = lead_along(ride, &from, &line);
        else
            weigh_piece(ride, &from, &line.place);
    }
    ride->block += skipped ? skipped : 1;
    return goes_on ? SNAV_BUSY : SNAV_OK;
}
