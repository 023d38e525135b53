/* Following a route: its pieces and manoeuvres for the tracker, and a new route once the traveller
 * has left it. */
#include "follow.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/pager.h"
#include "../route/cursor.h"
#include "guide.h"

void snav_reroute(snav *engine, const snav_fix *fix, uint32_t pace) {
    snav_following following = engine->following;
    snav_request request = engine->request;
    request.from = fix->position;
    request.flags &= ~(uint32_t)(SNAV_FROM_VERTEX | SNAV_FROM_FIX | SNAV_HEADING);
    if (snav_trail_heading(following.trail, fix, &request.heading))
        request.flags |= SNAV_HEADING;
    snav_route(engine, &request);
    following.stage = SNAV_UNPREPARED;
    following.pace = (uint16_t)pace;
    following.unread = following.unread ? following.unread : 1;
    following.starts_at_fix = true;
    engine->following = following;
}

int snav_feed(snav *engine, const snav_fix *fix) {
    snav_following *following = &engine->following;
    if (engine->fault == SNAV_CANCELLED)
        return SNAV_CANCELLED;
    if (engine->phase == SNAV_IDLE || engine->fault == SNAV_BAD_CALL || !snav_is_fix(fix))
        return SNAV_BAD_CALL;
    snav_trail_extend(following->trail, &fix->position, !following->has_fix);
    following->fix = *fix;
    following->has_fix = true;
    if (following->unread < UINT8_MAX)
        following->unread++;
    if (engine->fault || engine->phase == SNAV_AWAITING_FIX)
        snav_reroute(engine, &following->fix, 0);
    return SNAV_OK;
}

/* Moves the probe to the route's next point. Returns false after the last, or on a fault. */
static bool probe_next(snav *engine, snav_follower *follower) {
    snav_point point;
    if (!snav_cursor_next(engine, &follower->probe, &point))
        return false;
    follower->probe_place.position = point.position;
    follower->probe_place.distance = point.distance_dm;
    follower->probe_place.duration = point.duration_ds;
    follower->probe_place.ascent = follower->probe.slope.ascent;
    return true;
}

static uint32_t prepare_follower(snav *engine) {
    engine->regions[SNAV_FOLLOWER_REGION].used = 0;
    if (!snav_append(engine, SNAV_FOLLOWER_REGION, SNAV_FOLLOWER_BYTES))
        return SNAV_UNPREPARED;
    snav_follower *follower = snav_follower_of(engine);
    snav_tracker *tracker = &follower->tracker;
    memset(follower, 0, sizeof *follower);
    probe_next(engine, follower);
    follower->base = follower->probe;
    follower->base_place = follower->probe_place;
    snav_track_begin(tracker, &follower->base_place);
    tracker->matcher.has_shapes = engine->image_flags & SNAV_HAS_SHAPES;
    const snav_position *origin = &follower->base_place.position;
    if (engine->following.starts_at_fix) {
        tracker->leeway = snav_decimetres(&engine->request.from, origin);
        origin = engine->following.pace ? &engine->request.from : NULL;
    }
    snav_trust_begin(&tracker->trust, origin, engine->following.pace);
    engine->following.routes++;
    return SNAV_MEASURING;
}

static uint32_t begin_match(snav_follower *follower, bool anywhere) {
    follower->probe = follower->base;
    follower->probe_place = follower->base_place;
    snav_match_begin(&follower->tracker.matcher, &follower->base_place, anywhere);
    return SNAV_MATCHING;
}

/* Tries one more piece of the route. Returns false once no later one can be better. */
static bool match_next_piece(snav *engine, snav_follower *follower) {
    snav_matcher *matcher = &follower->tracker.matcher;
    const snav_place from = follower->probe_place;
    const snav_place *to = &follower->probe_place;
    if (!probe_next(engine, follower))
        return false;
    if (to->distance < matcher->floor) {
        follower->base = follower->probe;
        follower->base_place = *to;
    }
    return snav_match_piece(matcher, &from, to);
}

