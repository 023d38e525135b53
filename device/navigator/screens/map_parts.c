#include "map_parts.h"

#include "marks.h"
#include "panels.h"

/* The scale at which the whole map or course is on the screen, wherever on it the traveller is. */
static int32_t farthest_scale(const display *ui) {
    const int32_t width = ui->page.width >> 1, height = ui->page.height >> 2;
    return most(scale_for(size_of(&ui->state->map.box), width, height),
                scale_for(size_of(&ui->state->trip.course_info.box), width, height));
}

SNAV_PRIVATE void zoom(display *ui, bool is_out) {
    ui->view.shows_whole_trip = false;
    if (is_out && ui->view.pixel_dm < farthest_scale(ui))
        ui->view.pixel_dm = least(ui->view.pixel_dm * 2, SNAV_FARTHEST_PIXEL_DM);
    else if (!is_out && ui->view.pixel_dm >= 2 * NEAREST_PIXEL_DM)
        ui->view.pixel_dm >>= 1;
}

SNAV_PRIVATE spot begin_map(display *ui) {
    box *map = &ui->sheet.area;
    *map = (box){0, 0, ui->page.width, ui->page.height};
    begin_labels(&ui->sheet.labels, most(ui->page.width, ui->page.height));
    add_panels(ui);
    return spot_at((map->left + map->right) >> 1, (map->top + map->bottom) >> 1);
}

SNAV_PRIVATE void finish_map(display *ui) {
    const model *state = ui->state;
    page *out = &ui->page;
    map_sheet *sheet = &ui->sheet;
    choose_widths(&sheet->lines, sheet->eye.pixel_dm, out->sizes->size != SIZE_FULL,
                  out->is_one_bit);
    if (is_moving(&state->traveller) && state->traveller.motion.speed_cm_s &&
        out->sizes->size != SIZE_TINY)
        add_speed(out, sheet, state->traveller.motion.speed_cm_s);
    if (is_traveller_shown(state))
        add_traveller(out, sheet, &state->traveller, shown_position(state));
    /* At the usual scale, a traveller who is guided has no use for it. */
    if (out->sizes->size != SIZE_TINY &&
        (!is_guiding(&state->trip, SNAV_ON_ROUTE) || sheet->eye.pixel_dm != out->sizes->pixel_dm))
        add_scale_bar(out, sheet);
}
