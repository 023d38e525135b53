#include "model.h"

#include "../map/camera.h"

#define SNAPPED_M 30

SNAV_PRIVATE bool is_traveller_on_map(const model *state) {
    return is_on_map(&state->map, &state->traveller);
}

SNAV_PRIVATE bool is_traveller_shown(const model *state) {
    return is_traveller_on_map(state) || (state->trip.is_course && state->traveller.is_placed);
}

SNAV_PRIVATE snav_position whereabouts(const model *state) {
    return is_traveller_shown(state) ? state->traveller.fix.position : centre_of(&state->map.box);
}

SNAV_PRIVATE snav_position shown_position(const model *state) {
    const snav_position *fix = &state->traveller.fix.position, *on = &state->trip.progress.position;
    return is_guiding(&state->trip, SNAV_ON_ROUTE) && !are_apart(fix, on, SNAPPED_M) ? *on : *fix;
}

SNAV_PRIVATE bool follow_receiver(model *state, uint32_t now_ms) {
    const bool was_on_map = is_traveller_on_map(state);
    if (!heed_receiver(&state->traveller, &state->receiver, now_ms))
        return false;
    reconsider_map(&state->map, &state->traveller, was_on_map);
    if (state->trip.is_begun)
        feed_trip(&state->trip, &state->map, &state->traveller.fix);
    return true;
}

SNAV_PRIVATE bool forget_closed_map(model *state, uint32_t now_ms) {
    map_choice *map = &state->map;
    if (!map->was_closed)
        return false;
    stop_search(&state->finder);
    interrupt_trip(&state->trip, map->has_lost_engine);
    map->opened_ms = now_ms;
    map->was_closed = map->has_lost_engine = false;
    return true;
}
