#include "trip.h"

#include "../paint/text.h"

#define WORK_PER_STEP 4

SNAV_PRIVATE void set_destination(trip *journey, const snav_position *position, const char *name) {
    memset(journey, 0, sizeof *journey);
    journey->has_changed = true;
    if (position) {
        journey->state = SNAV_TRIP_WAITING;
        journey->destination = *position;
        copy_text(journey->name, name ? name : "", sizeof journey->name);
    }
}

SNAV_PRIVATE bool has_courses(const snav_navigator_config *config) {
    return config->list && config->choose && config->read_course;
}

SNAV_PRIVATE void set_course(trip *journey, const snav_navigator_config *config, uint32_t index) {
    set_destination(journey, NULL, NULL);
    journey->state = SNAV_TRIP_WAITING;
    journey->is_course = true;
    journey->course_index = index;
    if (config->list(config->core.context, SNAV_COURSE_FILE, index, journey->name,
                     sizeof journey->name))
        journey->name[0] = 0;
}

static void fail_trip(trip *journey, int status) {
    journey->is_busy = false;
    journey->state = SNAV_TRIP_FAILED;
    journey->status = status;
    journey->has_changed = true;
}

SNAV_PRIVATE void interrupt_trip(trip *journey, bool has_lost_engine) {
    /* A course needs the map only for a way back to it. */
    if (journey->is_course_open &&
        !(has_lost_engine && (journey->is_in_mid_step || journey->course_info.is_returning)))
        return;
    journey->is_begun = journey->is_busy = journey->is_course_open = false;
    if (journey->state)
        journey->state = SNAV_TRIP_WAITING;
}

/* After a failure the file is chosen anew, which lets a board mount its card again. */
static int reach_course(trip *journey, const snav_navigator_config *config) {
    if (journey->is_course_open && journey->state != SNAV_TRIP_FAILED)
        return SNAV_OK;
    int status = config->choose(config->core.context, SNAV_COURSE_FILE, journey->course_index);
    if (status == SNAV_OK && !journey->is_course_open)
        status = snav_course_open(&journey->course, config->read_course, config->core.context);
    journey->is_course_open |= status == SNAV_OK;
    return status == SNAV_END ? SNAV_COURSE_UNREAD : status;
}

SNAV_PRIVATE void feed_trip(trip *journey, const map_choice *map, const snav_fix *fix) {
    int status =
        journey->is_course ? reach_course(journey, map->config) : snav_feed(map->engine, fix);
    if (status == SNAV_OK && journey->is_course)
        status = snav_course_feed(&journey->course, fix);
    journey->is_busy = true;
    if (status != SNAV_OK)
        fail_trip(journey, status);
}

static void begin_trip(trip *journey, const map_choice *map, const snav_fix *fix) {
    const snav_request request = {.to = journey->destination, .flags = SNAV_FROM_FIX};
    journey->is_begun = true;
    if (!journey->is_course)
        snav_route(map->engine, &request);
    feed_trip(journey, map, fix);
}

SNAV_FRAMED bool follow_trip(trip *journey, map_choice *map, const traveller *self) {
    snav *engine = map->engine;
    if (journey->state && !journey->is_begun && (engine || journey->is_course) && has_fix(self)) {
        begin_trip(journey, map, &self->fix);
        return true;
    }
    if (!journey->is_busy)
        return false;
    snav_progress progress;
    uint32_t cost;
    const int status = journey->is_course
                           ? snav_course_follow(&journey->course, engine, WORK_PER_STEP, &progress)
                           : snav_follow(engine, WORK_PER_STEP, &progress);
    journey->is_in_mid_step = status == SNAV_BUSY;
    if (status == SNAV_BUSY) {
        if (!journey->is_course && journey->state == SNAV_TRIP_GUIDING &&
            snav_cost(engine, &cost) != SNAV_OK)
            journey->state = SNAV_TRIP_WAITING;
    } else if (status == SNAV_OK) {
        journey->is_busy = false;
        journey->status = status;
        journey->state = SNAV_TRIP_GUIDING;
        journey->progress = progress;
        if (journey->is_course)
            snav_course_describe(&journey->course, &journey->course_info);
        journey->has_changed = true;
    } else if (!has_map_failed(map, status)) {
        fail_trip(journey, status);
    }
    return true;
}

SNAV_PRIVATE bool is_guiding(const trip *journey, uint32_t follow_state) {
    return journey->state == SNAV_TRIP_GUIDING && journey->progress.state == follow_state;
}

SNAV_PRIVATE void read_trip_name(trip *journey, const map_choice *map, uint32_t name,
                                 char text[SNAV_NAME_BYTES]) {
    if (!journey->is_course)
        read_name(map, name, text);
    else if (snav_course_name(&journey->course, map->engine, name, text, SNAV_NAME_BYTES) < 0)
        text[0] = 0;
}
