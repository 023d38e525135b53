#include "names.h"

#define FARTHEST_STREET_LABELS_DM 40
#define FARTHEST_TOWN_LABELS_DM 1280
#define MOST_LABELS 4

OUTLINE void place_labels(display *ui) {
    map_sheet *sheet = &ui->sheet;
    const typeface type = for_names(&ui->page.scene, ui->page.sizes->detail_face);
    int32_t left = is_guiding(&ui->state->trip, SNAV_ON_ROUTE) ? MOST_LABELS - 2 : MOST_LABELS;
    for (int32_t i = 0; i < sheet->labels.count && left; i++) {
        const candidate *one = sheet->labels.best + i;
        char name[SNAV_NAME_BYTES];
        /* Only a name that may find room is worth reading. */
        if (one->x < sheet->area.left || one->x >= sheet->area.right ||
            one->y < sheet->area.top + 6 || one->y > sheet->area.bottom - 6 ||
            !visit_cells(&sheet->labels, (box){one->x - 8, one->y - 4, one->x + 8, one->y + 4},
                         false))
            continue;
        read_name(&ui->state->map, one->name, name);
        left -=
            name[0] && place_label(&sheet->labels, &ui->page.scene, one, type, name, sheet->area);
    }
}

SNAV_PRIVATE int begin_names(display *ui) {
    model *state = ui->state;
    const int32_t pixel_dm = ui->sheet.eye.pixel_dm;
    if (ui->page.sizes->size == SIZE_TINY || pixel_dm > FARTHEST_TOWN_LABELS_DM)
        return SNAV_END;
    if (pixel_dm <= FARTHEST_STREET_LABELS_DM) {
        place_labels(ui);
        return SNAV_END;
    }
    ui->sheet.labels.count = 0;
    return snav_find(state->map.engine, &state->finder.search, "", SNAV_TOWN, 0,
                     &ui->sheet.eye.focus);
}

SNAV_PRIVATE int read_town(display *ui) {
    map_sheet *sheet = &ui->sheet;
    snav_result town;
    const int status = snav_next_result(ui->state->map.engine, &ui->state->finder.search, &town);
    if (status != SNAV_OK && status != SNAV_END)
        return status;
    const uint32_t reach = (uint32_t)(most(ui->page.width, ui->page.height) * 3 >> 2);
    if (status == SNAV_END || sheet->labels.count == CANDIDATES ||
        town.distance_dm > reach * (uint32_t)sheet->eye.pixel_dm) {
        place_labels(ui);
        return SNAV_END;
    }
    const spot place = project(&sheet->eye, &town.position);
    sheet->labels.best[sheet->labels.count++] = (candidate){
        town.name, (int16_t)(place.x >> PIXEL_SHIFT), (int16_t)(place.y >> PIXEL_SHIFT), 0};
    return SNAV_OK;
}
