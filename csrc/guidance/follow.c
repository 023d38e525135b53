/* Following: what each fix means for the route, and a new route once the traveller has left it. */
#include "follow.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/pager.h"
#include "../route/cursor.h"
#include "../route/slope.h"
#include "guide.h"

/* A fix that misfits by more than DOUBTFUL is a stray. The route is given up after STRAYS in a row,
 * if the last two misfit by ASTRAY on average: four times the error of a poor receiver. A
 * receiver's drift builds up slowly and a wrong turn does not, so part of the usual misfit is
 * allowed on top. */
#define DOUBTFUL SNAV_METRES(30)
#define ASTRAY SNAV_METRES(40)
#define MOST_DRIFT SNAV_METRES(15)
#define HEADING_ALLOWANCE SNAV_METRES(5)
#define STRAYS 3
#define REJOINED SNAV_METRES(20)
#define ARRIVAL SNAV_METRES(30)
/* Where a route bends back to its end, a fix there may be matched this much earlier. */
#define LAST_STRETCH SNAV_METRES(80)
/* Two fixes show that the end was passed between them only if they are this near to each other,
 * and the way by the end is hardly longer. */
#define LONGEST_PASSING SNAV_METRES(500)
#define MOST_PASSING_DETOUR SNAV_METRES(25)
/* A manoeuvre is behind after two fixes just past it, or one well past it. */
#define JUST_PAST SNAV_METRES(5)
#define WELL_PAST SNAV_METRES(30)
/* A manoeuvre this soon after the next is told with it. */
#define CLOSE_BEHIND SNAV_METRES(100)
#define CLOSE_BEHIND_DS 100
/* The least distance over which noisy positions give a direction. */
#define STRIDE SNAV_METRES(35)

/* `pace` is 0 unless the fix is believed. */
static void reroute(snav *engine, const snav_fix *fix, uint32_t pace) {
    snav_following following = engine->following;
    snav_request request = engine->request;
    request.from = fix->position;
    request.flags &= ~(uint32_t)(SNAV_FROM_VERTEX | SNAV_FROM_FIX | SNAV_HEADING);
    const snav_position *behind = &following.trail[0];
    if (snav_decimetres(behind, &fix->position) < STRIDE)
        behind++;
    if (fix->has_heading || snav_decimetres(behind, &fix->position) >= STRIDE)
        request.flags |= SNAV_HEADING;
    request.heading =
        fix->has_heading ? fix->heading : (uint16_t)snav_bearing(behind, &fix->position);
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
    if (engine->phase == SNAV_IDLE || engine->fault == SNAV_BAD_CALL ||
        !snav_on_earth(&fix->position) || (fix->has_heading && fix->heading >= 360))
        return SNAV_BAD_CALL;
    if (!following->has_fix)
        following->trail[0] = following->trail[1] = fix->position;
    if (snav_decimetres(&following->trail[0], &fix->position) >= STRIDE) {
        following->trail[1] = following->trail[0];
        following->trail[0] = fix->position;
    }
    following->fix = *fix;
    following->has_fix = true;
    if (following->unread < UINT8_MAX)
        following->unread++;
    if (engine->fault || engine->phase == SNAV_AWAITING_FIX)
        reroute(engine, &following->fix, 0);
    return SNAV_OK;
}

static uint32_t prepare_follower(snav *engine) {
    engine->regions[SNAV_FOLLOWER_REGION].used = 0;
    if (!snav_append(engine, SNAV_FOLLOWER_REGION, SNAV_FOLLOWER_BYTES))
        return SNAV_UNPREPARED;
    snav_follower *follower = snav_follower_of(engine);
    snav_matcher *matcher = &follower->matcher;
    memset(follower, 0, sizeof *follower);
    snav_probe_next(engine, matcher);
    matcher->base = matcher->probe;
    follower->shown = matcher->place = matcher->base_place = matcher->probe_place;
    matcher->landmark = matcher->matched_fix = matcher->place.position;
    const snav_position *origin = &matcher->matched_fix;
    if (engine->following.starts_at_fix) {
        follower->leeway = snav_decimetres(&engine->request.from, origin);
        origin = engine->following.pace ? &engine->request.from : NULL;
    }
    snav_trust_begin(&follower->trust, origin, engine->following.pace);
    follower->usual_misfit = MOST_DRIFT << 4;
    engine->following.routes++;
    return SNAV_MEASURING;
}

