#include "trip.h"

#include <stddef.h>

#include "../map/camera.h"
#include "../paint/text.h"

#define WORK_PER_STEP 4
#define WAY_IN_DM 10
#define BACK_TURN 165

SNAV_PRIVATE void set_destination(trip *journey, const snav_position *position, const char *name) {
    memset(&journey->plan, 0, sizeof *journey - offsetof(trip, plan));
    journey->blocks.count = 0;
    journey->has_changed = journey->is_unsaved = true;
    if (position) {
        journey->state = SNAV_TRIP_WAITING;
        journey->plan.destination = *position;
        copy_text(journey->name, name ? name : "", sizeof journey->name);
    }
}

SNAV_PRIVATE bool has_courses(const snav_navigator_config *config) {
    return config->list && config->choose && config->read_course;
}

SNAV_PRIVATE void set_course(trip *journey, const snav_navigator_config *config, uint32_t index,
                             bool is_reversed) {
    set_destination(journey, NULL, NULL);
    journey->state = SNAV_TRIP_WAITING;
    journey->plan.is_course = true;
    journey->plan.is_reversed = is_reversed;
    journey->course_index = index;
    if (config->list(config->core.context, SNAV_COURSE_FILE, index, journey->name,
                     sizeof journey->name))
        journey->name[0] = 0;
}

SNAV_PRIVATE bool is_guiding(const trip *journey, uint32_t follow_state) {
    return journey->state == SNAV_TRIP_GUIDING && journey->progress.state == follow_state;
}

SNAV_PRIVATE bool is_under_way(const trip *journey) {
    return journey->state && !is_guiding(journey, SNAV_ARRIVED);
}

SNAV_PRIVATE bool is_on_course(const trip *journey) {
    return journey->plan.is_course && !journey->plan.stop_count;
}

SNAV_PRIVATE const snav_position *end_of_leg(const trip *journey) {
    return after_stop(&journey->plan, -1);
}

SNAV_PRIVATE const snav_position *after_stop(const itinerary *plan, int32_t index) {
    return index + 1 < plan->stop_count ? &plan->stops[index + 1].position : &plan->destination;
}

SNAV_PRIVATE const char *name_of_leg(const trip *journey) {
    return journey->plan.stop_count ? journey->stop_names[0] : journey->name;
}

SNAV_PRIVATE uint32_t distance_on_route(const trip *journey) {
    return journey->length_dm - journey->progress.distance_left_dm;
}

SNAV_PRIVATE uint32_t distance_done(const trip *journey) {
    return is_on_course(journey) ? journey->course_info.done_dm : distance_on_route(journey);
}

SNAV_PRIVATE int32_t time_to_next(const trip *journey) {
    const snav_course_info *course = &journey->course_info;
    const snav_progress *progress = &journey->progress;
    if (is_on_course(journey) && (course->is_returning || course->is_approaching))
        return 0;
    const uint32_t length_ds = is_on_course(journey) ? course->duration_ds : journey->length_ds;
    return (int32_t)(progress->next.duration_ds + progress->duration_left_ds - length_ds);
}

SNAV_PRIVATE uint32_t distance_to_waypoint(const trip *journey) {
    const uint32_t left_dm = journey->progress.distance_left_dm,
                   beyond_dm = journey->waypoint.left_dm;
    return left_dm > beyond_dm ? left_dm - beyond_dm : 0;
}

SNAV_PRIVATE estimate what_is_left(const trip *journey) {
    const snav_progress *leg = &journey->progress;
    estimate left = {leg->distance_left_dm, leg->duration_left_ds, leg->ascent_left_dm, SNAV_OK,
                     true};
    for (int32_t i = 0; i < journey->plan.stop_count; i++) {
        const estimate *onward = &journey->plan.stops[i].onward;
        left.distance_dm += onward->distance_dm;
        left.duration_ds += onward->duration_ds;
        left.ascent_dm += onward->ascent_dm;
    }
    return left;
}

