#include "results.h"

#include "words.h"

SNAV_PRIVATE void want_results(display *ui) {
    const int32_t rows = (int32_t)quotient((uint32_t)ui->page.height, ui->page.sizes->result_row);
    ui->state->finder.wanted_count = least(most(ui->list.row + 2, rows + 1), MOST_RESULTS);
}

SNAV_FRAMED uint8_t choose_result(display *ui) {
    const found *result = ui->state->finder.results + ui->list.row;
    char name[SNAV_NAME_BYTES];
    read_title(&ui->state->map, result, name);
    return go_to(ui, &result->position, name);
}

/* The name, and below it the town and the distance; a tiny screen has one line and no town. The
 * figures of the real `way` replace the straight distance, unless that is NULL. */
OUTLINE void add_result(page *out, const map_choice *map, const found *result, const estimate *way,
                        box area, bool is_chosen) {
    const layout *sizes = out->sizes;
    scene *all = &out->scene;
    const int32_t dim = is_chosen ? INK_ON_SELECTION : INK_DIM;
    char text[SNAV_NAME_BYTES];
    box detail = area;
    if (sizes->size != SIZE_TINY) {
        detail.top = area.bottom - sizes->detail_row - 2;
        area.bottom = detail.top + 2;
    }
    if (way)
        put_estimate(out, text, way, sizes->detail_face,
                     sizes->size == SIZE_TINY ? out->width >> 1 : detail.right - detail.left);
    else
        put_distance(out, text, result->distance_dm);
    detail.right -=
        add_text(all, for_words(sizes->detail_face), text, detail, ALIGN_RIGHT, dim) + 4;
    if (sizes->size == SIZE_TINY) {
        area = detail;
    } else if (result->town && result->kind != SNAV_TOWN) {
        read_name(map, result->town, text);
        add_text(all, for_names(all, sizes->detail_face), text, detail, ALIGN_LEFT, dim);
    } else {
        read_kind(map, result->kind, text);
        add_text(all, for_words(sizes->detail_face), text, detail, ALIGN_LEFT, dim);
    }
    read_title(map, result, text);
    add_fitted_text(all,
                    result->name ? for_names(all, sizes->text_face) : for_words(sizes->text_face),
                    text, area, ALIGN_LEFT, is_chosen ? INK_ON_SELECTION : INK_TEXT);
}

SNAV_PRIVATE void add_results(display *ui, int32_t top) {
    const finder *find = &ui->state->finder;
    page *out = &ui->page;
    list_rows rows = begin_rows(out, &ui->list, find->result_count, top, out->sizes->result_row);
    while (next_row(out, &rows))
        add_result(out, &ui->state->map, find->results + rows.row,
                   estimate_to(&ui->state->estimator, rows.row), rows.area, rows.is_chosen);
}
