#include "cues.h"

#include "../paint/numbers.h"

/* In tenths of a second. Fixes come a second apart, so a cue sounds up to that much later. */
#define NOW_DS 46
#define EARLIEST_NOW_DS 60
#define LATEST_NOW_DS 31
/* A slow traveller covers little more in those times than a fix may be wrong by. */
#define FIX_ERROR_DM 30
/* Where the map expects it to take longer, as up a hill or into a junction, "now" waits. */
#define LONGEST_PLANNED_DS 65
#define SOON_DS 230
#define EARLIEST_SOON_DS 600
/* Any later, and "soon" would run into "now". */
#define LATEST_SOON_DS 130
#define LATEST_SOON_ON_RING_DS 160
#define LATEST_SOON_AGAINST_MAP_DS 190
/* The follower reports an arrival so far before the end. */
#define ARRIVAL_DM 300
/* From further away, an arrival is a short cut or a gap in the fixes, which leaves no turn to make.
 */
#define LAST_STRETCH_DM 1000
/* A lead fades by 1 / 32 a second, which is about as fast as a fix's error changes. */
#define FADING_MS_SHIFT 15
#define MOST_LEAD_CM 700
#define LONGEST_RECKONING_MS 3000
#define WAYPOINT_DS 150
/* In degrees. An exit nearer to straight on has no side. */
#define LEAST_EXIT_TURN 40
#define STRAY_FIXES 3
#define STEADY_FIXES 3
#define FOLLOWED_DM 600
#define OTHER_ROUTE UINT32_MAX

SNAV_PRIVATE void sound(cues *own, uint32_t cue) {
    if ((uint8_t)(own->queued - own->taken) == QUEUED_CUES)
        own->taken++;
    own->queue[own->queued++ & (QUEUED_CUES - 1)] = (uint8_t)cue;
    own->has_sounded = true;
}

SNAV_PRIVATE uint32_t take_cue(cues *own) {
    return own->taken == own->queued ? SNAV_NO_CUE : own->queue[own->taken++ & (QUEUED_CUES - 1)];
}

/* Returns SNAV_NO_CUE for the ends of a leg. `exit_turn` is as in a trip. */
static uint32_t cue_for(uint32_t manoeuvre, int32_t exit_turn, bool keeps_left) {
    switch (manoeuvre) {
    case SNAV_NONE:
    case SNAV_DEPART:
    case SNAV_ARRIVE:
    case SNAV_VIA:
        return SNAV_NO_CUE;
    case SNAV_SLIGHT_LEFT:
    case SNAV_LEFT:
    case SNAV_SHARP_LEFT:
    case SNAV_KEEP_LEFT:
    case SNAV_RAMP_LEFT:
        return SNAV_CUE_LEFT;
    case SNAV_SLIGHT_RIGHT:
    case SNAV_RIGHT:
    case SNAV_SHARP_RIGHT:
    case SNAV_KEEP_RIGHT:
    case SNAV_RAMP_RIGHT:
        return SNAV_CUE_RIGHT;
    case SNAV_U_TURN:
        return keeps_left ? SNAV_CUE_RIGHT : SNAV_CUE_LEFT;
    case SNAV_ROUNDABOUT:
        return exit_turn == NO_EXIT_TURN || magnitude(exit_turn) < LEAST_EXIT_TURN ? SNAV_CUE_AHEAD
               : exit_turn < 0                                                     ? SNAV_CUE_LEFT
                                                                                   : SNAV_CUE_RIGHT;
    default:
        return SNAV_CUE_AHEAD;
    }
}

/* Finds what a manoeuvre has had, or starts its entry. The position may be NULL. */
static cued_manoeuvre *entry_for(cues *own, uint32_t manoeuvre, uint32_t distance_dm,
                                 const snav_position *position) {
    cued_manoeuvre *entry = own->cued;
    for (; entry < own->cued + CUED_MANOEUVRES; entry++)
        if (entry->manoeuvre == manoeuvre &&
            (entry->distance_dm == distance_dm ||
             (entry->distance_dm == OTHER_ROUTE && position &&
              entry->position.lat == position->lat && entry->position.lon == position->lon)))
            break;
    if (entry == own->cued + CUED_MANOEUVRES) {
        entry = own->cued + (++own->newest & (CUED_MANOEUVRES - 1));
        memset(entry, 0, sizeof *entry);
    }
    entry->manoeuvre = (uint8_t)manoeuvre;
    entry->distance_dm = distance_dm;
    if (position)
        entry->position = *position;
    return entry;
}

