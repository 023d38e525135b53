#include "kinds_screen.h"

#include "words.h"

#define MOST_KINDS 255

/* The places come first, then the towns. */
static uint32_t kind_in_row(const display *ui, int32_t row) {
    return row == ui->row_count - 1 ? SNAV_TOWN : SNAV_TOWN + 1 + (uint32_t)row;
}

static void enter_kinds(display *ui, uint8_t from) {
    int name = 1;
    for (ui->row_count = -1; name > 0 && ui->row_count < MOST_KINDS;)
        name = snav_kind_name(ui->state->map.engine, SNAV_TOWN + (uint32_t)++ui->row_count);
    has_map_failed(&ui->state->map, name);
    if (from == SCREEN_NEARBY)
        ui->list.row = ui->kind == SNAV_TOWN ? ui->row_count - 1 : ui->kind - SNAV_TOWN - 1;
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