/* Whether the traveller went through the route's end between two fixes. */
static bool has_overshot(const snav_follower *follower) {
    const snav_matcher *matcher = &follower->matcher;
    uint32_t left = follower->end.distance - matcher->place.distance;
    uint32_t beyond = snav_decimetres(&follower->end.position, &matcher->fix.position);
    uint32_t moved = matcher->moved;
    uint32_t detour = moved >> 3 < MOST_PASSING_DETOUR ? moved >> 3 : MOST_PASSING_DETOUR;
    return !follower->strays && follower->trust.suspects <= 1 && moved <= LONGEST_PASSING &&
           left < moved && beyond <= moved - left + detour;
}

static void show_place(snav_follower *follower, const snav_place *place) {
    uint32_t before = follower->shown.distance;
    uint32_t now = place->distance;
    uint32_t twice = snav_excess(before < now ? before : now, JUST_PAST);
    uint32_t once = snav_excess(now, WELL_PAST);
    follower->shown = *place;
    follower->reached = once > twice ? once : twice;
    if (follower->passed.distance_dm < follower->reached)
        follower->is_back = false;
    else if (snav_excess(follower->passed.distance_dm, now) > JUST_PAST)
        follower->is_back = true;
}

/* Forgets what the fixes before a leap have said, unless they were believed. */
static void break_with_suspects(snav_following *following, snav_follower *follower) {
    following->trail[0] = following->trail[1] = follower->trust.latest;
    follower->has_met_end = false;
    follower->strays = 0;
    follower->last_misfit = 0;
    show_place(follower, &follower->matcher.place);
}

/* Acts on a fix that lies on the route, or off it, for as far as the fix is trusted. */
static void move_on(snav_follower *follower, bool is_on_route) {
    snav_matcher *matcher = &follower->matcher;
    snav_trust *trust = &follower->trust;
    uint32_t end = follower->end.distance;
    bool is_near_end = snav_decimetres(&follower->end.position, &trust->latest) <= ARRIVAL;
    bool is_at_end =
        is_on_route && end - matcher->best.distance <= (is_near_end ? LAST_STRETCH : ARRIVAL);
    follower->has_met_end |= is_at_end;
    follower->state = SNAV_OFF_ROUTE;
    if (!trust->suspects && follower->has_met_end) {
        show_place(follower, &follower->end);
        follower->reached = SNAV_NOWHERE;
        follower->is_back = false;
        follower->state = SNAV_ARRIVED;
    } else if (is_on_route &&
               (!trust->suspects ||
                (snav_is_likely(trust) &&
                 (!is_at_end || end - follower->shown.distance <= snav_reach_at(trust->pace))))) {
        if (!trust->suspects)
            snav_match_accept(matcher);
        show_place(follower, &matcher->best);
        follower->state = SNAV_ON_ROUTE;
    }
    /* Suspects that were shown may have led past several manoeuvres. */
    if (trust->has_leapt && follower->passed.distance_dm > follower->shown.distance + WELL_PAST) {
        snav_cursor_rewind(&follower->cursor);
        follower->next.manoeuvre = follower->then.manoeuvre = SNAV_NONE;
        follower->passed.distance_dm = follower->next.distance_dm = 0;
        follower->is_back = false;
    }
}

