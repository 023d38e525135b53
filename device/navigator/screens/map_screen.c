#include "map_screen.h"

#include "map_parts.h"
#include "marks.h"
#include "words.h"

static uint8_t press_on_map(display *ui, uint32_t key) {
    const trip *journey = &ui->state->trip;
    if (key == SNAV_KEY_UP || key == SNAV_KEY_ZOOM_IN || key == SNAV_KEY_DOWN ||
        key == SNAV_KEY_ZOOM_OUT) {
        zoom(ui, key == SNAV_KEY_DOWN || key == SNAV_KEY_ZOOM_OUT);
    } else if (is_guiding(journey, SNAV_ARRIVED)) {
        return go_to(ui, NULL, NULL);
    } else if (key == SNAV_KEY_SELECT) {
        return SCREEN_MENU;
    } else if (key == SNAV_KEY_RIGHT) {
        ui->view.shows_whole_trip = journey->state && !ui->view.shows_whole_trip;
    } else {
        ui->view.shows_whole_trip = false;
        ui->view.pixel_dm = ui->page.sizes->pixel_dm;
    }
    return SCREEN_MAP;
}

static void aim_at_whole_trip(display *ui, spot middle) {
    const box *map = &ui->sheet.area;
    const snav_position from = whereabouts(ui->state), *to = &ui->state->trip.destination;
    const snav_box *course = &ui->state->trip.course_info.box;
    const bool is_course = ui->state->trip.course_info.block_count;
    const snav_position between = {(from.lat + to->lat) >> 1,
                                   wrapped(from.lon + (wrapped(to->lon - from.lon) >> 1))};
    /* A route may stray beyond its ends, but a course's box is known. */
    const int32_t share = is_course ? 12 : 9;
    const int32_t pixel_dm =
        scale_for(is_course ? size_of(course) : way_between(&from, to),
                  (map->right - map->left) * share >> 4, (map->bottom - map->top) * share >> 4);
    middle.y += mark_size(&ui->page) >> 1; /* a pin stands above its place */
    aim(&ui->sheet.eye, is_course ? centre_of(course) : between, middle, 0,
        most(pixel_dm, NEAREST_PIXEL_DM));
}

OUTLINE void aim_camera(display *ui, spot middle) {
    const box *map = &ui->sheet.area;
    camera *eye = &ui->sheet.eye;
    if (ui->view.shows_whole_trip &&
        (!ui->state->trip.is_course || ui->state->trip.course_info.block_count)) {
        aim_at_whole_trip(ui, middle);
    } else if (!is_traveller_shown(ui->state)) {
        aim(eye, whereabouts(ui->state), middle, 0, ui->view.pixel_dm);
    } else if (ui->state->settings & SNAV_NORTH_UP || !ui->state->traveller.has_heading) {
        aim(eye, shown_position(ui->state), middle, 0, ui->view.pixel_dm);
    } else {
        /* What lies ahead gets most of the room. */
        const spot low = {middle.x, (map->bottom - ((map->bottom - map->top) * 7 >> 5)) * PIXEL};
        aim(eye, shown_position(ui->state), low, ui->state->traveller.heading, ui->view.pixel_dm);
    }
}

static void compose_map(display *ui) {
    const model *state = ui->state;
    if (!state->map.engine && !is_traveller_shown(state)) {
        add_notice(&ui->page, 0, map_failure(state->map.status));
        return;
    }
    aim_camera(ui, begin_map(ui));
    finish_map(ui, state->trip.state && !state->trip.is_course ? &state->trip.destination : NULL);
}

SNAV_PRIVATE screen map_screen(void) {
    return (screen){.press = press_on_map, .compose = compose_map, .follows_fixes = true};
}
