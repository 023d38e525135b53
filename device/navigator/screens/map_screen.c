#include "map_screen.h"

#include "map_parts.h"
#include "marks.h"
#include "words.h"

static uint8_t press_on_map(display *ui, uint32_t key) {
    const trip *journey = &ui->state->trip;
    map_view *view = &ui->view;
    const bool is_usual = !view->shows_whole_trip && view->pixel_dm == ui->page.sizes->pixel_dm;
    if (key == SNAV_KEY_UP || key == SNAV_KEY_ZOOM_IN || key == SNAV_KEY_DOWN ||
        key == SNAV_KEY_ZOOM_OUT) {
        zoom(ui, key == SNAV_KEY_DOWN || key == SNAV_KEY_ZOOM_OUT);
    } else if (key == SNAV_KEY_LEFT && is_usual) {
        return SCREEN_FIGURES;
    } else if (is_guiding(journey, SNAV_ARRIVED)) {
        return set_out(ui, NULL, NULL);
    } else if (key == SNAV_KEY_SELECT) {
        return SCREEN_MENU;
    } else if (key == SNAV_KEY_RIGHT) {
        view->shows_whole_trip = journey->state && !view->shows_whole_trip;
    } else {
        view->shows_whole_trip = false;
        view->pixel_dm = ui->page.sizes->pixel_dm;
    }
    return SCREEN_MAP;
}

static void aim_at_whole_trip(display *ui, spot middle) {
    const box *map = &ui->sheet.area;
    const snav_box area = box_of_extent(&ui->view.whole_trip);
    /* A pin stands above its place, and the line has a width. */
    const int32_t mark = mark_size(&ui->page) >> PIXEL_SHIFT;
    const int32_t pixel_dm = scale_for(size_of(&area), map->right - map->left - 3 * mark,
                                       most(map->bottom - map->top - 4 * mark, 8));
    middle.y += mark * (PIXEL - 4);
    aim(&ui->sheet.eye, centre_of(&area), middle, 0, most(pixel_dm, NEAREST_PIXEL_DM));
}

OUTLINE void aim_camera(display *ui, spot middle) {
    const box *map = &ui->sheet.area;
    camera *eye = &ui->sheet.eye;
    if (ui->view.shows_whole_trip) {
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

/* They have no routes yet, so each is a thin straight line. The whole trip has their ends in sight.
 */
static void add_later_legs(display *ui) {
    const itinerary *plan = &ui->state->trip.plan;
    for (int32_t i = 0; i < plan->stop_count - plan->is_course; i++) {
        spot a = project(&ui->sheet.eye, &plan->stops[i].position),
             b = project(&ui->sheet.eye, after_stop(plan, i));
        const box limits = {0, 0, ui->page.width * PIXEL, ui->page.height * PIXEL};
        if (clip_line(&a, &b, &limits))
            add_line(&ui->page.scene, a, b, PIXEL, INK_ROUTE);
    }
}

static void compose_map(display *ui) {
    const model *state = ui->state;
    if (!state->map.engine && !is_traveller_shown(state)) {
        add_notice(&ui->page, 0, map_failure(state->map.status));
        return;
    }
    aim_camera(ui, begin_map(ui));
    add_north_mark(&ui->page, &ui->sheet);
    const itinerary *plan = &state->trip.plan;
    for (int32_t i = 0; i < plan->stop_count; i++)
        add_pin(&ui->page, &ui->sheet, &plan->stops[i].position);
    if (ui->view.shows_whole_trip)
        add_later_legs(ui);
    if (state->trip.state && !plan->is_course)
        add_pin(&ui->page, &ui->sheet, &plan->destination);
    if (is_on_course(&state->trip) && state->trip.has_waypoint)
        add_pin(&ui->page, &ui->sheet, &state->trip.waypoint.position);
    finish_map(ui);
}

SNAV_PRIVATE screen map_screen(void) {
    return (screen){.press = press_on_map,
                    .compose = compose_map,
                    .shows_guidance = true,
                    .follows_fixes = true};
}
