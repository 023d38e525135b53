#include "settings_screen.h"

#include "words.h"

/* Row n is for the snav_navigator_setting 2^n, and the time zone comes after them. */
#define ZONE_ROW 5

static void enter_settings(display *ui, uint8_t from) {
    ui->list.row = from == SCREEN_ZONE ? ZONE_ROW : 0;
}

static uint8_t press_in_settings(display *ui, uint32_t key) {
    const int outcome = press_in_list(&ui->list, ZONE_ROW + 1, true, key);
    if (outcome == LIST_CHOSEN && ui->list.row == ZONE_ROW)
        return SCREEN_ZONE;
    if (outcome == LIST_CHOSEN)
        ui->state->settings ^= (uint8_t)(1 << ui->list.row);
    return outcome == LIST_LEFT ? SCREEN_MENU : SCREEN_SETTINGS;
}

static void compose_settings(display *ui) {
    /* The title, and the value without the flag and with it. */
    static const char words[ZONE_ROW + 1][3][8] = {
        {"Colours", "Day", "Night"}, {"Up is", "Ahead", "North"}, {"Units", "km", "Miles"},
        {"Sound", "On", "Off"},      {"Dimming", "On", "Off"},    {"Clock", "", ""}};
    page *out = &ui->page;
    list_rows rows = begin_rows(out, &ui->list, ZONE_ROW + 1, add_heading(out, "Settings"),
                                out->sizes->menu_row);
    while (next_row(out, &rows)) {
        const bool is_set = ui->state->settings >> rows.row & 1,
                   inverts = !rows.row && out->is_one_bit;
        char value[FIGURE_BYTES];
        if (rows.row == ZONE_ROW)
            put_zone(value, ui->state->zone);
        else
            put_text(value, !inverts ? words[rows.row][1 + is_set] : is_set ? "On" : "Off");
        rows.area.right -=
            4 + add_text(&out->scene, for_words(out->sizes->text_face), value, rows.area,
                         ALIGN_RIGHT, rows.is_chosen ? INK_ON_SELECTION : INK_ACCENT);
        add_row_title(out, &rows, inverts ? "Invert" : words[rows.row][0]);
    }
}

SNAV_PRIVATE screen settings_screen(void) {
    return (screen){
        .enter = enter_settings, .press = press_in_settings, .compose = compose_settings};
}