/* Whether a distance is covered within a time, at the speed. */
static bool is_within_time(uint32_t dm, uint32_t speed_cm_s, uint32_t ds) {
    return dm <= quotient(speed_cm_s * ds, 100);
}

/* A receiver measures its speed far better than its position. So the distance that the speeds add
 * up to shows how the fixes have drifted along the route, which at a walk amounts to seconds. */
static void reckon(cues *own, const trip *journey, const traveller *self, uint32_t speed,
                   bool is_new_route) {
    const uint32_t ms = self->fixed_ms - own->last_ms, left_dm = journey->progress.distance_left_dm;
    if (is_new_route || !self->motion.has_own_speed || ms > LONGEST_RECKONING_MS) {
        own->lead_cm = 0;
    } else {
        const uint32_t gained_cm = rounded_quotient((speed + own->last_cm_s) * ms, 2000) +
                                   10 * (left_dm - own->last_left_dm);
        const int32_t lead_cm =
            clamp((int32_t)(gained_cm + (uint32_t)own->lead_cm), -MOST_LEAD_CM, MOST_LEAD_CM);
        own->lead_cm = lead_cm - (lead_cm * (int32_t)ms >> FADING_MS_SHIFT);
    }
    own->last_ms = self->fixed_ms;
    own->last_left_dm = left_dm;
}

/* Corrects a distance ahead for that drift. */
static uint32_t reckoned(const cues *own, int32_t dm) {
    return (uint32_t)most(dm - (own->lead_cm * 13 >> 7), 0);
}

static bool is_high_time(uint32_t dm, uint32_t speed) {
    return is_within_time(dm > FIX_ERROR_DM ? dm - FIX_ERROR_DM : 0, speed, LATEST_NOW_DS);
}

static bool is_time(uint32_t dm, uint32_t speed) {
    return is_within_time(dm > FIX_ERROR_DM ? dm - FIX_ERROR_DM : 0, speed, NOW_DS) &&
           is_within_time(dm, speed, EARLIEST_NOW_DS);
}

/* The present speed says little of the next 20 seconds. So "soon" is due by the speed that the
 * traveller has lately kept, or by the map's time. It is held back while either makes it late, for
 * the traveller may slow down again. Returns whether the manoeuvre is near. */
static bool cue_soon(cues *own, cued_manoeuvre *next, uint32_t dm, int32_t planned_ds,
                     uint32_t speed) {
    const bool is_end = next->manoeuvre == SNAV_ARRIVE || next->manoeuvre == SNAV_VIA;
    const bool is_planned =
        planned_ds > 0 && planned_ds <= SOON_DS && is_within_time(dm, speed, EARLIEST_SOON_DS);
    const uint32_t to_go_dm = (uint32_t)most((int32_t)dm - is_end * ARRIVAL_DM, 0);
    if (next->given || !(is_planned || is_within_time(to_go_dm, own->cruising_cm_s, SOON_DS)))
        return false;
    const bool has_time = planned_ds >= LATEST_SOON_DS
                              ? !is_within_time(dm, speed, LATEST_SOON_DS)
                              : !is_within_time(dm, own->cruising_cm_s, LATEST_SOON_AGAINST_MAP_DS);
    if (has_time)
        sound(own, next->given = SNAV_CUE_SOON);
    return true;
}

/* It waits until it is the next, when the map's time to it is known, unless it is high time. A
 * roundabout stays the next until it is left, which is too long to wait for "soon". */
