#include "screens.h"

#include "figures_screen.h"
#include "file_screens.h"
#include "find_screen.h"
#include "kinds_screen.h"
#include "map_screen.h"
#include "menu_screen.h"
#include "nearby_screen.h"
#include "offer_screen.h"
#include "places_screen.h"
#include "point_screen.h"
#include "settings_screen.h"
#include "zone_screen.h"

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
    case SCREEN_PLACES:
        return places_screen();
    case SCREEN_OFFER:
        return offer_screen();
    case SCREEN_FIGURES:
        return figures_screen();
    case SCREEN_SETTINGS:
        return settings_screen();
    case SCREEN_ZONE:
        return zone_screen();
    default:
        return map_screen();
    }
}

SNAV_PRIVATE void show_screen(display *ui, uint8_t id) {
    const uint8_t from = ui->screen;
    if (id == from)
        return;
    /* An offer lies over the screen that led to it, which is found again as it was left. */
    const bool is_back = from == SCREEN_OFFER && id == ui->offer.from;
    if (id != SCREEN_OFFER && !is_back)
        stop_search(&ui->state->finder);
    forget_estimates(&ui->state->estimator);
    ui->screen = id;
    ui->list = is_back ? ui->offer.list : (list_cursor){0, 0};
    const screen next = current_screen(ui);
    if (next.needs_map && !ui->state->map.engine)
        ui->screen = SCREEN_MAP;
    else if (next.enter && !is_back)
        next.enter(ui, from);
}

SNAV_FRAMED void press(display *ui, uint32_t key) {
    show_screen(ui, current_screen(ui).press(ui, key));
}

SNAV_PRIVATE void expire_screen(display *ui) {
    const screen current = current_screen(ui);
    show_screen(ui, current.expire ? current.expire(ui) : SCREEN_MAP);
}

SNAV_PRIVATE void compose(display *ui) {
    ui->page.scene.count = ui->page.scene.text_bytes = 0;
    ui->page.in_miles = ui->state->settings & SNAV_MILES;
    begin_sheet(&ui->sheet);
    current_screen(ui).compose(ui);
}
