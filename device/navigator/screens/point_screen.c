#include "point_screen.h"

#include "map_parts.h"

#define POINTER_STEP 12

static void enter_point(display *ui, uint8_t from) {
    (void)from;
    ui->view.pointer = whereabouts(ui->state);
}

static uint8_t press_on_pointer(display *ui, uint32_t key) {
    map_view *view = &ui->view;
    if (key == SNAV_KEY_BACK)
        return SCREEN_MENU;
    if (key == SNAV_KEY_SELECT) {
        view->pixel_dm = ui->page.sizes->pixel_dm;
        return go_to(ui, &view->pointer, NULL);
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
    finish_map(ui, &ui->view.pointer);
}

SNAV_PRIVATE screen point_screen(void) {
    return (screen){.enter = enter_point,
                    .press = press_on_pointer,
                    .compose = compose_point,
                    .follows_fixes = true,
                    .needs_map = true};
}