static void cue_the_one_after(cues *own, const trip *journey, uint32_t speed, bool keeps_left) {
    const snav_progress *progress = &journey->progress;
    const uint32_t now = cue_for(progress->then_manoeuvre, NO_EXIT_TURN, keeps_left);
    const uint32_t at_dm = progress->next.distance_dm + progress->then_dm;
    const uint32_t dm = reckoned(own, (int32_t)(at_dm - distance_on_route(journey)));
    const bool is_on_ring = progress->next.exit && !progress->to_next_dm;
    cued_manoeuvre *then = entry_for(own, progress->then_manoeuvre, at_dm, NULL);
    if (now && then->given <= SNAV_CUE_SOON && is_time(dm, speed) && is_high_time(dm, speed))
        sound(own, then->given = (uint8_t)now);
    else if (is_on_ring && !then->given &&
             !is_within_time(dm, own->cruising_cm_s, LATEST_SOON_ON_RING_DS))
        sound(own, then->given = SNAV_CUE_SOON);
}

static void cue_manoeuvres(cues *own, const trip *journey, uint32_t speed, bool keeps_left) {
    const snav_progress *progress = &journey->progress;
    const snav_point *point = &progress->next;
    const uint32_t dm = reckoned(own, (int32_t)progress->to_next_dm);
    const uint32_t now = cue_for(point->manoeuvre, journey->exit_turn, keeps_left);
    cued_manoeuvre *next = entry_for(own, point->manoeuvre, point->distance_dm, &point->position);
    /* One who rides on the wrong way gets a new route every few seconds, but is told to turn once.
     */
    if (point->manoeuvre == SNAV_U_TURN && own->was_told_to_turn && !own->may_stray)
        next->given = (uint8_t)now;
    own->was_told_to_turn =
        !own->may_stray &&
        (own->was_told_to_turn ||
         (point->manoeuvre == SNAV_U_TURN && own->has_strayed && speed && is_high_time(dm, speed)));
    const bool is_due = is_time(dm, speed) &&
                        (is_high_time(dm, speed) || time_to_next(journey) <= LONGEST_PLANNED_DS);
    if (speed && now && next->given <= SNAV_CUE_SOON && is_due)
        sound(own, next->given = (uint8_t)now);
    else if (speed && speed <= own->last_cm_s + (own->last_cm_s >> 2)) /* or it is not yet known */
        own->is_turn_near = cue_soon(own, next, dm, time_to_next(journey), speed);
    if (next->given <= SNAV_CUE_SOON && progress->distance_left_dm <= LAST_STRETCH_DM)
        own->owed = (uint8_t)now;
    own->is_turn_near |= next->given != SNAV_NO_CUE;
    if (speed && progress->then_manoeuvre && next->given > SNAV_CUE_SOON)
        cue_the_one_after(own, journey, speed, keeps_left);
}

SNAV_PRIVATE void cue_lost_route(cues *own) {
    if (own->may_stray)
        sound(own, SNAV_CUE_OFF_ROUTE);
    own->has_strayed |= own->may_stray;
    own->may_stray = false;
    own->fixes_on_route = 0;
}

/* Once for each time that the route is left. One who rides on past new routes is not nagged. */
static void cue_straying(cues *own, const trip *journey, bool has_rerouted, bool moves) {
    const bool is_off = journey->progress.state == SNAV_OFF_ROUTE;
    if (journey->has_begun_anew)
        own->has_strayed = own->was_told_to_turn = false;
    if (!is_off)
        own->fixes_off_route = 0;
    else if (moves && own->fixes_off_route < STRAY_FIXES)
        own->fixes_off_route++;
    if (is_off || has_rerouted)
        own->fixes_on_route = 0;
    else if (moves && own->fixes_on_route < STEADY_FIXES)
        own->fixes_on_route++;
    if (!own->fixes_on_route)
        own->joined_dm = distance_on_route(journey);
    own->may_stray |=
        own->fixes_on_route == STEADY_FIXES &&
        (!own->has_strayed || distance_on_route(journey) > own->joined_dm + FOLLOWED_DM);
    if (moves && (has_rerouted || own->fixes_off_route == STRAY_FIXES))
        cue_lost_route(own);
}

