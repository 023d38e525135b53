#include "house_list.h"

#include "words.h"

static int32_t rows_before_houses(const finder *find) {
    return !find->typed_number[0];
}

SNAV_PRIVATE int32_t house_row_count(const finder *find) {
    return rows_before_houses(find) + find->house_count;
}

/* Returns NULL for the row of the street itself. */
static const found_house *house_in_row(const finder *find, int32_t row) {
    const int32_t house = row - rows_before_houses(find);
    return house < 0 ? NULL
                     : find->wheel.of_street.houses +
                           clamp(house - find->first_house, 0, KEPT_HOUSES - 1);
}

SNAV_PRIVATE void want_houses(display *ui) {
    finder *find = &ui->state->finder;
    /* Keys may come faster than frames, which are what moves the first row. */
    const int32_t row = most(ui->list.row, 0);
    ui->list.first_row = clamp(ui->list.first_row, row - (KEPT_HOUSES - 2), row);
    keep_houses_from(find, &ui->state->map, most(ui->list.first_row - rows_before_houses(find), 0));
}

SNAV_FRAMED uint8_t choose_house(display *ui) {
    const finder *find = &ui->state->finder;
    const found *street = find->results + find->street - 1;
    const found_house *house = house_in_row(find, ui->list.row);
    /* The number comes first, since a long name is cut at its end. */
    char name[SNAV_NUMBER_BYTES + SNAV_NAME_BYTES], *end = name;
    if (house)
        end = put_text(put_text(name, house->number), " ");
    read_title(&ui->state->map, street, end);
    return go_to(ui, house ? &house->position : &street->position, name);
}

SNAV_PRIVATE void add_houses(display *ui, int32_t top) {
    const finder *find = &ui->state->finder;
    page *out = &ui->page;
    list_rows rows = begin_rows(out, &ui->list, house_row_count(find), top, out->sizes->menu_row);
    while (next_row(out, &rows)) {
        const found_house *house = house_in_row(find, rows.row);
        if (house)
            add_text(&out->scene, for_names(&out->scene, out->sizes->text_face), house->number,
                     rows.area, ALIGN_LEFT, ink_of_row(&rows));
        else
            add_row_title(out, &rows, "No number");
    }
}
