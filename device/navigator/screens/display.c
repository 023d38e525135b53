#include "display.h"

SNAV_PRIVATE uint8_t go_to(display *ui, const snav_position *position, const char *name) {
    set_destination(&ui->state->trip, position, name);
    ui->view.shows_whole_trip = false;
    return SCREEN_MAP;
}

SNAV_PRIVATE uint8_t go_along(display *ui, uint32_t index) {
    set_course(&ui->state->trip, ui->state->map.config, index);
    ui->view.shows_whole_trip = false;
    return SCREEN_MAP;
}
