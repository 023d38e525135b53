#include "frame.h"

#include "../paint/pixels.h"
#include "../screens/panels.h"
#include "../screens/screens.h"
#include "names.h"
#include "water_names.h"
#include "whole_trip.h"

#define PIECES_PER_STEP 32

static void compose_frame(frame *shot, display *ui) {
    shot->roads.count = 0;
    shot->route.marks.count = 0;
    shot->stage = FRAME_STRIPS;
    trip *journey = &ui->state->trip;
    use_course_glyphs(&ui->page.scene.glyphs, journey->is_course_open ? &journey->course : NULL);
    compose(ui);
}

SNAV_PRIVATE void begin_frame(frame *shot, display *ui) {
    model *state = ui->state;
    const snav_position here = ui->screen == SCREEN_POINT ? ui->view.pointer : whereabouts(state);
    shot->roads.is_on_a_road = false;
    shot->roads.here = 0;
    /* A view that has every road has the nearest too, which saves reading them twice. */
    const bool is_in_view = shows_road_here(ui) && ui->view.pixel_dm <= SNAV_DETAIL_DM;
    shot->roads.here_distance =
        is_in_view ? (int32_t)quotient(10 * ROAD_HERE_M * PIXEL, (uint32_t)ui->view.pixel_dm) : 0;
    if (shows_road_here(ui) && !is_in_view &&
        snav_locate(state->map.engine, &state->finder.search, &here, ROAD_HERE_M) == SNAV_OK)
        shot->stage = FRAME_LOCATING;
    else if (ui->view.shows_whole_trip && ui->screen == SCREEN_MAP &&
             begin_whole_trip(ui, &shot->route.route_view) == SNAV_OK)
        shot->stage = FRAME_MEASURING;
    else
        compose_frame(shot, ui);
}

SNAV_PRIVATE void forget_frame(frame *shot) {
    shot->stage = FRAME_DONE;
    memset(&shot->route.route_view, 0, sizeof shot->route.route_view);
}

static int read_road_here(frame *shot, display *ui) {
    snav_result road = {0};
    const int status = snav_next_result(ui->state->map.engine, &ui->state->finder.search, &road);
    if (status == SNAV_BUSY || status == SNAV_IO_ERROR || status == SNAV_CORRUPT_IMAGE)
        return status;
    shot->roads.is_on_a_road = status == SNAV_OK;
    shot->roads.here = status == SNAV_OK ? road.name : 0;
    compose_frame(shot, ui);
    return SNAV_BUSY;
}

static int go_on_to_roads(frame *shot, display *ui) {
    snav *engine = ui->state->map.engine;
    shot->stage = engine ? FRAME_ROADS : FRAME_STRIPS;
    return engine ? begin_roads(&shot->roads, &ui->sheet, engine) : SNAV_BUSY;
}

static int go_on_to_route(frame *shot, display *ui) {
    const trip *journey = &ui->state->trip;
    if (journey->state != SNAV_TRIP_GUIDING || is_guiding(journey, SNAV_ARRIVED))
        return go_on_to_roads(shot, ui);
    shot->stage = FRAME_ROUTE;
    return begin_route(&shot->route, &ui->sheet, ui->state->map.engine, is_on_course(journey));
}

static int go_on_to_land(frame *shot, display *ui) {
    snav *engine = ui->state->map.engine;
    if (!engine)
        return go_on_to_route(shot, ui);
    shot->stage = FRAME_LAND;
    return begin_land(&shot->land, &shot->roads.view, &ui->sheet, engine);
}

static int go_on_to_strips(frame *shot) {
    shot->stage = FRAME_STRIPS;
    return SNAV_BUSY;
}

static int go_on_to_names(frame *shot, display *ui) {
    if (!ui->sheet.is_first_band)
        return go_on_to_strips(shot);
    if (shows_road_here(ui))
        add_road_here(ui, shot->roads.here, shot->roads.is_on_a_road);
    /* The names of waters take their room before those of streets, but after those of towns. */
    if (!names_towns(ui))
        add_water_names(ui, &shot->land);
    shot->stage = FRAME_TOWNS;
    const int status = begin_names(ui);
    if (status == SNAV_NOT_IN_IMAGE)
        add_water_names(ui, &shot->land);
    return status == SNAV_END ? go_on_to_strips(shot) : status;
}

OUTLINE int paint_strip(frame *shot, display *ui, snav_strip *out) {
    map_sheet *sheet = &ui->sheet;
    canvas *strip = &sheet->strip;
    scene *all = &ui->page.scene;
    if (begin_band(sheet))
        return least(go_on_to_land(shot, ui), SNAV_BUSY);
    if (sheet->area.bottom)
        paint_map_lines(sheet);
    else
        fill_box(strip, (box){0, 0, strip->width, strip->bottom}, INK_PANEL);
    paint_scene(strip, all);
    if (all->glyphs.status)
        return all->glyphs.status;
    const uint32_t bytes =
        finish_strip(strip, ui->state->map.config->format, ui->state->settings & SNAV_NIGHT);
    *out = (snav_strip){strip->dabs, bytes, (uint16_t)strip->top,
                        (uint16_t)(strip->bottom - strip->top)};
    if (!begin_next_strip(sheet)) {
        shot->stage = FRAME_DONE;
        shot->count++;
    }
    return SNAV_BUSY;
}

/* Returns SNAV_OK if there is time for more, SNAV_BUSY if there is not, or a failure. */
static int step_frame(frame *shot, display *ui, snav_strip *out) {
    model *state = ui->state;
    int status;
    switch (shot->stage) {
    case FRAME_LOCATING:
        return read_road_here(shot, ui);
    case FRAME_MEASURING:
        status = measure_whole_trip(ui, &shot->route.route_view);
        if (status == SNAV_OK || status == SNAV_BUSY || status == SNAV_IO_ERROR ||
            status == SNAV_CORRUPT_IMAGE)
            return status;
        compose_frame(shot, ui);
        return SNAV_BUSY;
    case FRAME_LAND:
        status = read_land(&shot->land, &shot->roads.view, &ui->sheet, state->map.engine);
        return status == SNAV_END ? go_on_to_route(shot, ui) : status;
    case FRAME_ROUTE:
        status = read_route(&shot->route, &ui->sheet, &ui->page, &state->trip, state->map.engine);
        return status == SNAV_END ? go_on_to_roads(shot, ui) : status;
    case FRAME_ROADS:
        status = read_road(&shot->roads, &ui->sheet, state->map.engine);
        return status == SNAV_END ? go_on_to_names(shot, ui) : status;
    case FRAME_TOWNS:
        status = read_town(ui);
        if (status == SNAV_END)
            add_water_names(ui, &shot->land);
        return status == SNAV_END ? go_on_to_strips(shot) : status;
    default:
        return paint_strip(shot, ui, out);
    }
}

SNAV_FRAMED void advance_frame(frame *shot, display *ui, snav_strip *out) {
    map_choice *map = &ui->state->map;
    int status = SNAV_OK;
    for (int32_t left = PIECES_PER_STEP; left && status == SNAV_OK; left--)
        status = step_frame(shot, ui, out);
    if (status >= 0 || has_map_failed(map, status))
        return;
    /* Whatever else could not be had, the frame goes on without. */
    ui->page.scene.glyphs.status = SNAV_OK;
    ui->sheet.awaits_edges = false;
    if (shot->stage == FRAME_LAND || shot->stage == FRAME_ROUTE)
        has_map_failed(map, go_on_to_roads(shot, ui));
    else
        shot->stage = FRAME_STRIPS;
}
