/* The public calls, and the order in which the navigator does its work. */
#include "../frame/frame.h"
#include "../screens/find_screen.h"
#include "../screens/screens.h"

/* The same on every CPU, so that a desktop reads a view in the bands that a board would. */
#define STATE_BYTES 10752u
#define QUEUED_KEYS 16
#define USUAL_STRIP_ROWS 16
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
        if (current_screen(&nav->ui).needs_map)
            show_screen(&nav->ui, SCREEN_MAP);
    }
    if (state->map.has_changed || state->trip.has_changed)
        redraw(nav);
    state->map.has_changed = state->trip.has_changed = false;
}

static uint32_t strip_rows_of(const snav_navigator_config *config) {
    return config->strip_rows ? config->strip_rows : USUAL_STRIP_ROWS;
}

static uint32_t strip_bytes_of(const snav_navigator_config *config) {
    return 2 * strip_rows_of(config) * config->width + 8;
}

static uint32_t glyph_bytes_of(const snav_navigator_config *config) {
    return 1024u << layout_for(config)->size;
}

uint32_t snav_navigator_least_ram(const snav_navigator_config *config) {
    return 8 + STATE_BYTES + glyph_bytes_of(config) + strip_bytes_of(config) +
           LEAST_LINES * (uint32_t)sizeof(packed_line);
}

int snav_navigator_open(snav_navigator **navigator, const snav_navigator_config *config) {
    *navigator = NULL;
    if (config->width < SNAV_LEAST_WIDTH || config->height < SNAV_LEAST_HEIGHT ||
        most(config->width, config->height) > SNAV_LONGEST_SIDE || config->strip_rows & 7 ||
        config->format > SNAV_ONE_BIT_PAGES || !config->ram)
        return SNAV_BAD_CALL;
    if (config->ram_bytes < snav_navigator_least_ram(config))
        return SNAV_OUT_OF_MEMORY;
    uint8_t *start = (uint8_t *)config->ram + (-(uintptr_t)config->ram & 7);
    uint8_t *glyphs = start + STATE_BYTES, *dabs = glyphs + glyph_bytes_of(config);
    snav_navigator *nav = (snav_navigator *)(void *)start;
    memset(nav, 0, sizeof *nav);
    nav->config = *config;
    nav->state.settings = config->settings;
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
    sheet->strip_rows = (int32_t)strip_rows_of(config);
    sheet->screen_height = config->height;
    sheet->lines.lines = (packed_line *)(void *)(dabs + strip_bytes_of(config));
    sheet->lines.room =
        LEAST_LINES + (int32_t)((config->ram_bytes - snav_navigator_least_ram(config)) >> 3);
    snav_navigator_reload(nav);
    *navigator = nav;
    return SNAV_OK;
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
    return take_fix(&nav->state.receiver, fix);
}

int snav_navigator_receive(snav_navigator *nav, uint8_t byte) {
    return take_byte(&nav->state.receiver, byte);
}

int snav_navigator_go(snav_navigator *nav, const snav_position *destination, const char *name) {
    if (destination && !is_on_earth(destination))
        return SNAV_BAD_CALL;
    nav->frame.stage = FRAME_DONE;
    show_screen(&nav->ui, go_to(&nav->ui, destination, name));
    notice_changes(nav);
    return SNAV_OK;
}

int snav_navigator_go_along(snav_navigator *nav, uint32_t index) {
    if (!has_courses(&nav->config))
        return SNAV_BAD_CALL;
    nav->frame.stage = FRAME_DONE;
    show_screen(&nav->ui, go_along(&nav->ui, index));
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
        advance_search(&state->finder, &state->map))
        return true;
    if (nav->keys_out != nav->keys_in) {
        press(&nav->ui, nav->keys[nav->keys_out++ & (QUEUED_KEYS - 1)]);
        redraw(nav);
        return true;
    }
    const bool is_due = nav->is_stale && (!nav->frame.count || nav->now_ms - nav->frame_begun_ms >=
                                                                   nav->config.frame_ms);
    const bool is_overdue =
        is_due && state->trip.is_busy && nav->now_ms - nav->stale_ms >= PATIENCE_MS;
    if (!is_overdue && follow_trip(&state->trip, &state->map, &state->traveller))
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
        .destination = state->trip.destination,
        .map_status = state->map.status,
        .trip_status = state->trip.status,
        .frames = nav->frame.count,
        .roads = nav->frame.roads.count,
        .letter = offered_letter(&nav->ui),
        .trip = state->trip.state,
        .has_fix = has_fix(&state->traveller),
        .is_on_map = is_traveller_on_map(state),
        .is_course = state->trip.is_course,
        .settings = state->settings,
    };
}
