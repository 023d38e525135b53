/* Following: what each fix means for the route, and a new route once the traveller has left it. */
#include <string.h>

#include "../engine/geometry.h"
#include "../image/pager.h"
#include "../route/cursor.h"
#include "follow_match.h"
#include "follow_trust.h"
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
/* The least distance over which noisy positions give a direction. */
#define STRIDE SNAV_METRES(35)

enum { UNPREPARED, MEASURING, WAITING, MATCHING, GUIDING };

/* What belongs to one route. It takes the place of a queue, which the search has done with. */
typedef struct snav_follower {
    snav_matcher matcher;
    snav_cursor cursor; /* these two are at `next` */
    snav_guide guide;
    snav_point next;
    snav_point passed;
    snav_trust trust;
    snav_place shown; /* the matcher's place, or that of a likely suspect */
    snav_place end;
    uint32_t reached; /* manoeuvres before this are behind */
    uint32_t leeway;  /* while the traveller is yet to reach a route that began away from them */
    uint32_t last_misfit;
    uint32_t usual_misfit; /* a running mean over some 16 fixes, times 16 */
    bool is_back;     /* noise can carry a waiting traveller past a junction, and back before it */
    bool has_met_end; /* a suspect of the present run has */
    uint8_t strays;
    uint8_t state; /* snav_follow_state */
} snav_follower;

#define FOLLOWER_REGION (SNAV_REGION_COUNT - 1)
typedef char follower_fits[sizeof(snav_follower) + 4 <= SNAV_FOLLOWER_BYTES ? 1 : -1];

static snav_follower *follower_of(const snav *engine) {
    uint8_t *start = engine->regions[FOLLOWER_REGION].start;
    return (snav_follower *)(void *)(start + ((uintptr_t)start & 4));
}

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
    following.stage = UNPREPARED;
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
    engine->regions[FOLLOWER_REGION].used = 0;
    if (!snav_append(engine, FOLLOWER_REGION, SNAV_FOLLOWER_BYTES))
        return UNPREPARED;
    snav_follower *follower = follower_of(engine);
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
    return MEASURING;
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
        follower->next.manoeuvre = SNAV_NONE;
        follower->passed.distance_dm = 0;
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
        return UNPREPARED;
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
            return MATCHING;
        }
        if (is_on_route)
            follower->usual_misfit += misfit - (follower->usual_misfit >> 4);
    }
    move_on(follower, is_on_route);
    return GUIDING;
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

/* Moves one point towards the next manoeuvre. Returns false if it is there. */
static bool seek_manoeuvre(snav *engine, snav_follower *follower) {
    snav_point *next = &follower->next;
    if (next->manoeuvre > SNAV_DEPART) {
        if (follower->cursor.arrived || next->distance_dm >= follower->reached)
            return false;
        follower->passed = *next;
    }
    swap_cursors(engine, follower);
    snav_guide_next(engine, next);
    swap_cursors(engine, follower);
    return true;
}

static uint32_t advance_follower(snav *engine) {
    snav_following *following = &engine->following;
    if (following->stage == UNPREPARED)
        return prepare_follower(engine);
    snav_follower *follower = follower_of(engine);
    snav_matcher *matcher = &follower->matcher;
    uint32_t skipped = following->unread - 1u;
    switch (following->stage) {
    case MEASURING:
        follower->end = matcher->probe_place;
        return snav_probe_next(engine, matcher) ? MEASURING : WAITING;
    case WAITING:
        following->unread = 0;
        if (follower->state == SNAV_ARRIVED)
            return WAITING;
        matcher->fix = following->fix;
        snav_trust_fix(&follower->trust, &matcher->fix.position, skipped);
        if (follower->trust.has_leapt)
            break_with_suspects(following, follower);
        snav_match_begin(engine, matcher, false);
        return MATCHING;
    case MATCHING:
        return snav_match_step(engine, matcher) || engine->fault ? MATCHING
                                                                 : judge_fix(engine, follower);
    default:
        return seek_manoeuvre(engine, follower) ? GUIDING : WAITING;
    }
}

static void report_progress(const snav *engine, snav_progress *progress) {
    const snav_follower *follower = follower_of(engine);
    const snav_place *place = &follower->shown;
    memset(progress, 0, sizeof *progress);
    progress->next = follower->is_back ? follower->passed : follower->next;
    progress->position = place->position;
    progress->to_next_dm = snav_excess(progress->next.distance_dm, place->distance);
    progress->distance_left_dm = follower->end.distance - place->distance;
    progress->duration_left_ds = follower->end.duration - place->duration;
    progress->reroutes = (uint16_t)(engine->following.routes - 1);
    progress->state = follower->state;
}

int snav_follow(snav *engine, uint32_t work, snav_progress *progress) {
    snav_following *following = &engine->following;
    if (engine->phase == SNAV_IDLE || !following->has_fix)
        return engine->fault ? engine->fault : SNAV_BAD_CALL;
    while (!engine->fault && (following->stage != WAITING || following->unread)) {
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
