#include "results.h"

#include "words.h"

/* A tiny screen's usual rows have room for one line only. */
#define TINY_LINE 10
/* A town's name that is cut any shorter says nothing. */
#define LEAST_CUT_CAPITALS 6

static int32_t result_height(const layout *sizes) {
    return sizes->size == SIZE_TINY ? 2 * TINY_LINE : sizes->result_row;
}

SNAV_PRIVATE void want_results(display *ui) {
    const int32_t rows =
        (int32_t)quotient((uint32_t)ui->page.height, (uint32_t)result_height(ui->page.sizes));
    ui->state->finder.wanted_count = least(most(ui->list.row + 2, rows + 1), MOST_RESULTS);
}

SNAV_FRAMED uint8_t choose_result(display *ui) {
    const found *result = ui->state->finder.results + ui->list.row;
    char name[SNAV_NAME_BYTES];
    read_title(&ui->state->map, result, name);
    return go_to(ui, &result->position, name);
}

/* A town goes by its size, which tells the city from a hamlet of its name. */
static void read_sort(const map_choice *map, const found *result, char text[SNAV_NAME_BYTES]) {
    static const char sizes[][8] = {"Hamlet", "Quarter", "Suburb", "Town", "City"};
    if (result->kind == SNAV_TOWN && result->town_size - 1u < sizeof sizes / sizeof *sizes)
        put_text(text, result->town_size == 3 && !result->town ? "Village"
                                                               : sizes[result->town_size - 1]);
    else
        read_kind(map, result->kind, text);
}

OUTLINE bool is_tall(const map_choice *map, const found *result) {
    char text[SNAV_NAME_BYTES];
    read_name(map, result->town, text);
    if (has_tall_script(text))
        return true;
    read_title(map, result, text);
    return has_tall_script(text);
}

/* The name, and below it the kind, the town and the distance. The figures of the real `way` replace
 * the straight distance, unless that is NULL. */
OUTLINE void add_result(display *ui, const found *result, const estimate *way, box area,
                        bool is_chosen) {
    const map_choice *map = &ui->state->map;
    page *out = &ui->page;
    const layout *sizes = out->sizes;
    scene *all = &out->scene;
    const int32_t dim = is_chosen ? INK_ON_SELECTION : INK_DIM;
    const bool is_tiny = sizes->size == SIZE_TINY;
    char text[SNAV_NAME_BYTES];
    /* Below the wheel of a tiny screen, the two lines are lower than usual. An accent on a capital
     * pushes them down. Where a row cannot grow for a tall script, it holds only the name. */
    const bool is_crowded = area.bottom - area.top < 2 * sizes->detail_row;
    const bool is_one_line = is_crowded && is_tall(map, result);
    read_title(map, result, text);
    const int32_t lower = 2 * (is_crowded && has_code_within(text, 0xC0, UINT32_MAX));
    box detail = area;
    if (!is_one_line) {
        detail.top = is_tiny ? (area.top + area.bottom) >> 1 : area.bottom - sizes->detail_row - 2;
        area.bottom = detail.top + 2 * !is_tiny + lower;
        detail.top += lower;
    }
    detail.left += 4 * is_tiny; /* with no rule between the rows, this keeps the two together */
    if (way)
        put_estimate(out, text, way, sizes->detail_face, detail.right - detail.left);
    else
        put_distance(out, text, result->distance_dm);
    /* Beside a kind and a town there is little room, so there the name gives some. */
    box *beside = ui->state->finder.kind ? &detail : &area;
    beside->right -=
        add_text(all, for_words(sizes->detail_face), text, *beside, ALIGN_RIGHT, dim) + 4;
    /* A list of one kind has that as its heading. */
    if (!is_one_line && (!ui->state->finder.kind || !result->town)) {
        read_sort(map, result, text);
        put_text(text + least(length_of(text), SNAV_NAME_BYTES - 3), result->town ? ", " : "");
        detail.left +=
            add_text(all, for_names(all, sizes->detail_face), text, detail, ALIGN_LEFT, dim);
    }
    read_name(map, is_one_line ? 0 : result->town, text);
    const typeface type = for_names(all, sizes->detail_face);
    if (detail.right - detail.left >=
        least(text_width(type, text), LEAST_CUT_CAPITALS * faces[type.face].capital))
        add_text(all, type, text, detail, ALIGN_LEFT, dim);
    read_title(map, result, text);
    add_fitted_text(all,
                    result->name ? for_names(all, sizes->text_face) : for_words(sizes->text_face),
                    text, area, ALIGN_LEFT, is_chosen ? INK_ON_SELECTION : INK_TEXT);
}

SNAV_PRIVATE void add_results(display *ui, int32_t top) {
    const finder *find = &ui->state->finder;
    page *out = &ui->page;
    int32_t height = result_height(out->sizes);
    /* Two lines of a tall script need their full height, though fewer results then fit. */
    for (int32_t row = 0; out->sizes->size == SIZE_TINY && row < least(find->result_count, 2);
         row++)
        if (is_tall(&ui->state->map, find->results + row))
            height = 2 * out->sizes->detail_row;
    list_rows rows = begin_rows(out, &ui->list, find->result_count, top, height);
    while (next_row(out, &rows))
        add_result(ui, find->results + rows.row, estimate_to(&ui->state->estimator, rows.row),
                   rows.area, rows.is_chosen);
}
