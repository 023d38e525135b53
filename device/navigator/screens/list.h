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

/* Adds the next row's background. After the last, adds the scroll bar and returns false. */
SNAV_PRIVATE bool next_row(page *out, list_rows *rows);

SNAV_PRIVATE int32_t ink_of_row(const list_rows *rows);

#endif
