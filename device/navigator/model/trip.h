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

static void feed_trip(snav_navigator *nav) {
    snav_fix fix = nav->traveller.fix;
    nav->trip.is_busy = snav_feed(nav->map.engine, &fix) == SNAV_OK;
}

static void begin_trip(snav_navigator *nav) {
    const snav_request request = {.to = nav->trip.destination, .flags = SNAV_FROM_FIX};
    nav->trip.is_begun = true;
    snav_route(nav->map.engine, &request);
    feed_trip(nav);
}

/* Returns false if there is nothing to do. */
OUTLINE bool follow_trip(snav_navigator *nav) {
    trip *journey = &nav->trip;
    if (journey->state && !journey->is_begun && nav->map.engine &&
        nav->traveller.reception == RECEIVER_FIXED)
        begin_trip(nav);
    if (!journey->is_busy)
        return false;
    snav_progress progress;
    const int status = snav_follow(nav->map.engine, WORK_PER_STEP, &progress);
    uint32_t cost;
    if (status == SNAV_BUSY && journey->state == SNAV_TRIP_GUIDING &&
        snav_cost(nav->map.engine, &cost) != SNAV_OK)
        journey->state = SNAV_TRIP_WAITING;
    if (status == SNAV_BUSY || has_map_failed(nav, status))
        return true;
    journey->is_busy = false;
    journey->status = status;
    journey->state = status == SNAV_OK ? SNAV_TRIP_GUIDING : SNAV_TRIP_FAILED;
    if (status == SNAV_OK)
        journey->progress = progress;
    redraw(nav);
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
