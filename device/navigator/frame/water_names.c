#include "water_names.h"

#define MOST_WATER_NAMES 2

/* Returns whether it found room. */
static bool place_water_name(display *ui, const candidate *one, const char *text) {
    map_sheet *sheet = &ui->sheet;
    scene *all = &ui->page.scene;
    const typeface type = for_names(all, ui->page.sizes->detail_face);
    const int32_t width = text_width(type, text), height = faces[type.face].capital + 4;
    const int32_t most_left = sheet->area.right - 2 - width, top = one->y - (height >> 1);
    const int32_t left = clamp(one->x - (width >> 1), sheet->area.left + 2, most_left);
    const box area = {left, top, left + width, top + height};
    if (left > most_left || !visit_cells(&sheet->labels, area, false))
        return false;
    visit_cells(&sheet->labels, (box){left - 4, top - 4, area.right + 4, area.bottom + 4}, true);
    add_halo(all, area);
    add_text(all, type, text, area, ALIGN_CENTRE, INK_WATER_NAME);
    return true;
}

SNAV_FRAMED void add_water_names(display *ui, const land_lines *land) {
    const bool is_small = ui->page.sizes->size != SIZE_FULL;
    int32_t left = is_small || is_guiding(&ui->state->trip, SNAV_ON_ROUTE) ? 1 : MOST_WATER_NAMES;
    uint32_t placed = 0;
    if (ui->page.sizes->size == SIZE_TINY)
        return;
    for (int32_t i = 0; i < WATER_CANDIDATES && land->waters[i].name && left; i++) {
        const candidate *one = land->waters + i;
        char name[SNAV_NAME_BYTES];
        if (one->name == placed)
            continue;
        read_name(&ui->state->map, one->name, name);
        if (name[0] && place_water_name(ui, one, name)) {
            placed = one->name;
            left--;
        }
    }
}
