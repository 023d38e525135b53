#include "follow_track.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../route/slope.h"

/* The line is given up after STRAYS strays in a row,
 * if the last two misfit by ASTRAY on average: four times the error of a poor receiver. A
 * receiver's drift builds up slowly and a wrong turn does not, so part of the usual misfit is
 * allowed on top. */
#define ASTRAY SNAV_METRES(40)
#define MOST_DRIFT SNAV_METRES(15)
#define HEADING_ALLOWANCE SNAV_METRES(5)
#define STRAYS 3
#define ARRIVAL SNAV_METRES(30)
/* Two fixes show that the end was passed between them only if they are this near to each other,
 * and the way by the end is hardly longer. */
#define LONGEST_PASSING SNAV_METRES(500)
#define MOST_PASSING_DETOUR SNAV_METRES(25)
/* A manoeuvre is behind after two fixes just past it, or one well past it. */
#define JUST_PAST SNAV_METRES(5)
/* A manoeuvre this soon after the next is told with it. */
#define CLOSE_BEHIND SNAV_METRES(100)
#define CLOSE_BEHIND_DS 100
/* A large roundabout would otherwise hide what follows it until the last moment. */
#define BEYOND_RING_DS 250
/* The least distance over which noisy positions give a direction. */
#define STRIDE SNAV_METRES(35)

bool snav_is_fix(const snav_fix *fix) {
    return snav_on_earth(&fix->position) && (!fix->has_heading || fix->heading < 360);
}

void snav_trail_extend(snav_position *trail, const snav_position *fix, bool is_first) {
    if (is_first)
        trail[0] = trail[1] = *fix;
    if (snav_decimetres(&trail[0], fix) >= STRIDE) {
        trail[1] = trail[0];
        trail[0] = *fix;
    }
}

bool snav_trail_heading(const snav_position *trail, const snav_fix *fix, uint16_t *heading) {
    if (snav_decimetres(trail, &fix->position) < STRIDE)
        trail++;
    *heading = fix->has_heading ? fix->heading : (uint16_t)snav_bearing(trail, &fix->position);
    return fix->has_heading || snav_decimetres(trail, &fix->position) >= STRIDE;
}

static void forget_manoeuvres(snav_tracker *tracker) {
    tracker->has_lost_manoeuvres = true;
    tracker->next.manoeuvre = tracker->then.manoeuvre = SNAV_NONE;
    tracker->passed.distance_dm = tracker->next.distance_dm = 0;
    tracker->passed_ring.span = tracker->next_ring.span = 0;
    tracker->is_back = false;
}

void snav_track_begin(snav_tracker *tracker, const snav_place *place) {
    snav_match_start_at(&tracker->matcher, place);
    tracker->shown = *place;
    tracker->reached = place->distance;
    tracker->has_met_end = false;
    tracker->strays = 0;
    tracker->last_misfit = 0;
    tracker->usual_misfit = MOST_DRIFT << 4;
    forget_manoeuvres(tracker);
}

/* Whether the traveller went through the route's end between two fixes. */
static bool has_overshot(const snav_tracker *tracker) {
    const snav_matcher *matcher = &tracker->matcher;
    uint32_t left = tracker->end.distance - matcher->place.distance;
    uint32_t beyond = snav_decimetres(&tracker->end.position, &matcher->fix.position);
    uint32_t moved = matcher->moved;
    uint32_t detour = moved >> 3 < MOST_PASSING_DETOUR ? moved >> 3 : MOST_PASSING_DETOUR;
    return !tracker->strays && tracker->trust.suspects <= 1 && moved <= LONGEST_PASSING &&
           left < moved && beyond <= moved - left + detour;
}

static void show_place(snav_tracker *tracker, const snav_place *place) {
    uint32_t before = tracker->shown.distance;
    uint32_t now = place->distance;
    uint32_t twice = snav_excess(before < now ? before : now, JUST_PAST);
    uint32_t once = snav_excess(now, SNAV_WELL_PAST);
    tracker->shown = *place;
    tracker->reached = once > twice ? once : twice;
    uint32_t passed = tracker->passed.distance_dm + tracker->passed_ring.span;
    if (passed < tracker->reached)
        tracker->is_back = false;
    else if (snav_excess(passed, now) > JUST_PAST)
        tracker->is_back = true;
}

/* Forgets what the fixes before a leap have said, unless they were believed. */
static void break_with_suspects(snav_tracker *tracker, snav_position *trail) {
    trail[0] = trail[1] = tracker->trust.latest;
    tracker->has_met_end = false;
    tracker->strays = 0;
    tracker->last_misfit = 0;
    show_place(tracker, &tracker->matcher.place);
}

void snav_track_fix(snav_tracker *tracker, const snav_fix *fix, uint32_t skipped,
                    snav_position *trail) {
    tracker->matcher.fix = *fix;
    snav_trust_fix(&tracker->trust, &fix->position, skipped);
    if (tracker->trust.has_leapt)
        break_with_suspects(tracker, trail);
}

