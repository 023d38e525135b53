/* The whole navigator. Compile this file alone: it includes the parts, of which each folder uses
 * only those before it: paint, map, model, screens. */
#include "scopenav_navigator.h"

#include "frame.h"

#define USUAL_STRIP_ROWS 16
#define LEAST_LINES 64
/* A search that takes longer than this is shown. */
#define PATIENCE_MS 400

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
    nav->config.strip_rows = (uint8_t)strip_rows_of(config);
    nav->layout = layout_for(config);
    nav->settings = config->settings;
    nav->map.index = config->first_map;
    nav->pixel_dm = nav->layout->pixel_dm;
    nav->scene.glyphs.words = (uint32_t *)(void *)glyphs;
    nav->scene.glyphs.room = glyph_bytes_of(config) >> 2;
    nav->frame.strip = (canvas){(uint16_t *)(void *)dabs, config->width, 0, 0,
                                config->format >= SNAV_ONE_BIT_ROWS};
    nav->frame.lines.lines = (packed_line *)(void *)(dabs + strip_bytes_of(config));
    nav->frame.lines.room =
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

static bool is_on_earth(const snav_position *position) {
    return position->lat >= -POLE && position->lat <= POLE && position->lon >= -HALF_TURN &&
           position->lon <= HALF_TURN;
}

int snav_navigator_fix(snav_navigator *nav, const snav_fix *fix) {
    if (fix && (!is_on_earth(&fix->position) || (fix->has_heading && fix->heading >= 360)))
        return SNAV_BAD_CALL;
    nav->receiver.has_spoken = true;
    if (fix) {
        nav->receiver.fix = *fix;
        nav->receiver.has_new_fix = true;
    }
    return SNAV_OK;
}

int snav_navigator_receive(snav_navigator *nav, uint8_t byte) {
    receiver *from = &nav->receiver;
    if (byte == '$')
        from->length = 0;
    if (byte != '\r' && byte != '\n') {
        if ((from->length || byte == '$') && from->length < LONGEST_SENTENCE)
            from->line[from->length++] = (char)byte;
        return SNAV_BUSY;
    }
    const uint32_t length = from->length;
    from->length = 0;
    /* At the wrong rate, noise can look like a sentence, but hardly like one with a checksum. */
    const bool has_checksum = length > 6 && from->line[length - 3] == '*';
    snav_fix fix;
    const int result =
        length ? snav_nmea_read(&from->nmea, from->line, length, &fix) : SNAV_NMEA_DAMAGED;
    if (result == SNAV_NMEA_DAMAGED || (result == SNAV_NMEA_OTHER && !has_checksum))
        return SNAV_BUSY;
    return snav_navigator_fix(nav, result == SNAV_NMEA_FIX ? &fix : NULL);
}

int snav_navigator_go(snav_navigator *nav, const snav_position *destination, const char *name) {
    if (destination && !is_on_earth(destination))
        return SNAV_BAD_CALL;
    nav->frame.stage = FRAME_DONE;
    set_destination(nav, destination, name);
    return SNAV_OK;
}

int snav_navigator_go_along(snav_navigator *nav, uint32_t index) {
    if (!has_courses(nav))
        return SNAV_BAD_CALL;
    nav->frame.stage = FRAME_DONE;
    set_course(nav, index);
    return SNAV_OK;
}

int snav_navigator_zoom(snav_navigator *nav, uint32_t pixel_dm) {
    if (!pixel_dm || pixel_dm > SNAV_FARTHEST_PIXEL_DM)
        return SNAV_BAD_CALL;
    nav->pixel_dm = (int32_t)pixel_dm;
    nav->shows_whole_trip = false;
    redraw(nav);
    return SNAV_OK;
}

void snav_navigator_reload(snav_navigator *nav) {
    close_map(nav);
    nav->screen = SCREEN_MAP;
    nav->map.status = SNAV_END;
    nav->map.task = MAP_TO_OPEN;
    nav->map.may_seek = true;
    redraw(nav);
}

/* Each key's work is done before the next key's, so what the keys do never depends on time. */
int snav_navigator_work(snav_navigator *nav, uint32_t now_ms, snav_strip *strip) {
    frame *shot = &nav->frame;
    nav->now_ms = now_ms;
    *strip = (snav_strip){0};
    if (shot->stage != FRAME_DONE) {
        advance_frame(nav, strip);
        return SNAV_BUSY;
    }
    heed_receiver(nav);
    if (tend_map(nav) || advance_search(nav))
        return SNAV_BUSY;
    if (nav->keys_out != nav->keys_in) {
        press(nav, nav->keys[nav->keys_out++ & (QUEUED_KEYS - 1)]);
        return SNAV_BUSY;
    }
    const bool is_due =
        shot->is_stale && (!shot->count || now_ms - shot->begun_ms >= nav->config.frame_ms);
    if (nav->trip.is_busy && is_due && now_ms - shot->stale_ms >= PATIENCE_MS)
        begin_frame(nav);
    else if (follow_trip(nav))
        return SNAV_BUSY;
    else if (is_due)
        begin_frame(nav);
    else
        return SNAV_OK;
    return SNAV_BUSY;
}

void snav_navigator_get_status(const snav_navigator *nav, snav_navigator_status *status) {
    const finder *find = &nav->finder;
    const bool is_typing = nav->screen == SCREEN_FIND && nav->row < 0 && find->letter_count;
    *status = (snav_navigator_status){
        .progress = nav->trip.progress,
        .destination = nav->trip.destination,
        .map_status = nav->map.status,
        .trip_status = nav->trip.status,
        .frames = nav->frame.count,
        .roads = nav->frame.roads,
        .letter = is_typing ? find->letters[find->letter] : 0,
        .trip = nav->trip.state,
        .has_fix = nav->traveller.reception == RECEIVER_FIXED,
        .is_on_map = is_traveller_on_map(nav),
        .is_course = nav->trip.is_course,
        .settings = nav->settings,
    };
}
