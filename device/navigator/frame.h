/* One frame, in short steps: compose the scene, read the lines, and paint strip by strip.
 *
 * The lines are read for a band of strips, at first the whole map. When they overflow, the band is
 * halved; when it is a single strip, they are painted at once to make room. */
#ifndef NAVIGATOR_FRAME_H
#define NAVIGATOR_FRAME_H

#include "paint/pixels.h"
#include "screens/lists.h"
#include "screens/map_screen.h"

#define PIECES_PER_STEP 32
#define ROAD_HERE_M 60
#define FARTHEST_STREET_LABELS_DM 40
#define FARTHEST_TOWN_LABELS_DM 1280
#define MOST_LABELS 4
/* Shorter pieces of the route are joined, since it is painted wide. */
#define SHORTEST_ROUTE_LINE (3 * PIXEL)

static int32_t next_strip_bottom(const snav_navigator *nav, int32_t top) {
    return least(top + nav->config.strip_rows, nav->config.height);
}

static void paint_map_lines(snav_navigator *nav) {
    frame *shot = &nav->frame;
    canvas part = shot->strip;
    part.top = most(part.top, shot->map.top);
    part.bottom = least(part.bottom, shot->map.bottom);
    if (part.top >= part.bottom)
        return;
    part.dabs = row_of(&shot->strip, part.top);
    if (!shot->is_strip_begun)
        fill_box(&part, shot->map, INK_LAND);
    shot->is_strip_begun = true;
    paint_lines(&part, &shot->lines);
}

static void make_room_for_lines(snav_navigator *nav) {
    frame *shot = &nav->frame;
    const int32_t top = shot->strip.top;
    while (shot->lines.count == shot->lines.room && shot->band_bottom > shot->strip.bottom) {
        const int32_t middle = (top + shot->band_bottom) >> 1;
        shot->band_bottom = shot->strip.bottom;
        while (next_strip_bottom(nav, shot->band_bottom) <= middle)
            shot->band_bottom += nav->config.strip_rows;
        keep_lines_within(&shot->lines, top, shot->band_bottom);
    }
    if (shot->lines.count == shot->lines.room) {
        paint_map_lines(nav);
        shot->lines.count = 0;
    }
}

/* Cuts the line down to the map. Returns whether anything was left. */
static bool add_map_line(snav_navigator *nav, spot *a, spot *b, uint32_t style) {
    frame *shot = &nav->frame;
    const box *map = &shot->map;
    const box limits = {(map->left - WIDEST_REACH) * PIXEL, (map->top - WIDEST_REACH) * PIXEL,
                        (map->right + WIDEST_REACH) * PIXEL, (map->bottom + WIDEST_REACH) * PIXEL};
    if (!clip_line(a, b, &limits))
        return false;
    const packed_line line = pack_line(*a, *b, style);
    if (crosses_rows(&line, shot->strip.top, shot->band_bottom)) {
        if (shot->lines.count == shot->lines.room)
            make_room_for_lines(nav);
        shot->lines.lines[shot->lines.count++] = line;
    }
    return true;
}

/* A piece that crosses the far side of the earth would be drawn right across the screen. */
static bool goes_round_the_back(const camera *eye, const snav_piece *piece) {
    return magnitude(wrapped(piece->from.lon - eye->focus.lon) -
                     wrapped(piece->to.lon - eye->focus.lon)) > HALF_TURN;
}

static int begin_roads(snav_navigator *nav) {
    frame *shot = &nav->frame;
    if (!nav->map.engine) {
        shot->stage = FRAME_STRIPS;
        return SNAV_BUSY;
    }
    box band = shot->map;
    if (!shot->is_first_band)
        band = (box){band.left, shot->strip.top, band.right, least(shot->band_bottom, band.bottom)};
    const snav_box under =
        box_under(&shot->eye, band, (shot->lines.radius[SNAV_CLASS_MOTORWAY] >> PIXEL_SHIFT) + 2);
    shot->stage = FRAME_ROADS;
    shot->is_line_open = false;
    /* With one bit, only fewer roads can keep the route in sight at a far scale. */
    const uint32_t pixel_dm = (uint32_t)shot->eye.pixel_dm;
    const bool is_sparse = shot->strip.is_one_bit && pixel_dm > SNAV_DETAIL_DM;
    return snav_view_roads(nav->map.engine, &shot->view, &under, pixel_dm << is_sparse);
}

