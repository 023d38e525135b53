#include "list.h"

#define MOST_ROWS_SHOWN 8

SNAV_PRIVATE int press_in_list(list_cursor *list, int32_t count, bool goes_round, uint32_t key) {
    const int32_t last = count - 1;
    if (key == SNAV_KEY_LEFT || key == SNAV_KEY_BACK || (last < 0 && key == SNAV_KEY_SELECT))
        return LIST_LEFT;
    if (last < 0)
        return LIST_STAYS;
    if (key == SNAV_KEY_DOWN)
        list->row = list->row < last ? list->row + 1 : goes_round ? 0 : last;
    else if (key == SNAV_KEY_UP)
        list->row = list->row ? list->row - 1 : goes_round ? last : 0;
    return key == SNAV_KEY_RIGHT || key == SNAV_KEY_SELECT ? LIST_CHOSEN : LIST_STAYS;
}

SNAV_PRIVATE list_rows begin_rows(const page *out, list_cursor *list, int32_t count, int32_t top,
                                  int32_t height) {
    const int32_t room = out->height - top;
    const int32_t shown =
        least((int32_t)quotient((uint32_t)room + 2, (uint32_t)height), MOST_ROWS_SHOWN);
    height = least((int32_t)quotient((uint32_t)room + 1, (uint32_t)shown), height + (height >> 2));
    list->first_row = clamp(list->first_row, most(list->row - shown + 1, 0), list->row);
    return (list_rows){list->first_row - 1, {0, 0, 0, 0}, false, list, count, shown, top, height};
}

SNAV_PRIVATE void add_scroll_bar(page *out, const list_rows *rows) {
    const uint32_t height = (uint32_t)(out->height - rows->top), count = (uint32_t)rows->count;
    const int32_t top =
        rows->top + (int32_t)quotient(height * (uint32_t)rows->list->first_row, count);
    const int32_t size = (int32_t)quotient(height * (uint32_t)rows->shown, count) + 1;
    add_box(&out->scene, (box){out->width - out->sizes->size - 1, top, out->width, top + size}, 0,
            INK_DIM);
}

SNAV_PRIVATE bool next_row(page *out, list_rows *rows) {
    const int32_t bar = rows->count > rows->shown ? out->sizes->size + 2 : 0;
    const int32_t first = rows->list->first_row;
    if (++rows->row >= least(rows->count, first + rows->shown)) {
        if (bar)
            add_scroll_bar(out, rows);
        return false;
    }
    const int32_t y = rows->top + (rows->row - first) * rows->height;
    rows->area = row_at(out, y, rows->height);
    rows->area.right -= bar;
    rows->is_chosen = rows->row == rows->list->row;
    if (rows->is_chosen)
        add_box(&out->scene, (box){0, y, out->width - bar, y + rows->height}, 0, INK_SELECTION);
    else if (!out->is_one_bit)
        add_rule(out, y + rows->height - 1);
    return true;
}

SNAV_PRIVATE int32_t ink_of_row(const list_rows *rows) {
    return rows->is_chosen ? INK_ON_SELECTION : INK_TEXT;
}

SNAV_PRIVATE void add_row_title(page *out, const list_rows *rows, const char *title) {
    add_fitted_text(&out->scene, for_words(out->sizes->text_face), title, rows->area, ALIGN_LEFT,
                    ink_of_row(rows));
}

SNAV_PRIVATE int32_t count_of_choices(uint32_t choices) {
    int32_t count = 0;
    for (; choices; choices &= choices - 1)
        count++;
    return count;
}

SNAV_PRIVATE int32_t choice_in_row(uint32_t choices, int32_t row) {
    int32_t choice = 0;
    while (choices >> choice > 1 && (!(choices >> choice & 1) || row--))
        choice++;
    return choice;
}

SNAV_PRIVATE int32_t row_of_choice(uint32_t choices, int32_t choice) {
    return least(count_of_choices(choices & ((1u << choice) - 1)), count_of_choices(choices) - 1);
}