SNAV_PRIVATE void restart_leg(trip *journey) {
    journey->is_begun = journey->is_busy = journey->is_in_mid_step = journey->is_course_open =
        false;
    journey->course_info.is_returning = false;
    journey->earlier_reroutes = journey->progress.reroutes;
    if (journey->state)
        journey->state = SNAV_TRIP_WAITING;
}

/* Apart, or the compiler would turn the loops round it into calls of memmove. */
OUTLINE void move_stop(trip *journey, int32_t to, int32_t from) {
    journey->plan.stops[to] = journey->plan.stops[from];
    memcpy(journey->stop_names[to], journey->stop_names[from], STOP_NAME_BYTES);
}

SNAV_PRIVATE void add_stop(trip *journey, const snav_position *position, const char *name) {
    /* The rest of a course is known, and the way back to it is not worth a search. */
    const estimate onward = is_on_course(journey) ? what_is_left(journey) : (estimate){0};
    for (int32_t i = journey->plan.stop_count++; i; i--)
        move_stop(journey, i, i - 1);
    journey->plan.stops[0] = (stop){*position, onward};
    copy_text(journey->stop_names[0], name, STOP_NAME_BYTES);
    restart_leg(journey);
    journey->has_changed = journey->is_unsaved = true;
}

SNAV_PRIVATE void drop_next_stop(trip *journey) {
    journey->plan.stop_count--;
    for (int32_t i = 0; i < journey->plan.stop_count; i++)
        move_stop(journey, i, i + 1);
    restart_leg(journey);
    journey->has_changed = journey->is_unsaved = true;
}

SNAV_PRIVATE void drop_block(trip *journey) {
    journey->blocks.count -= journey->blocks.count > 0;
    restart_leg(journey);
    journey->has_changed = journey->is_unsaved = true;
}

SNAV_PRIVATE void route_round_blocks(trip *journey, snav *engine, const snav_request *request) {
    snav_route(engine, request);
    snav_heed_blocks(engine, journey->blocks.count ? &journey->blocks : NULL);
}

static void fail_trip(trip *journey, int status) {
    journey->is_busy = false;
    journey->state = SNAV_TRIP_FAILED;
    journey->status = status;
    journey->has_changed = true;
}

SNAV_PRIVATE void interrupt_trip(trip *journey, bool has_lost_engine) {
    /* A course needs the engine only for a way back to it. */
    const bool had_use = journey->is_in_mid_step || journey->course_info.is_returning ||
                         journey->blocks.count || !is_guiding(journey, SNAV_ON_ROUTE);
    if (is_under_way(journey) && (!journey->is_course_open || (has_lost_engine && had_use)))
        restart_leg(journey);
}

static int open_course(trip *journey, const snav_navigator_config *config) {
    int status = (journey->plan.is_reversed ? snav_course_open_reversed : snav_course_open)(
        &journey->course, config->read_course, config->core.context);
    if (status != SNAV_OK)
        return status;
    snav_course_describe(&journey->course, &journey->course_info);
    /* A file of the same name may have been made anew. */
    if (journey->mark.id != journey->course_info.id)
        journey->mark = (course_mark){journey->course_info.id, 0};
    if (journey->mark.done_dm)
        snav_course_resume(&journey->course, journey->mark.done_dm);
    journey->is_course_open = true;
    journey->has_waypoint = journey->course_heeds_blocks = false;
    return SNAV_OK;
}

/* After a failure the file is chosen anew, which lets a board mount its card again. */
static int reach_course(trip *journey, const snav_navigator_config *config) {
    if (journey->is_course_open && journey->state != SNAV_TRIP_FAILED)
        return SNAV_OK;
    if (journey->course_index == NO_COURSE_INDEX)
        journey->course_index = (uint32_t)index_of_file(config, SNAV_COURSE_FILE, journey->name);
    if (journey->course_index == NO_COURSE_INDEX)
        return SNAV_COURSE_UNREAD;
    int status = config->choose(config->core.context, SNAV_COURSE_FILE, journey->course_index);
    if (status == SNAV_OK && !journey->is_course_open)
        status = open_course(journey, config);
    return status == SNAV_END ? SNAV_COURSE_UNREAD : status;
}

