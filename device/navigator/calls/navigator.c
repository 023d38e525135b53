/* The public calls, and the order in which the navigator does its work. */
#include "../frame/frame.h"
#include "../model/memory.h"
#include "../screens/find_screen.h"
#include "../screens/screens.h"
#include "attention.h"

/* The same on every CPU, so that a desktop reads a view in the bands that a board would. */
#define STATE_BYTES 12736u
#define QUEUED_KEYS 16
#define USUAL_STRIP_ROWS 16
#define FEWEST_STRIP_ROWS 8
#define LEAST_LINES 64
/* A search that takes longer than this is shown. */
#define PATIENCE_MS 400

/* The start of its memory. The glyphs, the strip and the lines follow. */
struct snav_navigator {
    snav_navigator_config config;
    uint32_t now_ms;
    uint32_t frame_begun_ms;
    uint32_t stale_ms; /* since when the screen has been out of date */
    bool is_stale;
    uint8_t keys[QUEUED_KEYS];
    uint8_t keys_in; /* these two count round */
    uint8_t keys_out;
    attention attention;
    memory memory;
    model state;
    display ui;
    frame frame;
};

typedef char state_fits[sizeof(snav_navigator) <= STATE_BYTES ? 1 : -1];

static void redraw(snav_navigator *nav) {
    if (!nav->is_stale)
        nav->stale_ms = nav->now_ms;
    nav->is_stale = true;
}

/* Lets the frame and the screens know what has become of the model. */
static void notice_changes(snav_navigator *nav) {
    model *state = &nav->state;
    if (forget_closed_map(state, nav->now_ms)) {
        forget_frame(&nav->frame);
        nav->ui.offer.from = SCREEN_MAP;
        if (current_screen(&nav->ui).needs_map)
            show_screen(&nav->ui, SCREEN_MAP);
    }
    if (state->trip.has_reached_stop) {
        sound(&state->cues, SNAV_CUE_WAYPOINT);
        show_note(&nav->ui, "Stop reached");
    }
    if (state->trip.has_refused_block)
        show_note(&nav->ui, state->trip.blocks.count == SNAV_MAX_BLOCKS ? "Four blocks at most"
                                                                        : "Not on a route");
    if (state->store.has_failed)
        show_note(&nav->ui, "Could not save");
    if (state->map.has_changed || state->trip.has_changed || state->estimator.has_changed)
        redraw(nav);
    state->map.has_changed = state->trip.has_changed = state->estimator.has_changed = false;
    state->trip.has_reached_stop = state->trip.has_refused_block = state->store.has_failed = false;
    if (state->settings & SNAV_SILENT)
        state->cues.taken = state->cues.queued;
}

static uint32_t glyph_bytes_of(const snav_navigator_config *config) {
    return 1024u << layout_for(config)->size;
}

static uint32_t strip_bytes_of(const snav_navigator_config *config, uint32_t rows) {
    return 2 * rows * config->width + 8;
}

static uint32_t ram_for(const snav_navigator_config *config, uint32_t strip_rows) {
    return 8 + STATE_BYTES + glyph_bytes_of(config) + strip_bytes_of(config, strip_rows) +
           LEAST_LINES * (uint32_t)sizeof(packed_line);
}

uint32_t snav_navigator_least_ram(const snav_navigator_config *config) {
    return ram_for(config, config->strip_rows ? config->strip_rows : FEWEST_STRIP_ROWS);
}

static uint32_t strip_rows_of(const snav_navigator_config *config) {
    const uint32_t rows = config->strip_rows ? config->strip_rows : USUAL_STRIP_ROWS;
    return config->ram_bytes >= ram_for(config, rows) ? rows : FEWEST_STRIP_ROWS;
}

