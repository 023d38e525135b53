#include "heights.h"

#include "../paint/numbers.h"

/* The window holds some 6 km of a ride, or 25 km of a drive. */
#define SLOW_STEP_DM 500
#define FAST_STEP_DM 2000
/* In decimetres for each tenth of a second: 36 km/h. */
#define FAST_PACE 10
/* Kept behind the traveller, for the grade and for a fix that falls back. */
#define SAMPLES_BEHIND 2
#define POINTS_PER_STEP 8
#define HEIGHT_SHIFT 1

SNAV_PRIVATE void slide_heights(heights *own, const trip *journey, const map_choice *map,
                                bool is_new_route) {
    const snav_progress *progress = &journey->progress;
    const uint32_t done_dm = distance_done(journey);
    if (is_new_route || done_dm < own->first * own->step_dm) {
        memset(own, 0, sizeof *own);
        if (is_on_course(journey) ? !(journey->course_info.flags & SNAV_HAS_HEIGHTS)
                                  : snav_read_section(map->engine, "HGHT", 0, own->samples, 0) ||
                                        snav_rewind(map->engine))
            return;
        own->step_dm = quotient(progress->distance_left_dm, FAST_PACE) > progress->duration_left_ds
                           ? FAST_STEP_DM
                           : SLOW_STEP_DM;
    }
    if (!own->step_dm)
        return;
    own->first = (uint32_t)most((int32_t)quotient(done_dm, own->step_dm) - SAMPLES_BEHIND,
                                (int32_t)own->first);
    own->end = (uint32_t)most((int32_t)own->end, (int32_t)own->first);
}

static void add_sample(heights *own, int32_t height_dm) {
    own->samples[own->end++ & (HEIGHT_SAMPLES - 1)] =
        (int16_t)clamp(height_dm >> HEIGHT_SHIFT, INT16_MIN, INT16_MAX);
}

static int read_height(heights *own, snav *engine) {
    const uint32_t at_dm = own->end * own->step_dm;
    if (at_dm < own->to_dm) {
        add_sample(own, interpolate(own->from_height_dm, own->to_height_dm, at_dm - own->from_dm,
                                    own->to_dm - own->from_dm));
        return SNAV_OK;
    }
    snav_point point;
    snav_climb climb;
    const int status = snav_next(engine, &point);
    if (status == SNAV_END)
        add_sample(own, own->to_height_dm);
    if (status != SNAV_OK)
        return status;
    snav_get_climb(engine, &climb);
    own->from_dm = own->to_dm;
    own->from_height_dm = own->to_height_dm;
    own->to_dm = point.distance_dm;
    own->to_height_dm = climb.height_dm;
    return SNAV_OK;
}

static int read_course_height(heights *own, trip *journey) {
    const uint32_t at_dm = own->end * own->step_dm, end_dm = journey->course_info.distance_dm;
    int32_t height_dm;
    const int status =
        snav_course_height(&journey->course, at_dm < end_dm ? at_dm : end_dm, &height_dm);
    if (status == SNAV_OK)
        add_sample(own, height_dm);
    return status == SNAV_OK && at_dm >= end_dm ? SNAV_END : status;
}

static bool lacks_heights(const heights *own) {
    return own->step_dm && !own->is_complete && own->end - own->first < HEIGHT_SAMPLES;
}

SNAV_FRAMED bool advance_heights(heights *own, trip *journey, map_choice *map) {
    if (!is_guiding(journey, SNAV_ON_ROUTE) || journey->is_busy || !lacks_heights(own))
        return false;
    for (int32_t left = POINTS_PER_STEP; left && lacks_heights(own); left--) {
        const int status = is_on_course(journey) ? read_course_height(own, journey)
                                                 : read_height(own, map->engine);
        own->is_complete = status != SNAV_OK;
        has_map_failed(map, status);
    }
    return true;
}

SNAV_PRIVATE uint32_t heights_reach(const heights *own, uint32_t at_dm) {
    const uint32_t last_dm = (own->end - 1) * own->step_dm;
    return own->end > own->first && last_dm > at_dm ? last_dm - at_dm : 0;
}

static int32_t sample_of(const heights *own, uint32_t number) {
    const int32_t known = clamp((int32_t)number, (int32_t)own->first, (int32_t)own->end - 1);
    return own->samples[known & (HEIGHT_SAMPLES - 1)] * (1 << HEIGHT_SHIFT);
}

SNAV_PRIVATE int32_t height_at(const heights *own, uint32_t at_dm) {
    const uint32_t number = quotient(at_dm, own->step_dm);
    return interpolate(sample_of(own, number), sample_of(own, number + 1),
                       at_dm - number * own->step_dm, own->step_dm);
}

SNAV_PRIVATE int32_t grade_at(const heights *own, uint32_t at_dm) {
    /* Over two steps, since a sample's rounding would make a shorter one flicker. */
    const uint32_t step = own->step_dm, from_dm = at_dm > step ? at_dm - step : 0;
    const uint32_t ahead_dm = heights_reach(own, at_dm),
                   to_dm = at_dm + (ahead_dm < step ? ahead_dm : step);
    const int32_t rise = height_at(own, to_dm) - height_at(own, from_dm);
    const int32_t grade =
        (int32_t)rounded_quotient(100 * (uint32_t)magnitude(rise), to_dm - from_dm + 1);
    return rise < 0 ? -grade : grade;
}