/* Every band takes the whole view's route, so that its pieces are joined in the same way. */
static int begin_route(snav_navigator *nav, uint8_t stage) {
    frame *shot = &nav->frame;
    const snav_box under = box_under(&shot->eye, shot->map, WIDEST_REACH);
    shot->stage = stage;
    shot->is_line_open = shot->has_route_ahead = false;
    return stage == FRAME_COURSE ? snav_view_course(&shot->course_view, &under)
                                 : snav_view_route(nav->map.engine, &shot->route_view, &under);
}

static int begin_band(snav_navigator *nav) {
    nav->frame.lines.count = 0;
    nav->frame.band_bottom = nav->config.height;
    if (nav->trip.state != SNAV_TRIP_GUIDING || is_guiding(nav, SNAV_ARRIVED))
        return begin_roads(nav);
    return begin_route(nav, nav->trip.is_course ? FRAME_COURSE : FRAME_ROUTE);
}

static void end_route_line(snav_navigator *nav) {
    frame *shot = &nav->frame;
    spot a = shot->route_from, b = shot->route_to;
    if (shot->is_line_open && add_map_line(nav, &a, &b, STYLE_ROUTE) && shot->is_first_band)
        keep_line_clear(&shot->labels, a, b);
    shot->is_line_open = false;
}

static bool is_within(const snav_position *position, const snav_piece *piece) {
    const int32_t north = position->lat - piece->from.lat, rest = piece->to.lat - position->lat;
    const int32_t east = wrapped(position->lon - piece->from.lon);
    const int32_t rest_east = wrapped(piece->to.lon - position->lon);
    return magnitude(north) + magnitude(rest) <= magnitude(north + rest) + 2 &&
           magnitude(east) + magnitude(rest_east) <= magnitude(east + rest_east) + 2;
}

static int read_route(snav_navigator *nav) {
    frame *shot = &nav->frame;
    snav_piece piece;
    trip *journey = &nav->trip;
    const bool is_course = shot->stage == FRAME_COURSE;
    const int status = is_course ? snav_next_of_course(&journey->course, &shot->course_view, &piece)
                                 : snav_next_of_route(nav->map.engine, &shot->route_view, &piece);
    if (status == SNAV_END) {
        end_route_line(nav);
        const bool has_way_back = is_course && journey->course_info.is_returning && nav->map.engine;
        return has_way_back ? begin_route(nav, FRAME_ROUTE) : begin_roads(nav);
    }
    const snav_progress *progress = &journey->progress;
    const uint32_t behind_dm = is_course ? journey->course_info.done_dm
                                         : progress->next.distance_dm - progress->to_next_dm;
    if (status != SNAV_OK)
        return status;
    if (piece.distance_dm <= behind_dm || goes_round_the_back(&shot->eye, &piece))
        return SNAV_OK;
    /* Only what lies ahead is drawn. */
    const bool is_underfoot = !shot->has_route_ahead && is_within(&progress->position, &piece);
    shot->has_route_ahead = true;
    const spot from = project(&shot->eye, is_underfoot ? &progress->position : &piece.from);
    if (from.x != shot->route_to.x || from.y != shot->route_to.y)
        end_route_line(nav);
    if (!shot->is_line_open)
        shot->route_from = from;
    shot->route_to = project(&shot->eye, &piece.to);
    shot->is_line_open = true;
    if (magnitude(shot->route_to.x - shot->route_from.x) +
            magnitude(shot->route_to.y - shot->route_from.y) >=
        SHORTEST_ROUTE_LINE)
        end_route_line(nav);
    return SNAV_OK;
}