/* Acts on a fix that lies on the route, or off it, for as far as the fix is trusted. */
static void move_on(snav_tracker *tracker, bool is_on_route) {
    snav_matcher *matcher = &tracker->matcher;
    snav_trust *trust = &tracker->trust;
    uint32_t end = tracker->end.distance;
    bool is_near_end = snav_decimetres(&tracker->end.position, &trust->latest) <= ARRIVAL;
    bool is_at_end =
        is_on_route && end - matcher->best.distance <= (is_near_end ? SNAV_LAST_STRETCH : ARRIVAL);
    tracker->has_met_end |= is_at_end;
    tracker->state = SNAV_OFF_ROUTE;
    if (!trust->suspects && tracker->has_met_end) {
        show_place(tracker, &tracker->end);
        tracker->reached = SNAV_NOWHERE;
        tracker->is_back = false;
        tracker->state = SNAV_ARRIVED;
    } else if (is_on_route &&
               (!trust->suspects ||
                (snav_is_likely(trust) &&
                 (!is_at_end || end - tracker->shown.distance <= snav_reach_at(trust->pace))))) {
        if (!trust->suspects)
            snav_match_accept(matcher);
        show_place(tracker, &matcher->best);
        tracker->state = SNAV_ON_ROUTE;
    }
    /* Suspects that were shown may have led past several manoeuvres. */
    if (trust->has_leapt && tracker->passed.distance_dm > tracker->shown.distance + SNAV_WELL_PAST)
        forget_manoeuvres(tracker);
}

bool snav_track_judge(snav_tracker *tracker) {
    snav_matcher *matcher = &tracker->matcher;
    snav_trust *trust = &tracker->trust;
    uint32_t misfit = matcher->misfit;
    if (misfit > SNAV_DOUBTFUL && has_overshot(tracker)) {
        matcher->best = tracker->end;
        misfit = 0;
    }
    uint32_t leeway = trust->is_elsewhere ? 0 : tracker->leeway;
    if (misfit <= SNAV_REJOINED)
        leeway = 0;
    else if (misfit + SNAV_DOUBTFUL < leeway)
        leeway = misfit + SNAV_DOUBTFUL;
    uint32_t astray = snav_excess(misfit, leeway);
    uint32_t average = (astray >> 1) + (tracker->last_misfit >> 1);
    tracker->last_misfit = astray;
    if (astray <= SNAV_DOUBTFUL)
        tracker->strays = 0;
    else if (tracker->strays < STRAYS)
        tracker->strays++;
    uint32_t drift = tracker->usual_misfit >> 5;
    uint32_t limit = ASTRAY + (drift < MOST_DRIFT ? drift : MOST_DRIFT) +
                     (matcher->fix.has_heading ? HEADING_ALLOWANCE : 0);
    bool is_on_route = misfit <= limit;
    snav_trust_match(trust, is_on_route ? matcher->best.distance : SNAV_NOWHERE);
    if (!trust->suspects) {
        tracker->leeway = leeway;
        if (tracker->strays == STRAYS && average > limit && !tracker->has_met_end)
            return false;
        if (is_on_route)
            tracker->usual_misfit += misfit - (tracker->usual_misfit >> 4);
    }
    move_on(tracker, is_on_route);
    return true;
}

static bool is_last(const snav_point *point) {
    return point->manoeuvre == SNAV_ARRIVE || point->manoeuvre == SNAV_VIA;
}

bool snav_track_lacks_manoeuvre(snav_tracker *tracker) {
    snav_point *next = &tracker->next;
    snav_point *then = &tracker->then;
    if (!is_last(next) && then->manoeuvre > SNAV_DEPART) {
        if (next->manoeuvre && next->distance_dm + tracker->next_ring.span >= tracker->reached)
            return false;
        tracker->passed = *next;
        *next = *then;
        tracker->passed_ring = tracker->next_ring;
        tracker->next_ring = tracker->then_ring;
        then->manoeuvre = SNAV_NONE;
    }
    return !is_last(next);
}

void snav_track_report(const snav_tracker *tracker, snav_progress *progress) {
    const snav_place *place = &tracker->shown;
    memset(progress, 0, sizeof *progress);
    const snav_point *next = tracker->is_back ? &tracker->passed : &tracker->next;
    const snav_point *then = tracker->is_back ? &tracker->next : &tracker->then;
    uint32_t apart = then->distance_dm - next->distance_dm;
    progress->next = *next;
    progress->exit_turn =
        (int8_t)((tracker->is_back ? tracker->passed_ring : tracker->next_ring).turn / 2);
    bool is_on_ring = next->exit && place->distance > next->distance_dm;
    if (then->manoeuvre && apart <= UINT16_MAX &&
        (apart <= CLOSE_BEHIND || then->duration_ds - next->duration_ds <= CLOSE_BEHIND_DS ||
         (is_on_ring && then->duration_ds <= place->duration + BEYOND_RING_DS))) {
        progress->then_manoeuvre = then->manoeuvre;
        progress->then_dm = (uint16_t)apart;
        progress->then_exit = then->exit;
    }
    progress->position = place->position;
    progress->to_next_dm = snav_excess(progress->next.distance_dm, place->distance);
    progress->distance_left_dm = tracker->end.distance - place->distance;
    progress->duration_left_ds = tracker->end.duration - place->duration;
    progress->ascent_left_dm = snav_height_dm(tracker->end.ascent - place->ascent);
    progress->state = tracker->state;
}
