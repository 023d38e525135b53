#include "kinds_screen.h"

#include "words.h"

#define MOST_KINDS 255
#define MOTOR_KINDS 2
#define LONGEST_METADATA 240 /* up to the profile */
#define WORD(a, b, c, d)                                                                           \
    ((uint32_t)(a) << 24 | (uint32_t)(b) << 16 | (uint32_t)(c) << 8 | (uint32_t)(d))

/* The places come first, from the first that is not put off and round, and then the towns. */
static uint32_t kind_in_row(const display *ui, int32_t row) {
    const int32_t places = ui->row_count - 1, place = row + ui->kinds_put_off;
    return row == places ? SNAV_TOWN
                         : SNAV_TOWN + 1 + (uint32_t)(place < places ? place : place - places);
}

/* By the profile in the metadata, such as "foot" or "road-bike". */
static bool is_without_motor(snav *engine) {
    uint32_t word = 0;
    uint8_t before = 0, byte = 1;
    for (uint32_t at = 0; byte && at < LONGEST_METADATA &&
                          snav_read_section(engine, "META", at, &byte, 1) == SNAV_OK;
         at++) {
        if (byte == '"' && before < 'a' &&
            (word == WORD('b', 'i', 'k', 'e') || word == WORD('f', 'o', 'o', 't')))
            return true;
        before = (uint8_t)(word >> 24);
        word = word << 8 | byte;
    }
    return false;
}

/* Version 0.2 began every profile's kinds with fuel and charging. */
OUTLINE uint8_t count_kinds_put_off(const display *ui) {
    char name[SNAV_NAME_BYTES] = {0};
    read_kind(&ui->state->map, SNAV_TOWN + 1, name);
    const bool is_fuel =
        !name[4] && WORD(name[0], name[1], name[2], name[3]) == WORD('F', 'u', 'e', 'l');
    return is_fuel && ui->row_count > MOTOR_KINDS + 1 && is_without_motor(ui->state->map.engine)
               ? MOTOR_KINDS
               : 0;
}

static void enter_kinds(display *ui, uint8_t from) {
    int name = 1;
    for (ui->row_count = -1; name > 0 && ui->row_count < MOST_KINDS;)
        name = snav_kind_name(ui->state->map.engine, SNAV_TOWN + (uint32_t)++ui->row_count);
    if (has_map_failed(&ui->state->map, name))
        return;
    ui->kinds_put_off = count_kinds_put_off(ui);
    while (from == SCREEN_NEARBY && ui->list.row < ui->row_count - 1 &&
           kind_in_row(ui, ui->list.row) != ui->kind)
        ui->list.row++;
}

static uint8_t press_in_kinds(display *ui, uint32_t key) {
    const int outcome = press_in_list(&ui->list, ui->row_count, true, key);
    ui->kind = (uint8_t)kind_in_row(ui, ui->list.row);
    return outcome == LIST_CHOSEN ? SCREEN_NEARBY
           : outcome == LIST_LEFT ? SCREEN_MENU
                                  : SCREEN_KINDS;
}

static void compose_kinds(display *ui) {
    page *out = &ui->page;
    const int32_t top = add_heading(out, "Nearby");
    if (!ui->row_count)
        add_notice(out, top, map_failure(SNAV_NOT_IN_IMAGE));
    list_rows rows = begin_rows(out, &ui->list, ui->row_count, top, out->sizes->menu_row);
    while (next_row(out, &rows)) {
        char name[SNAV_NAME_BYTES];
        read_kind(&ui->state->map, kind_in_row(ui, rows.row), name);
        add_text(&out->scene, for_words(out->sizes->text_face), name, rows.area, ALIGN_LEFT,
                 ink_of_row(&rows));
    }
}

SNAV_PRIVATE screen kinds_screen(void) {
    return (screen){
        .enter = enter_kinds, .press = press_in_kinds, .compose = compose_kinds, .needs_map = true};
}
