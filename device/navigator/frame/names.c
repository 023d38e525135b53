#include "names.h"

#define FARTHEST_STREET_LABELS_DM 40
#define FARTHEST_TOWN_LABELS_DM 1280
#define MOST_LABELS 4
#define MOST_TOWNS 200

enum { HAMLET = 1, VILLAGE = 3 }; /* as in snav_result.town_size */

/* The route and the traveller are often in the middle of a town, so its name may step aside. */
static bool place_town(display *ui, const candidate *town, typeface type, const char *name) {
    static const int8_t steps[][2] = {{0, 0}, {0, -3}, {0, 3},  {6, 0},  {-6, 0}, {0, -6},
                                      {0, 6}, {6, 3},  {-6, 3}, {10, 0}, {-10, 0}};
    const int32_t capital = faces[type.face].capital;
    for (int32_t i = 0; i < COUNT_OF(steps); i++) {
        const candidate moved = {town->name, (int16_t)(town->x + (steps[i][0] * capital >> 1)),
                                 (int16_t)(town->y + (steps[i][1] * capital >> 1)), 0};
        if (place_label(&ui->sheet.labels, &ui->page.scene, &moved, type, name, ui->sheet.area))
            return true;
    }
    return false;
}

OUTLINE void place_labels(display *ui, bool are_towns) {
    map_sheet *sheet = &ui->sheet;
    const typeface type = for_names(&ui->page.scene, ui->page.sizes->detail_face);
    int32_t left = is_guiding(&ui->state->trip, SNAV_ON_ROUTE) ? MOST_LABELS - 2 : MOST_LABELS;
    int32_t least_size = sheet->labels.best[0].merit >= VILLAGE ? HAMLET + 1 : 0;
    for (int32_t i = 0; i < sheet->labels.count && left; i++) {
        const candidate *one = sheet->labels.best + i;
        char name[SNAV_NAME_BYTES];
        if (are_towns && one->merit < least_size)
            break;
        /* Only a street's name that may find room is worth reading. */
        if (!are_towns &&
            (one->x < sheet->area.left || one->x >= sheet->area.right ||
             one->y < sheet->area.top + 6 || one->y > sheet->area.bottom - 6 ||
             !visit_cells(&sheet->labels, (box){one->x - 8, one->y - 4, one->x + 8, one->y + 4},
                          false)))
            continue;
        read_name(&ui->state->map, one->name, name);
        if (!name[0])
            continue;
        /* A lesser place's name would mislead where a greater's has found no room. */
        if (are_towns ? place_town(ui, one, type, name)
                      : place_label(&sheet->labels, &ui->page.scene, one, type, name, sheet->area))
            left--;
        else
            least_size = one->merit;
    }
}

SNAV_PRIVATE bool names_towns(const display *ui) {
    const int32_t pixel_dm = ui->sheet.eye.pixel_dm;
    return ui->page.sizes->size != SIZE_TINY && pixel_dm > FARTHEST_STREET_LABELS_DM &&
           pixel_dm <= FARTHEST_TOWN_LABELS_DM;
}

SNAV_PRIVATE int begin_names(display *ui) {
    model *state = ui->state;
    if (ui->page.sizes->size != SIZE_TINY && ui->sheet.eye.pixel_dm <= FARTHEST_STREET_LABELS_DM)
        place_labels(ui, false);
    if (!names_towns(ui))
        return SNAV_END;
    ui->sheet.labels.count = ui->sheet.labels.offered = 0;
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
    if (status == SNAV_END || ++sheet->labels.offered > MOST_TOWNS ||
        town.distance_dm > reach * (uint32_t)sheet->eye.pixel_dm) {
        place_labels(ui, true);
        return SNAV_END;
    }
    /* The greatest come first, and of equal ones the nearest, as they are found. */
    const spot place = project(&sheet->eye, &town.position);
    const int32_t x = place.x >> PIXEL_SHIFT, y = place.y >> PIXEL_SHIFT;
    if (x >= sheet->area.left && x < sheet->area.right && y >= sheet->area.top &&
        y < sheet->area.bottom)
        offer_label(&sheet->labels, town.name, place, town.town_size);
    return SNAV_OK;
}
