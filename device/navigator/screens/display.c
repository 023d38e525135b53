#include "display.h"

SNAV_PRIVATE uint8_t go_to(display *ui, const snav_position *position, const char *name) {
    offer *chosen = &ui->offer;
    memset(chosen, 0, sizeof *chosen);
    chosen->place.position = *position;
    copy_text(chosen->place.name, name ? name : "", sizeof chosen->place.name);
    chosen->from = ui->screen;
    chosen->list = ui->list;
    return SCREEN_OFFER;
}

SNAV_FRAMED uint8_t go_to_kept(display *ui, uint32_t key) {
    kept_place one;
    if (!load_place(&ui->state->store, key, &one))
        return ui->screen;
    go_to(ui, &one.position, key == KEY_HOME ? "Home" : one.name);
    ui->offer.key = (uint8_t)key;
    ui->offer.ends_the_day = key == KEY_HOME;
    return SCREEN_OFFER;
}

SNAV_PRIVATE uint8_t set_out(display *ui, const snav_position *position, const char *name) {
    forget_estimates(&ui->state->estimator);
    set_destination(&ui->state->trip, position, name);
    ui->view.shows_whole_trip = false;
    return SCREEN_MAP;
}

SNAV_PRIVATE uint8_t set_out_along(display *ui, uint32_t index, bool is_reversed) {
    set_out(ui, NULL, NULL);
    set_course(&ui->state->trip, ui->state->map.config, index, is_reversed);
    return SCREEN_MAP;
}

SNAV_PRIVATE void show_note(display *ui, const char *text) {
    ui->note = text;
    ui->has_new_note = true;
}
