#include "model.h"

#include "../map/camera.h"

#define SNAPPED_M 30
#define PARKED_NEAR_DM 1000
/* Longer than most traffic lights take. */
#define VISIT_MS 120000
#define STEERING_STRIDE_DM 150

SNAV_PRIVATE bool is_traveller_on_map(const model *state) {
    return is_on_map(&state->map, &state->traveller);
}

SNAV_PRIVATE bool is_traveller_shown(const model *state) {
    return is_traveller_on_map(state) || (state->trip.plan.is_course && state->traveller.is_placed);
}

SNAV_PRIVATE snav_position whereabouts(const model *state) {
    return is_traveller_shown(state) ? state->traveller.fix.position : centre_of(&state->map.box);
}

static bool is_snapped(const model *state) {
    return is_guiding(&state->trip, SNAV_ON_ROUTE) &&
           !are_apart(&state->traveller.fix.position, &state->trip.progress.position, SNAPPED_M);
}

SNAV_PRIVATE snav_position shown_position(const model *state) {
    return is_snapped(state) ? state->trip.progress.position : state->traveller.fix.position;
}

/* Where the receiver gives no height, the route's will do. */
static void record_fix(model *state) {
    const traveller *self = &state->traveller;
    const uint32_t done_dm = distance_done(&state->trip);
    const bool is_known = state->trip.state == SNAV_TRIP_GUIDING &&
                          state->trip.progress.state != SNAV_OFF_ROUTE &&
                          !state->trip.has_ended_ride && !state->trip.course_info.is_returning &&
                          state->heights.end > state->heights.first;
    const int32_t height_dm =
        self->has_height || !is_known ? self->height_dm : height_at(&state->heights, done_dm);
    extend_ride(&state->ride, &state->store, self,
                self->has_height || is_known ? &height_dm : NULL);
    state->has_unrecorded_fix = false;
}

SNAV_PRIVATE bool follow_receiver(model *state, uint32_t now_ms) {
    const bool was_on_map = is_traveller_on_map(state), had_fix = has_fix(&state->traveller);
    /* A fix is recorded once the trip has caught up with it, or else before the next. */
    if (state->has_unrecorded_fix && state->receiver.has_new_fix)
        record_fix(state);
    if (!heed_receiver(&state->traveller, &state->receiver, now_ms)) {
        if (had_fix && !has_fix(&state->traveller))
            pause_ride(&state->ride, &state->store);
        return false;
    }
    state->has_unrecorded_fix = true;
    reconsider_map(&state->map, &state->traveller, was_on_map);
    if (state->trip.is_begun && is_under_way(&state->trip))
        feed_trip(&state->trip, &state->map, &state->traveller.fix);
    return true;
}

/* Without a heading from the receiver, the map turns with the progress along the route, which no
 * wandering of the fixes can turn round. */
static void steer_by_route(model *state, bool is_new_route) {
    traveller *self = &state->traveller;
    const snav_progress *progress = &state->trip.progress;
    const uint32_t done_dm = distance_on_route(&state->trip);
    const bool was_steered = self->is_steered && !is_new_route;
    self->is_steered = progress->state == SNAV_ON_ROUTE && !self->fix.has_heading;
    if (self->is_steered && !was_steered) {
        self->trail = progress->position;
        state->steered_dm = done_dm;
    } else if (self->is_steered && is_moving(self) &&
               done_dm >= state->steered_dm + STEERING_STRIDE_DM) {
        turn_towards(self, &progress->position);
        state->steered_dm = done_dm;
    }
}

/* One who parks near a stop, or has switched off there, has visited it and is not sent back. */
static void notice_visit(model *state) {
    trip *journey = &state->trip;
    const traveller *self = &state->traveller;
    const bool is_near =
        journey->plan.stop_count && journey->progress.distance_left_dm <= PARKED_NEAR_DM;
    if (!is_near || is_moving(self))
        state->parked_ms = self->fixed_ms;
    if (is_near && (journey->is_recalled || self->fixed_ms - state->parked_ms >= VISIT_MS)) {
        journey->has_reached_stop = true;
        drop_next_stop(journey);
        state->parked_ms = self->fixed_ms;
    }
    journey->is_recalled = false;
}

static void act_on_progress(model *state) {
    trip *journey = &state->trip;
    const bool has_rerouted =
        !journey->has_begun_anew && journey->progress.reroutes != state->reroutes;
    const bool is_new_route = journey->has_begun_anew || has_rerouted;
    state->reroutes = journey->progress.reroutes;
    steer_by_route(state, is_new_route);
    give_cues(&state->cues, journey, &state->traveller, state->map.keeps_left, has_rerouted);
    slide_heights(&state->heights, journey, &state->map, is_new_route);
    state->ride.is_lingering &= !is_under_way(journey);
    journey->has_begun_anew = journey->has_progressed = false;
    notice_visit(state);
}

/* As against one that waits because the user has changed it. */
static bool has_lost_route(const trip *journey) {
    return journey->state == SNAV_TRIP_FAILED ||
           (journey->state == SNAV_TRIP_WAITING && journey->is_begun && !journey->has_begun_anew);
}

SNAV_PRIVATE bool advance_routes(model *state) {
    trip *journey = &state->trip;
    if (advance_estimates(&state->estimator, journey, &state->map, &state->traveller))
        return true;
    if (follow_trip(journey, &state->map, &state->traveller)) {
        if (journey->has_progressed)
            act_on_progress(state);
        else if (has_lost_route(journey) && is_moving(&state->traveller))
            cue_lost_route(&state->cues);
        return true;
    }
    if (advance_heights(&state->heights, journey, &state->map))
        return true;
    if (journey->state != SNAV_TRIP_GUIDING || !is_under_way(journey))
        state->traveller.is_steered = state->cues.is_turn_near = false;
    if (!state->has_unrecorded_fix)
        return false;
    record_fix(state);
    if (is_guiding(journey, SNAV_ARRIVED) && !journey->has_ended_ride) {
        end_ride(&state->ride, &state->store, &state->traveller, true);
        journey->has_ended_ride = true;
    }
    return true;
}

SNAV_PRIVATE bool forget_closed_map(model *state, uint32_t now_ms) {
    map_choice *map = &state->map;
    if (!map->was_closed)
        return false;
    stop_search(&state->finder);
    forget_estimates(&state->estimator);
    interrupt_trip(&state->trip, map->has_lost_engine);
    map->opened_ms = now_ms;
    map->was_closed = map->has_lost_engine = false;
    return true;
}
