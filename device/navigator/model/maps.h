/* Which map is open, and what becomes of one that fails. */
#ifndef NAVIGATOR_MAPS_H
#define NAVIGATOR_MAPS_H

#include "state.h"

#define RETRY_MS 2000
#define MOST_FILES 255
/* A traveller this far beyond the outermost road, some 2 km, can still be routed. */
#define MAP_MARGIN 18000

/* In microdegrees, up to a full turn. */
static int32_t east_of(const snav_box *area, int32_t lon) {
    const int32_t east = lon - area->south_west.lon;
    return east < 0 ? east + 2 * HALF_TURN : east;
}

static snav_position centre_of(const snav_box *area) {
    return (snav_position){
        (area->south_west.lat + area->north_east.lat) >> 1,
        wrapped(area->south_west.lon + (east_of(area, area->north_east.lon) >> 1))};
}

static bool is_on_map(const snav_navigator *nav, const snav_position *position) {
    const snav_box *area = &nav->map.box;
    const int32_t east = east_of(area, position->lon);
    return nav->map.engine && position->lat >= area->south_west.lat - MAP_MARGIN &&
           position->lat <= area->north_east.lat + MAP_MARGIN &&
           (east <= east_of(area, area->north_east.lon) + MAP_MARGIN ||
            east >= 2 * HALF_TURN - MAP_MARGIN);
}

static bool is_traveller_on_map(const snav_navigator *nav) {
    return nav->traveller.is_placed && is_on_map(nav, &nav->traveller.fix.position);
}

/* A course is shown with or without a map under it. */
static bool is_traveller_shown(const snav_navigator *nav) {
    return is_traveller_on_map(nav) || (nav->trip.is_course && nav->traveller.is_placed);
}

/* What the map shows, and searches are near. */
static snav_position whereabouts(const snav_navigator *nav) {
    return is_traveller_shown(nav) ? nav->traveller.fix.position : centre_of(&nav->map.box);
}

/* Drops all that came from the map. */
static void close_map(snav_navigator *nav) {
    trip *journey = &nav->trip;
    const bool was_in_use =
        nav->map.engine && (journey->is_in_mid_step || journey->course_info.is_returning);
    nav->map.engine = NULL;
    nav->finder.task = FINDER_DONE;
    nav->frame.stage = FRAME_DONE;
    memset(&nav->frame.route_view, 0, sizeof nav->frame.route_view);
    open_glyphs(&nav->scene.glyphs, NULL);
    if (nav->screen != SCREEN_MENU && nav->screen < SCREEN_MAPS)
        nav->screen = SCREEN_MAP;
    /* A course needs the map only for a way back to it. */
    if (journey->is_course_open && !was_in_use)
        return;
    journey->is_begun = journey->is_busy = journey->is_course_open = false;
    if (journey->state)
        journey->state = SNAV_TRIP_WAITING;
}

/* Returns whether a status of the core's means that the map can be used no more. */
static bool has_map_failed(snav_navigator *nav, int status) {
    if (status != SNAV_IO_ERROR && status != SNAV_CORRUPT_IMAGE)
        return false;
    close_map(nav);
    nav->map.status = status;
    nav->map.opened_ms = nav->now_ms;
    redraw(nav);
    return true;
}

static int open_map(snav_navigator *nav, uint32_t index) {
    const snav_navigator_config *config = &nav->config;
    snav *engine = NULL;
    close_map(nav);
    int status = config->choose      ? config->choose(config->core.context, SNAV_MAP_FILE, index)
                 : config->core.read ? SNAV_OK
                                     : SNAV_END;
    if (status == SNAV_OK)
        status = snav_open(&engine, &config->core);
    if (status == SNAV_OK)
        status = snav_map_box(engine, &nav->map.box);
    if (status == SNAV_OK) {
        open_glyphs(&nav->scene.glyphs, engine);
        status = nav->scene.glyphs.status;
    }
    nav->map.engine = status == SNAV_OK ? engine : NULL;
    return status;
}

static void settle_on_map(snav_navigator *nav, uint32_t index, int status) {
    if (status == SNAV_OK || status != nav->map.status)
        redraw(nav);
    nav->map.index = index;
    nav->map.status = status;
    nav->map.opened_ms = nav->now_ms;
    nav->map.task = MAP_SETTLED;
}

static void seek_map(snav_navigator *nav) {
    map_choice *map = &nav->map;
    const uint32_t index = map->sought++;
    const int status = index < MOST_FILES ? open_map(nav, index) : SNAV_END;
    if (is_traveller_on_map(nav))
        settle_on_map(nav, index, status);
    else if (status == SNAV_END)
        map->task = MAP_TO_OPEN;
}

/* Opens a map, tries a missing one again, or looks for one that holds the traveller. Returns false
 * if there was no need. */
OUTLINE bool tend_map(snav_navigator *nav) {
    map_choice *map = &nav->map;
    const bool is_missing = map->status == SNAV_END || map->status == SNAV_IO_ERROR;
    if (map->task == MAP_SEEKING) {
        seek_map(nav);
    } else if (map->task == MAP_TO_OPEN ||
               (is_missing && nav->now_ms - map->opened_ms >= RETRY_MS)) {
        const int status = open_map(nav, map->index);
        settle_on_map(nav, status == SNAV_END ? 0 : map->index, status);
    } else if (map->may_seek && nav->config.choose && nav->traveller.is_placed && !is_missing &&
               !is_traveller_on_map(nav)) {
        map->task = MAP_SEEKING;
        map->sought = 0;
        map->sought_at = nav->traveller.fix.position;
        map->may_seek = map->is_users_choice = false;
    } else {
        return false;
    }
    return true;
}

/* The nearest scale at which a way fits into so many pixels. */
static int32_t scale_for(spot way, int32_t width, int32_t height) {
    const uint32_t units =
        (uint32_t)most((int32_t)quotient((uint32_t)magnitude(way.x), (uint32_t)width),
                       (int32_t)quotient((uint32_t)magnitude(way.y), (uint32_t)height));
    return clamp((int32_t)(units + (units >> 3)) + 1, 1, SNAV_FARTHEST_PIXEL_DM);
}

static spot size_of(const snav_box *area) {
    return (spot){scaled(east_of(area, area->north_east.lon), 2 * shrink_at(centre_of(area).lat)),
                  area->north_east.lat - area->south_west.lat};
}

/* The scale at which the whole map or course is on the screen, wherever on it the traveller is. */
static int32_t farthest_scale(const snav_navigator *nav) {
    const int32_t width = nav->config.width >> 1, height = nav->config.height >> 2;
    return most(scale_for(size_of(&nav->map.box), width, height),
                scale_for(size_of(&nav->trip.course_info.box), width, height));
}

#endif