static void cue_waypoint(cues *own, const trip *journey, uint32_t speed) {
    const snav_waypoint *waypoint = &journey->waypoint;
    if (speed && is_on_course(journey) && journey->has_waypoint &&
        own->waypoint_dm != waypoint->distance_dm + 1 &&
        is_within_time(distance_to_waypoint(journey), speed, WAYPOINT_DS)) {
        own->waypoint_dm = waypoint->distance_dm + 1;
        sound(own, SNAV_CUE_WAYPOINT);
    }
}

SNAV_FRAMED void give_cues(cues *own, const trip *journey, const traveller *self, bool keeps_left,
                           bool has_rerouted) {
    const snav_progress *progress = &journey->progress;
    const uint32_t speed = is_moving(self) ? self->motion.speed_cm_s : 0;
    const bool has_arrived = progress->state == SNAV_ARRIVED;
    /* A route that was only begun again has the same manoeuvres, at other distances. */
    for (int32_t i = 0; i < CUED_MANOEUVRES && (journey->has_begun_anew || has_rerouted); i++) {
        own->cued[i].distance_dm = OTHER_ROUTE;
        if (has_rerouted && own->cued[i].given > SNAV_CUE_SOON)
            own->cued[i].manoeuvre = SNAV_NONE;
    }
    if (!own->cruising_cm_s || (journey->has_begun_anew && !speed))
        own->cruising_cm_s =
            quotient(progress->distance_left_dm, quotient(progress->duration_left_ds, 100) + 1);
    if (speed)
        own->cruising_cm_s = (uint32_t)most(
            (int32_t)speed, (int32_t)(own->cruising_cm_s - (own->cruising_cm_s >> 5)));
    reckon(own, journey, self, speed, journey->has_begun_anew || has_rerouted);
    if (has_arrived && !own->has_arrived) {
        /* The arrival is reported before a turn in the last metres, which is still to be made. */
        if (own->owed && speed && !journey->has_begun_anew)
            sound(own, own->owed);
        sound(own, SNAV_CUE_ARRIVED);
    }
    own->owed = SNAV_NO_CUE;
    own->has_arrived = has_arrived;
    own->is_turn_near = progress->state == SNAV_OFF_ROUTE;
    if (!has_arrived)
        cue_straying(own, journey, has_rerouted, speed);
    if (progress->state == SNAV_ON_ROUTE) {
        cue_manoeuvres(own, journey, speed, keeps_left);
        cue_waypoint(own, journey, speed);
    }
    own->last_cm_s = speed;
}

SNAV_PRIVATE int32_t pitch_of(uint32_t cue, uint32_t ms) {
    /* A piezo is loudest from 2 to 4 kHz. The sides differ in pitch and in count, for wind hides
     * one. */
    static const struct note {
        uint8_t hundreds_of_hz;
        uint8_t hundredths_of_s;
    } tunes[SNAV_CUE_WAYPOINT + 1][5] = {
        [SNAV_CUE_SOON] = {{27, 12}},
        [SNAV_CUE_LEFT] = {{20, 20}, {0, 8}, {20, 20}},
        [SNAV_CUE_RIGHT] = {{36, 9}, {0, 6}, {36, 9}, {0, 6}, {36, 9}},
        [SNAV_CUE_AHEAD] = {{27, 45}},
        [SNAV_CUE_OFF_ROUTE] = {{30, 20}, {24, 20}, {19, 20}, {15, 35}},
        [SNAV_CUE_ARRIVED] = {{21, 14}, {26, 14}, {31, 14}, {42, 40}},
        [SNAV_CUE_WAYPOINT] = {{24, 14}, {32, 25}},
    };
    for (int32_t i = 0; cue <= SNAV_CUE_WAYPOINT && i < COUNT_OF(tunes[0]); i++) {
        const struct note *note = tunes[cue] + i;
        if (ms < 10u * note->hundredths_of_s)
            return 100 * note->hundreds_of_hz;
        ms -= 10u * note->hundredths_of_s;
    }
    return -1;
}
