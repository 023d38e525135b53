#include "zone_screen.h"

#include "words.h"

static uint8_t press_on_zone(display *ui, uint32_t key) {
    const int32_t zone = ui->state->zone == NO_ZONE ? 0 : ui->state->zone;
    const int32_t step = 4 * ((key == SNAV_KEY_UP) - (key == SNAV_KEY_DOWN)) +
                         (key == SNAV_KEY_RIGHT) - (key == SNAV_KEY_LEFT);
    if (key != SNAV_KEY_BACK)
        ui->state->zone = (int8_t)clamp(zone + step, WESTMOST_ZONE, EASTMOST_ZONE);
    return key == SNAV_KEY_SELECT || key == SNAV_KEY_BACK ? SCREEN_SETTINGS : SCREEN_ZONE;
}

static void compose_zone(display *ui) {
    char text[2 * FIGURE_BYTES];
    put_clock(ui->state, text, 0);
    put_zone(put_text(text + length_of(text), "  ("), ui->state->zone);
    put_text(text + length_of(text), ")");
    add_notice(&ui->page, add_heading(&ui->page, "Clock"),
               (message){text, "Up: 1 h. Right: 15 min"});
}

SNAV_PRIVATE screen zone_screen(void) {
    return (screen){.press = press_on_zone, .compose = compose_zone, .follows_fixes = true};
}
