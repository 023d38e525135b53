/* A list of rows: moving in it, and laying out those that are in sight. */
#ifndef NAVIGATOR_LIST_H
#define NAVIGATOR_LIST_H

#include "page.h"

typedef struct list_cursor {
    int32_t row; /* -1 while none is chosen */
    int32_t first_row;
} list_cursor;

enum list_outcome { LIST_STAYS, LIST_LEFT, LIST_CHOSEN };

/* Returns a list_outcome. With `goes_round`, the first row follows the last. */
SNAV_PRIVATE int press_in_list(list_cursor *list, int32_t count, bool goes_round, uint32_t key);

/* The rows in sight, one after another. After next_row, the first three describe that row. */
typedef struct list_rows {
    int32_t row;
    box area;
    bool is_chosen;
    const list_cursor *list;
    int32_t count;
    int32_t shown;
    int32_t top;
    int32_t height;
} list_rows;

/* Scrolls to the chosen row. The rows lie from `top` down, and are about `height` high. */
SNAV_PRIVATE list_rows begin_rows(const page *out, list_cursor *list, int32_t count, int32_t top,
                                  int32_t height);

SNAV_PRIVATE void add_scroll_bar(page *out, const list_rows *rows);

/* Adds the next row's background. After the last, adds the scroll bar and returns false. */
SNAV_PRIVATE bool next_row(page *out, list_rows *rows);

/* The screens' own words, as the whole of the row. */
SNAV_PRIVATE void add_row_title(page *out, const list_rows *rows, const char *title);

SNAV_PRIVATE int32_t ink_of_row(const list_rows *rows);

/* For a list that offers only some of its choices: `choices` has a bit for each, and is not 0. */
SNAV_PRIVATE int32_t count_of_choices(uint32_t choices);
SNAV_PRIVATE int32_t choice_in_row(uint32_t choices, int32_t row);
SNAV_PRIVATE int32_t row_of_choice(uint32_t choices, int32_t choice);

#endif
