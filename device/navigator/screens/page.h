/* The screen as something to compose on: its size, its layout, and the parts that all share. */
#ifndef NAVIGATOR_PAGE_H
#define NAVIGATOR_PAGE_H

#include "../paint/scene.h"

enum { SIZE_TINY, SIZE_SMALL, SIZE_FULL };

/* The parts of a screen, in pixels, for its size. */
typedef struct layout {
    uint8_t size;
    uint8_t text_face;
    uint8_t detail_face;
    uint8_t distance_face;
    uint8_t margin;
    uint8_t arrow;
    uint8_t text_row;
    uint8_t detail_row;
    uint8_t menu_row;
    uint8_t result_row;
    uint8_t pixel_dm; /* the usual scale */
} layout;

typedef struct page {
    scene scene;
    const layout *sizes;
    int32_t width;
    int32_t height;
    bool is_one_bit;
    bool in_miles;
} page;

typedef struct message {
    const char *title;
    const char *detail;
} message;

SNAV_PRIVATE const layout *layout_for(const snav_navigator_config *config);

/* The rows from `top`, between the margins. */
SNAV_PRIVATE box row_at(const page *out, int32_t top, int32_t height);

SNAV_PRIVATE void add_rule(page *out, int32_t y);

/* Fills the top of the screen. With one bit, only a rule can part it from the rest. */
SNAV_PRIVATE void add_banner(page *out, int32_t height, int32_t ink);

/* Returns its height. */
SNAV_PRIVATE int32_t add_heading(page *out, const char *title);

/* In the middle of what is left below `top`. */
SNAV_PRIVATE void add_notice(page *out, int32_t top, message text);

#endif
