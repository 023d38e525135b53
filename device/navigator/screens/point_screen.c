#include "point_screen.h"

#include "map_parts.h"
#include "marks.h"
#include "panels.h"

#define POINTER_STEP 12

static void enter_point(display *ui, uint8_t from) {
    (void)from;
    ui->view.pointer = whereabouts(ui->state);
}

/* The place takes the name of the road that the screen shows for it. */
OUTLINE uint8_t choose_pointer(display *ui) {
    model *state = ui->state;
    snav_result road = {0};
    char name[SNAV_NAME_BYTES];
    int status =
        snav_locate(state->map.engine, &state->finder.search, &ui->view.pointer, ROAD_HERE_M);
    for (status = status ? status : SNAV_BUSY; status == SNAV_BUSY;)
        status = snav_next_result(state->map.engine, &state->finder.search, &road);
    has_map_failed(&state->map, status);
    read_name(&state->map, status == SNAV_OK ? road.name : 0, name);
    return go_to(ui, &ui->view.pointer, name);
}

static uint8_t expire_pointer(display *ui) {
    ui->view.pixel_dm = ui->page.sizes->pixel_dm;
    return SCREEN_MAP;
}

static uint8_t press_on_pointer(display *ui, uint32_t key) {
    map_view *view = &ui->view;
    if (key == SNAV_KEY_BACK)
        return SCREEN_MENU;
    if (key == SNAV_KEY_SELECT) {
        view->pixel_dm = ui->page.sizes->pixel_dm;
        return choose_pointer(ui);
    }
    if (key == SNAV_KEY_ZOOM_IN || key == SNAV_KEY_ZOOM_OUT) {
        zoom(ui, key == SNAV_KEY_ZOOM_OUT);
        return SCREEN_POINT;
    }
    camera eye;
    aim(&eye, view->pointer, (spot){0, 0}, 0, view->pixel_dm);
    view->pointer =
        moved_by(&eye, ((key == SNAV_KEY_RIGHT) - (key == SNAV_KEY_LEFT)) * POINTER_STEP,
                 ((key == SNAV_KEY_UP) - (key == SNAV_KEY_DOWN)) * POINTER_STEP);
    return SCREEN_POINT;
}

static void compose_point(display *ui) {
    aim(&ui->sheet.eye, ui->view.pointer, begin_map(ui), 0, ui->view.pixel_dm);
    add_north_mark(&ui->page, &ui->sheet);
    finish_map(ui);
    add_pin(&ui->page, &ui->sheet, &ui->view.pointer);
}

SNAV_PRIVATE screen point_screen(void) {
    return (screen){.enter = enter_point,
                    .press = press_on_pointer,
                    .compose = compose_point,
                    .expire = expire_pointer,
                    .follows_fixes = true,
                    .needs_map = true};
}
