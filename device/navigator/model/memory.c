#include "memory.h"

#include "../paint/text.h"

/* The mark only has to tell which lap or pass of a course is meant, so it is written seldom. */
#define MARK_EVERY_DM 3000
#define MARK_EVERY_MS 120000

typedef struct kept_settings {
    uint8_t settings;
    int8_t zone;
} kept_settings;

typedef struct kept_trip {
    itinerary plan;
    snav_position blocks[SNAV_MAX_BLOCKS];
    uint32_t block_count;
    char names[SNAV_NAME_BYTES +
               SNAV_MAX_STOPS * STOP_NAME_BYTES]; /* the trip's, then each stop's */
} kept_trip;

static bool is_sound(const kept_trip *kept) {
    const itinerary *plan = &kept->plan;
    bool is_all_on_earth = plan->stop_count <= SNAV_MAX_STOPS && is_on_earth(&plan->destination);
    for (int32_t i = 0; i < SNAV_MAX_STOPS; i++)
        is_all_on_earth &= is_on_earth(&plan->stops[i].position);
    for (int32_t i = 0; i < SNAV_MAX_BLOCKS; i++)
        is_all_on_earth &= is_on_earth(kept->blocks + i);
    return is_all_on_earth && kept->block_count <= SNAV_MAX_BLOCKS;
}

OUTLINE void recall_trip(model *state) {
    trip *journey = &state->trip;
    kept_trip kept;
    if (!load(&state->store, KEY_TRIP, &kept, sizeof kept) || !is_sound(&kept) ||
        (kept.plan.is_course && !has_courses(state->map.config)))
        return;
    memset(kept.names + sizeof kept.names - 1 - SNAV_MAX_STOPS, 0, 1 + SNAV_MAX_STOPS);
    const char *name = kept.names;
    set_destination(journey, &kept.plan.destination, name);
    journey->plan = kept.plan;
    journey->plan.is_course = kept.plan.is_course != 0;
    for (int32_t i = 0; i < kept.plan.stop_count; i++)
        copy_text(journey->stop_names[i], name += length_of(name) + 1, STOP_NAME_BYTES);
    memcpy(journey->blocks.at, kept.blocks, sizeof kept.blocks);
    journey->blocks.count = kept.block_count;
    journey->course_index = NO_COURSE_INDEX;
    load(&state->store, KEY_COURSE_MARK, &journey->mark, sizeof journey->mark);
    journey->is_unsaved = false;
    journey->is_recalled = true;
}

OUTLINE void save_trip(model *state) {
    const trip *journey = &state->trip;
    kept_trip kept = {.plan = journey->plan, .block_count = journey->blocks.count};
    memcpy(kept.blocks, journey->blocks.at, sizeof kept.blocks);
    char *end = put_text(kept.names, journey->name);
    for (int32_t i = 0; i < journey->plan.stop_count; i++)
        end = put_text(end + 1, journey->stop_names[i]);
    save(&state->store, KEY_TRIP, &kept, is_under_way(journey) ? sizeof kept : 0);
}

OUTLINE void recall_map(model *state) {
    char name[SNAV_NAME_BYTES];
    const int32_t index = load(&state->store, KEY_MAP, name, sizeof name)
                              ? index_of_file(state->map.config, SNAV_MAP_FILE, name)
                              : -1;
    /* As the first to try: the traveller may be somewhere else by now. */
    if (index >= 0)
        state->map.index = (uint32_t)index;
}

OUTLINE void save_map(model *state) {
    const snav_navigator_config *config = state->map.config;
    char name[SNAV_NAME_BYTES];
    if (config->list(config->core.context, SNAV_MAP_FILE, state->map.index, name, sizeof name) ==
        SNAV_OK)
        save(&state->store, KEY_MAP, name, (uint32_t)length_of(name));
}

SNAV_FRAMED void recall(memory *own, model *state, uint32_t now_ms) {
    kept_settings kept;
    if (load(&state->store, KEY_SETTINGS, &kept, sizeof kept)) {
        state->settings = kept.settings & ALL_SETTINGS;
        state->zone = kept.zone < WESTMOST_ZONE || kept.zone > EASTMOST_ZONE ? NO_ZONE : kept.zone;
    }
    recall_map(state);
    recall_trip(state);
    recall_ride(&state->ride, &state->store, now_ms);
    *own = (memory){state->trip.mark.done_dm, now_ms, state->settings, state->zone};
}

SNAV_FRAMED bool remember(memory *own, model *state, uint32_t now_ms) {
    trip *journey = &state->trip;
    if (!state->store.journal)
        return false;
    if (state->settings != own->settings || state->zone != own->zone) {
        const kept_settings kept = {own->settings = state->settings, own->zone = state->zone};
        save(&state->store, KEY_SETTINGS, &kept, sizeof kept);
    } else if (state->map.is_unsaved) {
        state->map.is_unsaved = false;
        save_map(state);
    } else if (journey->is_unsaved ||
               (now_ms - own->marked_ms >= MARK_EVERY_MS &&
                magnitude((int32_t)(journey->mark.done_dm - own->marked_dm)) >= MARK_EVERY_DM)) {
        /* The mark goes first, or a cut could leave a new trip with the mark of the last. */
        if (journey->plan.is_course)
            save(&state->store, KEY_COURSE_MARK, &journey->mark, sizeof journey->mark);
        if (journey->is_unsaved)
            save_trip(state);
        journey->is_unsaved = false;
        own->marked_dm = journey->mark.done_dm;
        own->marked_ms = now_ms;
    } else {
        return false;
    }
    return true;
}
