#include "motion.h"

#include "../map/camera.h"

/* Apart, so that a speed near either does not flicker. */
#define STARTING_CM_S 80
#define STOPPING_CM_S 50
/* Any faster, and the fixes have leapt. */
#define FASTEST_CM_S 10000
#define LEAST_INTERVAL_MS 900
#define LONGEST_INTERVAL_MS 60000
#define FIXES_FOR_SPEED 3
#define STRAIGHT_FIXES_TO_START 3
/* No wandering goes so far from where it began, nor so far within the recent fixes. */
#define BEYOND_WANDERING_DM 600
#define BEYOND_BRIEF_WANDERING_DM 400

SNAV_PRIVATE const recent_fix *recent_fix_of(const motion *own, uint32_t age) {
    return own->recent + ((own->newest - age) & (RECENT_FIXES - 1));
}

static uint32_t distance_since(const motion *own, uint32_t age) {
    return decimetres_between(&recent_fix_of(own, age)->position, &recent_fix_of(own, 0)->position);
}

static uint32_t speed_since(const motion *own, uint32_t age) {
    const uint32_t ms = recent_fix_of(own, 0)->ms - recent_fix_of(own, age)->ms;
    const int32_t dm = least((int32_t)distance_since(own, age), 400000);
    return age ? quotient(10000 * (uint32_t)dm, ms) : 0;
}

/* Travel gets somewhere, where wandering doubles back. */
static bool looks_like_travel(const motion *own) {
    const uint32_t oldest = own->count - 1u, direct = distance_since(own, oldest);
    uint32_t path = 0;
    for (uint32_t age = 0; age < oldest; age++)
        path += decimetres_between(&recent_fix_of(own, age + 1)->position,
                                   &recent_fix_of(own, age)->position) >>
                3;
    if (speed_since(own, (uint32_t)least((int32_t)oldest, FIXES_FOR_SPEED)) < STOPPING_CM_S)
        return false;
    return direct >= BEYOND_BRIEF_WANDERING_DM ||
           (speed_since(own, oldest) >= STOPPING_CM_S && direct >= (own->is_moving ? 5 : 7) * path);
}

static bool is_moving_by_positions(motion *own, const snav_position *position) {
    const bool is_far =
        !own->is_moving && decimetres_between(&own->rest, position) >= BEYOND_WANDERING_DM;
    /* A source that has dropped its heading says that it stands, or else it is too slow to tell. */
    own->gives_headings &= !is_far;
    const bool is_straight = !own->gives_headings && looks_like_travel(own);
    own->straight_fixes = is_straight ? own->straight_fixes + !own->is_moving : 0;
    return is_far ||
           (is_straight && (own->is_moving || own->straight_fixes >= STRAIGHT_FIXES_TO_START));
}

SNAV_PRIVATE void judge_motion(motion *own, const snav_reading *reading, uint32_t now_ms) {
    const snav_position *position = &reading->fix.position;
    const uint32_t interval_ms = now_ms - recent_fix_of(own, 0)->ms;
    const bool was_moving = own->is_moving;
    const uint32_t last_cm_s = own->speed_cm_s;
    if (!own->count || interval_ms > LONGEST_INTERVAL_MS) {
        own->count = 0;
        own->rest = *position;
    }
    const bool is_kept = !own->count || interval_ms >= LEAST_INTERVAL_MS;
    if (is_kept) {
        own->recent[++own->newest & (RECENT_FIXES - 1)] = (recent_fix){*position, now_ms};
        own->count = (uint8_t)least(own->count + 1, RECENT_FIXES);
    }
    own->gives_headings |= reading->fix.has_heading != 0;
    own->has_own_speed = reading->has_speed;
    if (reading->has_speed) {
        own->is_moving = reading->speed_cm_s >= (was_moving ? STOPPING_CM_S : STARTING_CM_S);
        own->speed_cm_s = reading->speed_cm_s;
    } else {
        if (is_kept || reading->fix.has_heading)
            own->is_moving = reading->fix.has_heading || is_moving_by_positions(own, position);
        own->speed_cm_s = speed_since(own, (uint32_t)least(own->count - 1, FIXES_FOR_SPEED));
    }
    if (!own->is_moving)
        own->speed_cm_s = 0;
    else if (own->speed_cm_s > FASTEST_CM_S)
        own->speed_cm_s = last_cm_s;
    if (was_moving)
        own->rest = *position;
}