OUTLINE void place_labels(snav_navigator *nav) {
    frame *shot = &nav->frame;
    const typeface type = for_names(&nav->scene, nav->layout->detail_face);
    int32_t left = is_guiding(nav, SNAV_ON_ROUTE) ? MOST_LABELS - 2 : MOST_LABELS;
    for (int32_t i = 0; i < shot->labels.count && left; i++) {
        const candidate *one = shot->labels.best + i;
        char name[SNAV_NAME_BYTES];
        /* Only a name that may find room is worth reading. */
        if (one->x < shot->map.left || one->x >= shot->map.right || one->y < shot->map.top + 6 ||
            one->y > shot->map.bottom - 6 ||
            !visit_cells(&shot->labels, (box){one->x - 8, one->y - 4, one->x + 8, one->y + 4},
                         false))
            continue;
        read_name(nav, one->name, name);
        left -= name[0] && place_label(&shot->labels, &nav->scene, one, type, name, shot->map);
    }
    shot->stage = FRAME_STRIPS;
}

static int end_roads(snav_navigator *nav) {
    frame *shot = &nav->frame;
    const int32_t pixel_dm = shot->eye.pixel_dm;
    shot->stage = FRAME_STRIPS;
    if (!shot->is_first_band)
        return SNAV_BUSY;
    if (shows_road_here(nav))
        add_road_here(nav);
    if (nav->layout->size == SIZE_TINY)
        return SNAV_BUSY;
    if (pixel_dm <= FARTHEST_STREET_LABELS_DM)
        place_labels(nav);
    else if (pixel_dm <= FARTHEST_TOWN_LABELS_DM) {
        const int status =
            snav_find(nav->map.engine, &nav->finder.search, "", SNAV_TOWN, 0, &shot->eye.focus);
        shot->labels.count = 0;
        shot->stage = status == SNAV_OK ? FRAME_TOWNS : FRAME_STRIPS;
        return status;
    }
    return SNAV_BUSY;
}

static void offer_road_here(frame *shot, uint32_t name, spot a, spot b) {
    const int32_t distance = distance_to_line(shot->eye.anchor, a, b) + 1;
    if (distance < shot->road_here_distance) {
        shot->road_here_distance = distance;
        shot->road_here = name;
        shot->is_on_a_road = true;
    }
}

static int read_road(snav_navigator *nav) {
    frame *shot = &nav->frame;
    snav_piece piece;
    const int status = snav_next_road(nav->map.engine, &shot->view, &piece);
    if (status == SNAV_END)
        return end_roads(nav);
    if (status != SNAV_OK || goes_round_the_back(&shot->eye, &piece))
        return status;
    spot a = project(&shot->eye, &piece.from), b = project(&shot->eye, &piece.to);
    const uint32_t style = piece.road_class < STYLE_ROUTE ? piece.road_class : SNAV_CLASS_STREET;
    if (add_map_line(nav, &a, &b, style) && shot->is_first_band) {
        shot->roads += !piece.joins || !shot->is_line_open;
        shot->is_line_open = true;
        offer_road_label(&shot->labels, piece.name, a, b);
        if (shot->road_here_distance)
            offer_road_here(shot, piece.name, a, b);
    } else {
        shot->is_line_open &= piece.joins;
    }
    return SNAV_OK;
}

static int read_town(snav_navigator *nav) {
    frame *shot = &nav->frame;
    snav_result town;
    const int status = snav_next_result(nav->map.engine, &nav->finder.search, &town);
    if (status != SNAV_OK && status != SNAV_END)
        return status;
    const uint32_t reach = (uint32_t)(most(nav->config.width, nav->config.height) * 3 >> 2);
    if (status == SNAV_END || shot->labels.count == CANDIDATES ||
        town.distance_dm > reach * (uint32_t)shot->eye.pixel_dm) {
        place_labels(nav);
        return SNAV_BUSY;
    }
    const spot place = project(&shot->eye, &town.position);
    shot->labels.best[shot->labels.count++] = (candidate){
        town.name, (int16_t)(place.x >> PIXEL_SHIFT), (int16_t)(place.y >> PIXEL_SHIFT), 0};
    return SNAV_OK;
}