int snav_navigator_open(snav_navigator **navigator, const snav_navigator_config *config) {
    *navigator = NULL;
    if (config->width < SNAV_LEAST_WIDTH || config->height < SNAV_LEAST_HEIGHT ||
        most(config->width, config->height) > SNAV_LONGEST_SIDE || config->strip_rows & 7 ||
        config->format > SNAV_ONE_BIT_PAGES || !config->ram)
        return SNAV_BAD_CALL;
    const uint32_t rows = strip_rows_of(config);
    if (config->ram_bytes < ram_for(config, rows))
        return SNAV_OUT_OF_MEMORY;
    uint8_t *start = (uint8_t *)config->ram + (-(uintptr_t)config->ram & 7);
    uint8_t *glyphs = start + STATE_BYTES, *dabs = glyphs + glyph_bytes_of(config);
    snav_navigator *nav = (snav_navigator *)(void *)start;
    memset(nav, 0, sizeof *nav);
    nav->config = *config;
    nav->state.settings = config->settings;
    nav->state.zone = NO_ZONE;
    nav->state.map.config = &nav->config;
    nav->state.map.glyphs = &nav->ui.page.scene.glyphs;
    nav->state.map.index = config->first_map;
    nav->ui.state = &nav->state;
    page *out = &nav->ui.page;
    out->sizes = layout_for(config);
    out->width = config->width;
    out->height = config->height;
    out->is_one_bit = config->format >= SNAV_ONE_BIT_ROWS;
    out->scene.glyphs.words = (uint32_t *)(void *)glyphs;
    out->scene.glyphs.room = glyph_bytes_of(config) >> 2;
    nav->ui.view.pixel_dm = out->sizes->pixel_dm;
    map_sheet *sheet = &nav->ui.sheet;
    sheet->strip = (canvas){(uint16_t *)(void *)dabs, config->width, 0, 0, out->is_one_bit};
    sheet->strip_rows = (int32_t)rows;
    sheet->screen_height = config->height;
    sheet->lines.lines = (packed_line *)(void *)(dabs + strip_bytes_of(config, rows));
    sheet->lines.room = LEAST_LINES + (int32_t)((config->ram_bytes - ram_for(config, rows)) >> 3);
    snav_navigator_reload(nav);
    *navigator = nav;
    return SNAV_OK;
}

void snav_navigator_keep_journal(snav_navigator *nav, struct snav_journal *journal) {
    nav->state.store.journal = journal;
    if (journal)
        recall(&nav->memory, &nav->state, nav->now_ms);
    else
        show_note(&nav->ui, "No journal");
}

void snav_navigator_set(snav_navigator *nav, uint32_t settings) {
    nav->frame.stage = FRAME_DONE;
    nav->state.settings = settings & ALL_SETTINGS;
    redraw(nav);
}

int snav_navigator_key(snav_navigator *nav, uint32_t key) {
    if (key > SNAV_KEY_ZOOM_OUT)
        return SNAV_BAD_CALL;
    if ((uint8_t)(nav->keys_in - nav->keys_out) == QUEUED_KEYS)
        return SNAV_BUSY;
    nav->keys[nav->keys_in++ & (QUEUED_KEYS - 1)] = (uint8_t)key;
    return SNAV_OK;
}

int snav_navigator_fix(snav_navigator *nav, const snav_fix *fix) {
    if (!fix)
        return snav_navigator_read(nav, NULL);
    const snav_reading reading = {.fix = *fix};
    return snav_navigator_read(nav, &reading);
}

int snav_navigator_read(snav_navigator *nav, const snav_reading *reading) {
    return take_reading(&nav->state.receiver, reading);
}

int snav_navigator_has_unread_fix(const snav_navigator *nav) {
    return nav->state.receiver.has_new_fix;
}

int snav_navigator_receive(snav_navigator *nav, uint8_t byte) {
    return take_byte(&nav->state.receiver, byte);
}

int snav_navigator_go(snav_navigator *nav, const snav_position *destination, const char *name) {
    if (destination && !is_on_earth(destination))
        return SNAV_BAD_CALL;
    nav->frame.stage = FRAME_DONE;
    show_screen(&nav->ui, set_out(&nav->ui, destination, name));
    notice_changes(nav);
    return SNAV_OK;
}

int snav_navigator_go_along(snav_navigator *nav, uint32_t index) {
    if (!has_courses(&nav->config))
        return SNAV_BAD_CALL;
    nav->frame.stage = FRAME_DONE;
    show_screen(&nav->ui, set_out_along(&nav->ui, index, false));
    notice_changes(nav);
    return SNAV_OK;
}

int snav_navigator_zoom(snav_navigator *nav, uint32_t pixel_dm) {
    if (!pixel_dm || pixel_dm > SNAV_FARTHEST_PIXEL_DM)
        return SNAV_BAD_CALL;
    nav->ui.view.pixel_dm = (int32_t)pixel_dm;
    nav->ui.view.shows_whole_trip = false;
    redraw(nav);
    return SNAV_OK;
}

