#include "screens.h"

#include "file_screens.h"
#include "find_screen.h"
#include "kinds_screen.h"
#include "map_screen.h"
#include "menu_screen.h"
#include "nearby_screen.h"
#include "point_screen.h"

SNAV_PRIVATE screen current_screen(const display *ui) {
    switch (ui->screen) {
    case SCREEN_POINT:
        return point_screen();
    case SCREEN_MENU:
        return menu_screen();
    case SCREEN_FIND:
        return find_screen();
    case SCREEN_KINDS:
        return kinds_screen();
    case SCREEN_NEARBY:
        return nearby_screen();
    case SCREEN_MAPS:
        return maps_screen();
    case SCREEN_COURSES:
        return courses_screen();
    default:
        return map_screen();
    }
}

SNAV_PRIVATE void show_screen(display *ui, uint8_t id) {
    const uint8_t from = ui->screen;
    if (id == from)
        return;
    stop_search(&ui->state->finder);
    ui->screen = id;
    ui->list = (list_cursor){0, 0};
    const screen next = current_screen(ui);
    if (next.enter)
        next.enter(ui, from);
}

SNAV_FRAMED void press(display *ui, uint32_t key) {
    show_screen(ui, current_screen(ui).press(ui, key));
}

SNAV_PRIVATE void compose(display *ui) {
    ui->page.scene.count = ui->page.scene.text_bytes = 0;
    ui->page.in_miles = ui->state->settings & SNAV_MILES;
    begin_sheet(&ui->sheet);
    current_screen(ui).compose(ui);
}