static void compose(snav_navigator *nav) {
    frame *shot = &nav->frame;
    nav->scene.count = nav->scene.text_bytes = 0;
    shot->map = (box){0, 0, 0, 0};
    shot->roads = 0;
    shot->stage = FRAME_STRIPS;
    shot->strip.top = shot->band_bottom = 0;
    shot->strip.bottom = next_strip_bottom(nav, 0);
    shot->is_first_band = true;
    shot->is_strip_begun = false;
    if (nav->screen == SCREEN_FIND)
        compose_find(nav);
    else if (nav->screen > SCREEN_POINT)
        compose_list(nav);
    else if (nav->map.engine || is_traveller_shown(nav))
        compose_map(nav);
    else
        add_notice(nav, 0, map_failure(nav->map.status));
}

static int read_road_here(snav_navigator *nav) {
    snav_result road = {0};
    const int status = snav_next_result(nav->map.engine, &nav->finder.search, &road);
    if (status == SNAV_BUSY || status == SNAV_IO_ERROR || status == SNAV_CORRUPT_IMAGE)
        return status;
    nav->frame.is_on_a_road = status == SNAV_OK;
    nav->frame.road_here = status == SNAV_OK ? road.name : 0;
    compose(nav);
    return SNAV_BUSY;
}

static void begin_frame(snav_navigator *nav) {
    frame *shot = &nav->frame;
    const snav_position here = nav->screen == SCREEN_POINT ? nav->pointer : whereabouts(nav);
    shot->is_stale = shot->is_on_a_road = false;
    shot->road_here = 0;
    shot->begun_ms = nav->now_ms;
    /* A view that has every road has the nearest too, which saves reading them twice. */
    const bool is_in_view = shows_road_here(nav) && nav->pixel_dm <= SNAV_DETAIL_DM;
    shot->road_here_distance =
        is_in_view ? (int32_t)quotient(10 * ROAD_HERE_M * PIXEL, (uint32_t)nav->pixel_dm) : 0;
    if (shows_road_here(nav) && !is_in_view &&
        snav_locate(nav->map.engine, &nav->finder.search, &here, ROAD_HERE_M) == SNAV_OK)
        shot->stage = FRAME_LOCATING;
    else
        compose(nav);
}

OUTLINE int paint_strip(snav_navigator *nav, snav_strip *out) {
    frame *shot = &nav->frame;
    canvas *strip = &shot->strip;
    if (shows_rows(strip, shot->map.top, shot->map.bottom) && strip->top >= shot->band_bottom) {
        shot->is_first_band = !shot->band_bottom;
        return least(begin_band(nav), SNAV_BUSY);
    }
    if (shot->map.bottom)
        paint_map_lines(nav);
    else
        fill_box(strip, (box){0, 0, strip->width, strip->bottom}, INK_PANEL);
    paint_scene(strip, &nav->scene);
    if (nav->scene.glyphs.status)
        return nav->scene.glyphs.status;
    *out = (snav_strip){strip->dabs,
                        finish_strip(strip, nav->config.format, nav->settings & SNAV_NIGHT),
                        (uint16_t)strip->top, (uint16_t)(strip->bottom - strip->top)};
    strip->top = strip->bottom;
    strip->bottom = next_strip_bottom(nav, strip->top);
    shot->is_strip_begun = false;
    if (strip->top == strip->bottom) {
        shot->stage = FRAME_DONE;
        shot->count++;
    }
    return SNAV_BUSY;
}

OUTLINE void advance_frame(snav_navigator *nav, snav_strip *out) {
    int status = SNAV_OK;
    for (int32_t left = PIECES_PER_STEP; left && status == SNAV_OK; left--) {
        const uint8_t stage = nav->frame.stage;
        status = stage == FRAME_ROADS                            ? read_road(nav)
                 : stage == FRAME_ROUTE || stage == FRAME_COURSE ? read_route(nav)
                 : stage == FRAME_TOWNS                          ? read_town(nav)
                 : stage == FRAME_LOCATING                       ? read_road_here(nav)
                                                                 : paint_strip(nav, out);
    }
    if (status >= 0 || has_map_failed(nav, status))
        return;
    /* Whatever else could not be had, the frame goes on without. */
    nav->scene.glyphs.status = SNAV_OK;
    if (nav->frame.stage == FRAME_ROUTE || nav->frame.stage == FRAME_COURSE)
        has_map_failed(nav, begin_roads(nav));
    else
        nav->frame.stage = FRAME_STRIPS;
}

#endif