SNAV_PRIVATE void feed_trip(trip *journey, const map_choice *map, const snav_fix *fix) {
    int status =
        is_on_course(journey) ? reach_course(journey, map->config) : snav_feed(map->engine, fix);
    if (status == SNAV_OK && is_on_course(journey) && map->engine &&
        !journey->course_heeds_blocks) {
        if (journey->blocks.count)
            snav_course_heed_blocks(&journey->course, map->engine, &journey->blocks);
        journey->course_heeds_blocks = true;
    }
    if (status == SNAV_OK && is_on_course(journey))
        status = snav_course_feed(&journey->course, fix);
    journey->is_busy = true;
    if (status != SNAV_OK)
        fail_trip(journey, status);
}

static void begin_trip(trip *journey, const map_choice *map, const snav_fix *fix) {
    const snav_request request = {.to = *end_of_leg(journey),
                                  .flags =
                                      SNAV_FROM_FIX | (journey->plan.stop_count ? SNAV_TO_VIA : 0)};
    journey->is_begun = journey->has_begun_anew = true;
    if (!is_on_course(journey))
        route_round_blocks(journey, map->engine, &request);
    feed_trip(journey, map, fix);
}

static void note_place_on_course(trip *journey) {
    const snav_course_info *info = &journey->course_info;
    const uint32_t before_dm = info->done_dm;
    snav_course_describe(&journey->course, &journey->course_info);
    journey->mark.done_dm = info->done_dm;
    /* The next waypoint takes a few reads to find. After the last, its distance is past the end. */
    if (info->waypoint_count && (info->done_dm + 1 > journey->waypoint.distance_dm ||
                                 info->done_dm < before_dm || journey->has_begun_anew)) {
        char name[1];
        const int status = snav_course_waypoint(&journey->course, info->done_dm, &journey->waypoint,
                                                name, sizeof name);
        journey->has_waypoint = status == SNAV_OK;
        if (status != SNAV_OK)
            journey->waypoint.distance_dm = status == SNAV_END ? UINT32_MAX : 0;
    }
}

/* A course from version 0.2 has only the bearing of a roundabout's exit. That of the way in is on
 * its line. */
OUTLINE int32_t exit_turn_on_course(snav_course *course, const snav_point *roundabout) {
    const snav_box spot_itself = {roundabout->position, roundabout->position};
    snav_course_view view;
    snav_piece piece;
    int status = snav_view_course(&view, &spot_itself);
    while (status == SNAV_OK || status == SNAV_BUSY) {
        status = snav_next_of_course(course, &view, &piece);
        if (status == SNAV_OK && piece.distance_dm + WAY_IN_DM >= roundabout->distance_dm) {
            const int32_t turn = roundabout->bearing - bearing_between(&piece.from, &piece.to);
            return turn > 180 ? turn - 360 : turn < -180 ? turn + 360 : turn;
        }
    }
    return NO_EXIT_TURN;
}

static void note_exit_turn(trip *journey, bool is_new, bool keeps_left) {
    const snav_progress *progress = &journey->progress;
    int32_t turn = journey->exit_turn;
    if (progress->next.manoeuvre != SNAV_ROUNDABOUT || !progress->next.exit)
        turn = NO_EXIT_TURN;
    else if (progress->exit_turn || !is_on_course(journey) || journey->course_info.is_returning)
        turn = 2 * progress->exit_turn;
    else if (is_new)
        turn = exit_turn_on_course(&journey->course, &progress->next);
    /* An exit that leads straight back is reached the long way round. */
    if (turn != NO_EXIT_TURN && magnitude(turn) >= BACK_TURN)
        turn = keeps_left ? BACK_TURN : -BACK_TURN;
    journey->exit_turn = (int16_t)turn;
}