/* Decides what the best match of a fix means. Returns the next stage. */
SNAV_OUTLINE static uint32_t judge_fix(snav *engine, snav_follower *follower) {
    snav_matcher *matcher = &follower->matcher;
    snav_trust *trust = &follower->trust;
    uint32_t misfit = matcher->misfit;
    if (matcher->anywhere && misfit > DOUBTFUL) {
        snav_fix fix = matcher->fix;
        reroute(engine, &fix, trust->pace);
        return SNAV_UNPREPARED;
    }
    if (misfit > DOUBTFUL && has_overshot(follower)) {
        matcher->best = follower->end;
        misfit = 0;
    }
    uint32_t leeway = trust->is_elsewhere ? 0 : follower->leeway;
    if (misfit <= REJOINED)
        leeway = 0;
    else if (misfit + DOUBTFUL < leeway)
        leeway = misfit + DOUBTFUL;
    uint32_t astray = snav_excess(misfit, leeway);
    uint32_t average = (astray >> 1) + (follower->last_misfit >> 1);
    follower->last_misfit = astray;
    if (astray <= DOUBTFUL)
        follower->strays = 0;
    else if (follower->strays < STRAYS)
        follower->strays++;
    uint32_t drift = follower->usual_misfit >> 5;
    uint32_t limit = ASTRAY + (drift < MOST_DRIFT ? drift : MOST_DRIFT) +
                     (matcher->fix.has_heading ? HEADING_ALLOWANCE : 0);
    bool is_on_route = misfit <= limit;
    snav_trust_match(trust, is_on_route ? matcher->best.distance : SNAV_NOWHERE);
    if (!trust->suspects) {
        follower->leeway = leeway;
        if (follower->strays == STRAYS && average > limit && !follower->has_met_end) {
            /* After a gap or a short cut the fix may lie on the route, only much further on. */
            snav_match_begin(engine, matcher, true);
            return SNAV_MATCHING;
        }
        if (is_on_route)
            follower->usual_misfit += misfit - (follower->usual_misfit >> 4);
    }
    move_on(follower, is_on_route);
    return SNAV_GUIDING;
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

static bool is_last(const snav_point *point) {
    return point->manoeuvre == SNAV_ARRIVE || point->manoeuvre == SNAV_VIA;
}

/* Moves one point towards the next manoeuvre and the one after. Returns false if it has both. */
static bool seek_manoeuvre(snav *engine, snav_follower *follower) {
    snav_point *next = &follower->next;
    snav_point *then = &follower->then;
    if (is_last(next))
        return false;
    if (then->manoeuvre > SNAV_DEPART) {
        if (next->manoeuvre && next->distance_dm >= follower->reached)
            return false;
        follower->passed = *next;
        *next = *then;
        then->manoeuvre = SNAV_NONE;
        return true;
    }
    swap_cursors(engine, follower);
    snav_guide_next(engine, then);
    swap_cursors(engine, follower);
    return true;
}

static uint32_t advance_follower(snav *engine) {
    snav_following *following = &engine->following;
    if (following->stage == SNAV_UNPREPARED)
        return prepare_follower(engine);
    snav_follower *follower = snav_follower_of(engine);
    snav_matcher *matcher = &follower->matcher;
    uint32_t skipped = following->unread - 1u;
    switch (following->stage) {
    case SNAV_MEASURING:
        follower->end = matcher->probe_place;
        return snav_probe_next(engine, matcher) ? SNAV_MEASURING : SNAV_WAITING;
    case SNAV_WAITING:
        following->unread = 0;
        if (follower->state == SNAV_ARRIVED)
            return SNAV_WAITING;
        matcher->fix = following->fix;
        snav_trust_fix(&follower->trust, &matcher->fix.position, skipped);
        if (follower->trust.has_leapt)
            break_with_suspects(following, follower);
        snav_match_begin(engine, matcher, false);
        return SNAV_MATCHING;
    case SNAV_MATCHING:
        return snav_match_step(engine, matcher) || engine->fault ? SNAV_MATCHING
                                                                 : judge_fix(engine, follower);
    default:
        return seek_manoeuvre(engine, follower) ? SNAV_GUIDING : SNAV_WAITING;
    }
}

static void report_progress(const snav *engine, snav_progress *progress) {
    const snav_follower *follower = snav_follower_of(engine);
    const snav_place *place = &follower->shown;
    memset(progress, 0, sizeof *progress);
    const snav_point *next = follower->is_back ? &follower->passed : &follower->next;
    const snav_point *then = follower->is_back ? &follower->next : &follower->then;
    uint32_t apart = then->distance_dm - next->distance_dm;
    progress->next = *next;
    if (then->manoeuvre && apart <= UINT16_MAX &&
        (apart <= CLOSE_BEHIND || then->duration_ds - next->duration_ds <= CLOSE_BEHIND_DS)) {
        progress->then_manoeuvre = then->manoeuvre;
        progress->then_dm = (uint16_t)apart;
        progress->then_exit = then->exit;
    }
    progress->position = place->position;
    progress->to_next_dm = snav_excess(progress->next.distance_dm, place->distance);
    progress->distance_left_dm = follower->end.distance - place->distance;
    progress->duration_left_ds = follower->end.duration - place->duration;
    progress->ascent_left_dm = snav_height_dm(follower->end.ascent - place->ascent);
    progress->reroutes = (uint16_t)(engine->following.routes - 1);
    progress->state = follower->state;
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
    if (!engine->fault)
        report_progress(engine, progress);
    return engine->fault;
}