void snav_navigator_reload(snav_navigator *nav) {
    reload_map(&nav->state.map);
    show_screen(&nav->ui, SCREEN_MAP);
    notice_changes(nav);
}

static void start_frame(snav_navigator *nav) {
    nav->is_stale = false;
    nav->frame_begun_ms = nav->now_ms;
    begin_frame(&nav->frame, &nav->ui);
}

/* Each key's work is done before the next key's, so what the keys do never depends on time.
 * Returns false if there is nothing to do. */
static bool step_between_frames(snav_navigator *nav) {
    model *state = &nav->state;
    const uint8_t reception = state->traveller.reception;
    if ((follow_receiver(state, nav->now_ms) || state->traveller.reception != reception) &&
        current_screen(&nav->ui).follows_fixes)
        redraw(nav);
    if (tend_map(&state->map, &state->traveller, nav->now_ms) ||
        advance_search(&state->finder, &state->map) || remember(&nav->memory, state, nav->now_ms))
        return true;
    if (heed_time(&nav->attention, &nav->ui, nav->now_ms, nav->keys_out != nav->keys_in)) {
        redraw(nav);
        return true;
    }
    if (nav->keys_out != nav->keys_in) {
        press(&nav->ui, nav->keys[nav->keys_out++ & (QUEUED_KEYS - 1)]);
        redraw(nav);
        return true;
    }
    const screen current = current_screen(&nav->ui);
    if (current.tend)
        current.tend(&nav->ui);
    const bool is_due = nav->is_stale && (!nav->frame.count || nav->now_ms - nav->frame_begun_ms >=
                                                                   nav->config.frame_ms);
    const bool is_overdue = is_due && (state->trip.is_busy || state->estimator.running) &&
                            nav->now_ms - nav->stale_ms >= PATIENCE_MS;
    if (!is_overdue && advance_routes(state))
        return true;
    if (is_due)
        start_frame(nav);
    return is_due;
}

int snav_navigator_work(snav_navigator *nav, uint32_t now_ms, snav_strip *strip) {
    bool has_worked = true;
    nav->now_ms = now_ms;
    *strip = (snav_strip){0};
    if (nav->frame.stage != FRAME_DONE)
        advance_frame(&nav->frame, &nav->ui, strip);
    else
        has_worked = step_between_frames(nav);
    notice_changes(nav);
    return has_worked ? SNAV_BUSY : SNAV_OK;
}

void snav_navigator_get_status(const snav_navigator *nav, snav_navigator_status *status) {
    const model *state = &nav->state;
    *status = (snav_navigator_status){
        .progress = state->trip.progress,
        .destination = state->trip.plan.destination,
        .map_status = state->map.status,
        .trip_status = state->trip.status,
        .frames = nav->frame.count,
        .roads = nav->frame.roads.count,
        .letter = offered_letter(&nav->ui),
        .trip = state->trip.state,
        .has_fix = has_fix(&state->traveller),
        .is_on_map = is_traveller_on_map(state),
        .is_course = state->trip.plan.is_course,
        .settings = state->settings,
        .is_dimmed = nav->attention.is_dimmed,
        .speed_cm_s =
            (uint16_t)(is_moving(&state->traveller) ? state->traveller.motion.speed_cm_s : 0),
        .ridden_dm = state->ride.distance_dm,
        .ridden_s = state->ride.moving_s,
    };
}

void snav_navigator_get_plan(const snav_navigator *nav, snav_trip_plan *plan) {
    const trip *journey = &nav->state.trip;
    *plan = (snav_trip_plan){
        .course_index = journey->course_index,
        .course_done_dm = journey->mark.done_dm,
        .stop_count = journey->plan.stop_count,
        .block_count = (uint8_t)journey->blocks.count,
        .is_reversed = journey->plan.is_reversed,
        .is_offered = nav->ui.screen == SCREEN_OFFER,
    };
    for (int32_t i = 0; i < plan->stop_count; i++)
        plan->stops[i] = journey->plan.stops[i].position;
    memcpy(plan->blocks, journey->blocks.at, plan->block_count * sizeof *plan->blocks);
    put_text(plan->name, journey->name);
}

uint32_t snav_navigator_next_cue(snav_navigator *nav) {
    return take_cue(&nav->state.cues);
}

int32_t snav_cue_pitch(uint32_t cue, uint32_t ms) {
    return pitch_of(cue, ms);
}
