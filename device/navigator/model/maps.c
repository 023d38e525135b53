#include "maps.h"

#include "../map/camera.h"
#include "../paint/spelling.h"

#define RETRY_MS 2000
/* A traveller this far beyond the outermost road, some 2 km, can still be routed. */
#define MAP_MARGIN 18000
/* A traveller who is on no map may have reached one after so far. */
#define SEEK_AGAIN_M 1000

enum { MAP_SETTLED, MAP_TO_OPEN, MAP_SEEKING };

SNAV_PRIVATE bool is_on_map(const map_choice *map, const traveller *self) {
    const snav_box *area = &map->box;
    const snav_position *position = &self->fix.position;
    const int32_t east = east_of(area, position->lon);
    return map->engine && self->is_placed && position->lat >= area->south_west.lat - MAP_MARGIN &&
           position->lat <= area->north_east.lat + MAP_MARGIN &&
           (east <= east_of(area, area->north_east.lon) + MAP_MARGIN ||
            east >= 2 * HALF_TURN - MAP_MARGIN);
}

static void close_map(map_choice *map) {
    map->has_lost_engine |= map->engine != NULL;
    map->was_closed = true;
    map->engine = NULL;
    open_glyphs(map->glyphs, NULL);
}

SNAV_PRIVATE bool has_map_failed(map_choice *map, int status) {
    if (status != SNAV_IO_ERROR && status != SNAV_CORRUPT_IMAGE)
        return false;
    close_map(map);
    map->status = status;
    map->has_changed = true;
    return true;
}

SNAV_PRIVATE void reload_map(map_choice *map) {
    close_map(map);
    map->status = SNAV_END;
    map->task = MAP_TO_OPEN;
    map->may_seek = map->has_changed = true;
}

SNAV_PRIVATE void choose_map(map_choice *map, uint32_t index) {
    map->index = index;
    map->task = MAP_TO_OPEN;
    map->may_seek = false;
    map->is_users_choice = map->is_unsaved = true;
}

SNAV_PRIVATE void reconsider_map(map_choice *map, const traveller *self, bool was_on_map) {
    map->may_seek |= was_on_map || (!map->is_users_choice &&
                                    are_apart(&map->sought_at, &self->fix.position, SEEK_AGAIN_M));
}

static int open_map(map_choice *map, uint32_t index) {
    const snav_navigator_config *config = map->config;
    snav *engine = NULL;
    close_map(map);
    int status = config->choose      ? config->choose(config->core.context, SNAV_MAP_FILE, index)
                 : config->core.read ? SNAV_OK
                                     : SNAV_END;
    if (status == SNAV_OK)
        status = snav_open(&engine, &config->core);
    if (status == SNAV_OK)
        status = snav_map_box(engine, &map->box);
    if (status == SNAV_OK) {
        map->keeps_left = snav_keeps_left(engine) == 1;
        open_glyphs(map->glyphs, engine);
        status = map->glyphs->status;
    }
    map->engine = status == SNAV_OK ? engine : NULL;
    return status;
}

static void settle_on_map(map_choice *map, uint32_t index, int status) {
    if (status == SNAV_OK || status != map->status)
        map->has_changed = true;
    map->index = index;
    map->status = status;
    map->task = MAP_SETTLED;
}

static void seek_map(map_choice *map, const traveller *self) {
    const uint32_t index = map->sought++;
    const int status = index < MOST_FILES ? open_map(map, index) : SNAV_END;
    if (is_on_map(map, self))
        settle_on_map(map, index, status);
    else if (status == SNAV_END)
        map->task = MAP_TO_OPEN;
}

SNAV_FRAMED bool tend_map(map_choice *map, const traveller *self, uint32_t now_ms) {
    const bool is_missing = map->status == SNAV_END || map->status == SNAV_IO_ERROR;
    if (map->task == MAP_SEEKING) {
        seek_map(map, self);
    } else if (map->task == MAP_TO_OPEN || (is_missing && now_ms - map->opened_ms >= RETRY_MS)) {
        const int status = open_map(map, map->index);
        settle_on_map(map, status == SNAV_END ? 0 : map->index, status);
    } else if (map->may_seek && map->config->choose && self->is_placed && !is_missing &&
               !is_on_map(map, self)) {
        map->task = MAP_SEEKING;
        map->sought = 0;
        map->sought_at = self->fix.position;
        map->may_seek = map->is_users_choice = false;
    } else {
        return false;
    }
    return true;
}

SNAV_FRAMED int32_t index_of_file(const snav_navigator_config *config, uint32_t kind,
                                  const char *name) {
    char listed[SNAV_NAME_BYTES];
    for (int32_t index = 0; config->list && config->choose && index < MOST_FILES; index++) {
        if (config->list(config->core.context, kind, (uint32_t)index, listed, sizeof listed))
            break;
        for (int32_t at = 0; at < SNAV_NAME_BYTES && listed[at] == name[at]; at++)
            if (!name[at])
                return index;
    }
    return -1;
}

SNAV_PRIVATE void read_name(const map_choice *map, uint32_t name, char text[SNAV_NAME_BYTES]) {
    text[0] = 0;
    const int status =
        name && map->engine ? snav_name(map->engine, name, text, SNAV_NAME_BYTES) : SNAV_OK;
    if (status < 0 && status != SNAV_BAD_CALL)
        map->glyphs->status = status;
}

SNAV_PRIVATE void read_kind(const map_choice *map, uint32_t kind, char text[SNAV_NAME_BYTES]) {
    read_name(map, (uint32_t)most(snav_kind_name(map->engine, kind), 0), text);
    text[0] = (char)capital_of((uint8_t)text[0]);
    for (; *text; text++)
        *text = *text == '_' ? ' ' : *text;
}
