/* Where the traveller is, and how the trip stands. */
#ifndef NAVIGATOR_TRIP_H
#define NAVIGATOR_TRIP_H

#include "maps.h"

#define FIX_LASTS_MS 5000
#define WORK_PER_STEP 4
/* Without a course from the receiver, the map turns only after so many metres. */
#define STRIDE_M 20
#define SNAPPED_M 30
/* A traveller who is on no map may have reached one after so far. */
#define SEEK_AGAIN_M 1000

static void copy_text(char *to, const char *from, int32_t room) {
    int32_t length = length_of(from);
    if (length >= room)
        length = character_before(from, room);
    memcpy(to, from, (size_t)length);
    to[length] = 0;
}

static void set_destination(snav_navigator *nav, const snav_position *position, const char *name) {
    trip *journey = &nav->trip;
    memset(journey, 0, sizeof *journey);
    if (position) {
        journey->state = SNAV_TRIP_WAITING;
        journey->destination = *position;
        copy_text(journey->name, name ? name : "", sizeof journey->name);
    }
    nav->screen = SCREEN_MAP;
    nav->finder.task = FINDER_DONE;
    nav->shows_whole_trip = false;
    redraw(nav);
}

static bool has_courses(const snav_navigator *nav) {
    return nav->config.list && nav->config.choose && nav->config.read_course;
}

static void set_course(snav_navigator *nav, uint32_t index) {
    trip *journey = &nav->trip;
    set_destination(nav, NULL, NULL);
    journey->state = SNAV_TRIP_WAITING;
    journey->is_course = true;
    journey->course_index = index;
    if (nav->config.list(nav->config.core.context, SNAV_COURSE_FILE, index, journey->name,
                         sizeof journey->name))
        journey->name[0] = 0;
}

static void fail_trip(snav_navigator *nav, int status) {
    nav->trip.is_busy = false;
    nav->trip.state = SNAV_TRIP_FAILED;
    nav->trip.status = status;
    redraw(nav);
}

/* After a failure the file is chosen anew, which lets a board mount its card again. */
static int reach_course(snav_navigator *nav) {
    const snav_navigator_config *config = &nav->config;
    trip *journey = &nav->trip;
    if (journey->is_course_open && journey->state != SNAV_TRIP_FAILED)
        return SNAV_OK;
    int status = config->choose(config->core.context, SNAV_COURSE_FILE, journey->course_index);
    if (status == SNAV_OK && !journey->is_course_open)
        status = snav_course_open(&journey->course, config->read_course, config->core.context);
    journey->is_course_open |= status == SNAV_OK;
    return status == SNAV_END ? SNAV_COURSE_UNREAD : status;
}

static void feed_trip(snav_navigator *nav) {
    trip *journey = &nav->trip;
    const snav_fix *fix = &nav->traveller.fix;
    int status = journey->is_course ? reach_course(nav) : snav_feed(nav->map.engine, fix);
    if (status == SNAV_OK && journey->is_course)
        status = snav_course_feed(&journey->course, fix);
    journey->is_busy = true;
    if (status != SNAV_OK)
        fail_trip(nav, status);
}

static void begin_trip(snav_navigator *nav) {
    const snav_request request = {.to = nav->trip.destination, .flags = SNAV_FROM_FIX};
    nav->trip.is_begun = true;
    if (!nav->trip.is_course)
        snav_route(nav->map.engine, &request);
    feed_trip(nav);
}

/* Returns false if there is nothing to do. */
OUTLINE bool follow_trip(snav_navigator *nav) {
    trip *journey = &nav->trip;
    snav *engine = nav->map.engine;
    if (journey->state && !journey->is_begun && (engine || journey->is_course) &&
        nav->traveller.reception == RECEIVER_FIXED) {
        begin_trip(nav);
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
        redraw(nav);
    } else if (!has_map_failed(nav, status)) {
        fail_trip(nav, status);
    }
    return true;
}

static bool is_guiding(const snav_navigator *nav, uint32_t follow_state) {
    return nav->trip.state == SNAV_TRIP_GUIDING && nav->trip.progress.state == follow_state;
}

/* On the route, if the fix is near it. */
static snav_position shown_position(const snav_navigator *nav) {
    const snav_position *fix = &nav->traveller.fix.position, *on = &nav->trip.progress.position;
    return is_guiding(nav, SNAV_ON_ROUTE) && !are_apart(fix, on, SNAPPED_M) ? *on : *fix;
}

static void move_traveller(snav_navigator *nav, const snav_fix *fix) {
    traveller *self = &nav->traveller;
    const bool was_on_map = is_traveller_on_map(nav);
    if (fix->has_heading || !self->is_placed) {
        self->heading = fix->has_heading ? fix->heading : 0;
        self->has_heading = fix->has_heading;
        self->trail = fix->position;
    } else if (are_apart(&self->trail, &fix->position, STRIDE_M)) {
        self->heading = bearing_between(&self->trail, &fix->position);
        self->has_heading = true;
        self->trail = fix->position;
    }
    self->fix = *fix;
    self->fixed_ms = nav->now_ms;
    self->reception = RECEIVER_FIXED;
    self->is_placed = true;
    nav->map.may_seek |=
        was_on_map ||
        (!nav->map.is_users_choice && are_apart(&nav->map.sought_at, &fix->position, SEEK_AGAIN_M));
    if (nav->trip.is_begun)
        feed_trip(nav);
    if (nav->screen <= SCREEN_POINT)
        redraw(nav);
}

/* Takes what the receiver has said, and notices when it falls silent. */
static void heed_receiver(snav_navigator *nav) {
    traveller *self = &nav->traveller;
    const uint8_t before = self->reception;
    if (nav->receiver.has_spoken) {
        self->heard_ms = nav->now_ms;
        self->reception = before == RECEIVER_FIXED ? before : RECEIVER_SEARCHING;
    }
    if (nav->receiver.has_new_fix)
        move_traveller(nav, &nav->receiver.fix);
    nav->receiver.has_spoken = nav->receiver.has_new_fix = false;
    if (self->reception == RECEIVER_FIXED && nav->now_ms - self->fixed_ms > FIX_LASTS_MS)
        self->reception = RECEIVER_SEARCHING;
    if (nav->now_ms - self->heard_ms > FIX_LASTS_MS)
        self->reception = RECEIVER_SILENT;
    if (self->reception != before && nav->screen == SCREEN_MAP)
        redraw(nav);
}

#endif