static void take_progress(trip *journey, const snav_progress *progress, bool keeps_left) {
    const uint16_t reroutes = (uint16_t)(progress->reroutes + journey->earlier_reroutes);
    const bool is_new_route = journey->has_begun_anew || reroutes != journey->progress.reroutes;
    const bool is_new_manoeuvre =
        is_new_route || progress->next.distance_dm != journey->progress.next.distance_dm;
    const bool has_arrived = progress->state == SNAV_ARRIVED;
    journey->is_unsaved |= has_arrived && is_under_way(journey);
    /* Just past a manoeuvre, and all the way round a roundabout, the distance to it stays 0. */
    if (progress->to_next_dm || is_new_manoeuvre)
        journey->length_dm =
            progress->next.distance_dm - progress->to_next_dm + progress->distance_left_dm;
    /* A new route starts where the traveller is. */
    if (is_new_route)
        journey->length_ds = progress->duration_left_ds;
    journey->is_busy = false;
    journey->status = SNAV_OK;
    journey->state = SNAV_TRIP_GUIDING;
    journey->progress = *progress;
    journey->progress.reroutes = reroutes;
    journey->has_changed = true;
    if (is_on_course(journey))
        note_place_on_course(journey);
    note_exit_turn(journey, is_new_manoeuvre, keeps_left);
    if (has_arrived && journey->plan.stop_count) {
        journey->has_reached_stop = true;
        drop_next_stop(journey);
    } else {
        journey->has_progressed = true;
    }
}

static void block_road_ahead(trip *journey, map_choice *map) {
    int status = SNAV_BAD_CALL;
    if (map->engine && journey->state == SNAV_TRIP_GUIDING)
        status = is_on_course(journey)
                     ? snav_course_block_ahead(&journey->course, map->engine, &journey->blocks)
                     : snav_block_ahead(map->engine, &journey->blocks);
    journey->wants_block = false;
    journey->has_refused_block = status != SNAV_OK && !has_map_failed(map, status);
    /* The new route is the user's wish, and no straying. */
    if (status == SNAV_OK)
        journey->is_busy = journey->has_begun_anew = journey->is_unsaved = true;
}

SNAV_FRAMED bool follow_trip(trip *journey, map_choice *map, const traveller *self) {
    snav *engine = map->engine;
    if (journey->state && !journey->is_begun && (engine || is_on_course(journey)) &&
        has_fix(self)) {
        begin_trip(journey, map, &self->fix);
        return true;
    }
    if (journey->wants_block && !journey->is_busy) {
        block_road_ahead(journey, map);
        return true;
    }
    if (!journey->is_busy)
        return false;
    snav_progress progress;
    uint32_t cost;
    const int status = is_on_course(journey)
                           ? snav_course_follow(&journey->course, engine, WORK_PER_STEP, &progress)
                           : snav_follow(engine, WORK_PER_STEP, &progress);
    journey->is_in_mid_step = status == SNAV_BUSY;
    if (status == SNAV_BUSY) {
        if (!is_on_course(journey) && journey->state == SNAV_TRIP_GUIDING &&
            snav_cost(engine, &cost) != SNAV_OK)
            journey->state = SNAV_TRIP_WAITING;
    } else if (status == SNAV_OK) {
        take_progress(journey, &progress, map->keeps_left);
    } else if (!has_map_failed(map, status)) {
        fail_trip(journey, status);
    }
    return true;
}

SNAV_PRIVATE void read_trip_name(trip *journey, const map_choice *map, uint32_t name,
                                 char text[SNAV_NAME_BYTES]) {
    if (!is_on_course(journey))
        read_name(map, name, text);
    else if (snav_course_name(&journey->course, map->engine, name, text, SNAV_NAME_BYTES) < 0)
        text[0] = 0;
}