/* Acts on the best match of a fix. Returns the next stage. */
SNAV_OUTLINE static uint32_t judge_fix(snav *engine, snav_follower *follower) {
    snav_tracker *tracker = &follower->tracker;
    if (tracker->matcher.anywhere && tracker->matcher.misfit > SNAV_DOUBTFUL) {
        snav_fix fix = tracker->matcher.fix;
        snav_reroute(engine, &fix, tracker->trust.pace);
        return SNAV_UNPREPARED;
    }
    /* After a gap or a short cut the fix may lie on the route, only much further on. */
    return snav_track_judge(tracker) ? SNAV_GUIDING : begin_match(follower, true);
}

static void swap_bytes(void *one, void *other, uint32_t size) {
    for (uint8_t *a = one, *b = other; size--; a++, b++) {
        uint8_t byte = *a;
        *a = *b;
        *b = byte;
    }
}

/* Guidance works on the engine's own cursor, which the caller may be reading the route with. */
static void swap_cursors(snav *engine, snav_follower *follower) {
    swap_bytes(&engine->cursor, &follower->cursor, sizeof follower->cursor);
    swap_bytes(&engine->guide, &follower->guide, sizeof follower->guide);
}

/* Moves one point towards the next manoeuvre and the one after. Returns false if it has both. */
static bool seek_manoeuvre(snav *engine, snav_follower *follower) {
    snav_tracker *tracker = &follower->tracker;
    if (tracker->has_lost_manoeuvres)
        snav_cursor_rewind(&follower->cursor);
    tracker->has_lost_manoeuvres = false;
    if (!snav_track_lacks_manoeuvre(tracker))
        return false;
    /* A roundabout lasts for as long as guidance keeps silent about its ring. */
    bool is_on_ring = tracker->next.exit && follower->guide.announced &&
                      follower->cursor.style.flags & SNAV_ROAD_ROUNDABOUT;
    snav_point *then = &tracker->then;
    swap_cursors(engine, follower);
    snav_guide_next(engine, then);
    swap_cursors(engine, follower);
    uint32_t span = then->distance_dm - tracker->next.distance_dm;
    if (is_on_ring)
        tracker->next_ring.span = span < UINT16_MAX ? (uint16_t)span : UINT16_MAX;
    tracker->then_ring.turn =
        (int16_t)(then->exit ? snav_turn(follower->guide.from.bearing, then->bearing) : 0);
    return true;
}

static uint32_t advance_follower(snav *engine) {
    snav_following *following = &engine->following;
    if (following->stage == SNAV_UNPREPARED)
        return prepare_follower(engine);
    snav_follower *follower = snav_follower_of(engine);
    snav_tracker *tracker = &follower->tracker;
    uint32_t skipped = following->unread - 1u;
    switch (following->stage) {
    case SNAV_MEASURING:
        tracker->end = follower->probe_place;
        return probe_next(engine, follower) ? SNAV_MEASURING : SNAV_WAITING;
    case SNAV_WAITING:
        following->unread = 0;
        if (tracker->state == SNAV_ARRIVED)
            return SNAV_WAITING;
        snav_track_fix(tracker, &following->fix, skipped, following->trail);
        return begin_match(follower, false);
    case SNAV_MATCHING:
        return match_next_piece(engine, follower) || engine->fault ? SNAV_MATCHING
                                                                   : judge_fix(engine, follower);
    default:
        return seek_manoeuvre(engine, follower) ? SNAV_GUIDING : SNAV_WAITING;
    }
}

int snav_follow(snav *engine, uint32_t work, snav_progress *progress) {
    snav_following *following = &engine->following;
    if (engine->phase == SNAV_IDLE || !following->has_fix)
        return engine->fault ? engine->fault : SNAV_BAD_CALL;
    while (!engine->fault && (following->stage != SNAV_WAITING || following->unread)) {
        if (!work--)
            return SNAV_BUSY;
        if (engine->phase != SNAV_FOUND)
            snav_step(engine, 1);
        else
            following->stage = (uint8_t)advance_follower(engine);
    }
    if (engine->fault)
        return engine->fault;
    snav_track_report(&snav_follower_of(engine)->tracker, progress);
    progress->reroutes = (uint16_t)(following->routes - 1);
    return SNAV_OK;
}
