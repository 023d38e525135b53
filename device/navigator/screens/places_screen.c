#include "places_screen.h"

#include "icons.h"

static void enter_places(display *ui, uint8_t from) {
    (void)from;
    ui->row_count = list_places(&ui->state->store, ui->place_keys);
}

static uint8_t press_in_places(display *ui, uint32_t key) {
    const int outcome = press_in_list(&ui->list, ui->row_count, true, key);
    if (outcome == LIST_CHOSEN)
        return go_to_kept(ui, ui->place_keys[ui->list.row]);
    return outcome == LIST_LEFT ? SCREEN_MENU : SCREEN_PLACES;
}

OUTLINE void compose_places(display *ui) {
    page *out = &ui->page;
    const int32_t top = add_heading(out, "Saved and recent");
    if (!ui->row_count)
        add_notice(out, top, (message){"None yet", "Find a place to save it"});
    list_rows rows = begin_rows(out, &ui->list, ui->row_count, top, out->sizes->menu_row);
    while (next_row(out, &rows)) {
        const uint32_t key = ui->place_keys[rows.row];
        kept_place one;
        load_place(&ui->state->store, key, &one);
        add_icon(out, &rows,
                 key == KEY_HOME    ? ICON_HOME
                 : key < KEY_RECENT ? ICON_SAVED
                                    : ICON_RECENT);
        if (key == KEY_HOME || !one.name[0])
            add_row_title(out, &rows, key == KEY_HOME ? "Home" : "A point on the map");
        else
            add_fitted_text(&out->scene, for_names(&out->scene, out->sizes->text_face), one.name,
                            rows.area, ALIGN_LEFT, ink_of_row(&rows));
    }
}

SNAV_PRIVATE screen places_screen(void) {
    return (screen){.enter = enter_places,
                    .press = press_in_places,
                    .compose = compose_places,
                    .needs_map = true};
}
