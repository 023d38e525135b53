/* Painting on one strip of the screen. Whatever lies outside it is cut off.
 *
 * A dab is a pixel that is still being painted: its top ink, how much of it that covers, and the
 * ink beneath. The higher ink wins, so lines and shapes may come in any order, and the joints of a
 * line are no darker than the rest. */
#ifndef NAVIGATOR_CANVAS_H
#define NAVIGATOR_CANVAS_H

#include "inks.h"
#include "numbers.h"

#define INK_SHIFT 10
#define COVER_SHIFT 6
#define FULL_COVER 15
#define BENEATH 0x3F
#define HALF_COVERED (8 << COVER_SHIFT)
#define SOLID_DAB(ink) ((ink) << INK_SHIFT | FULL_COVER << COVER_SHIFT)

typedef struct canvas {
    uint16_t *dabs;
    int32_t width;
    int32_t top;
    int32_t bottom; /* the first row after the strip */
    bool is_one_bit;
} canvas;

/* In pixels. `right` and `bottom` are just outside. */
typedef struct box {
    int32_t left;
    int32_t top;
    int32_t right;
    int32_t bottom;
} box;

INLINE bool shows_rows(const canvas *strip, int32_t top, int32_t bottom) {
    return top < strip->bottom && bottom > strip->top;
}

INLINE uint16_t *row_of(const canvas *strip, int32_t y) {
    return strip->dabs + (y - strip->top) * strip->width;
}

/* `cover` is from 1 up. */
INLINE void dab(uint16_t *at, int32_t ink, int32_t cover) {
    int32_t old = *at, old_ink = old >> INK_SHIFT;
    if (old_ink > ink) {
        if (cover << COVER_SHIFT >= HALF_COVERED && ink > (old & BENEATH))
            *at = (uint16_t)((old & ~BENEATH) | ink);
    } else if (cover >= FULL_COVER) {
        *at = (uint16_t)SOLID_DAB(ink);
    } else {
        int32_t fresh = ink << INK_SHIFT | cover << COVER_SHIFT;
        if (fresh > old)
            *at = (uint16_t)(fresh |
                             (old_ink != ink && old & HALF_COVERED ? old_ink : old & BENEATH));
    }
}

SNAV_PRIVATE void paint_pixel(const canvas *strip, int32_t x, int32_t y, int32_t ink,
                              int32_t cover);

/* Unlike the rest, this hides what was there, whatever its ink. */
SNAV_FRAMED void fill_box(const canvas *strip, box area, int32_t ink);

/* A line with round ends, of up to 1,400 pixels; or a disc, if its ends are the same. */
SNAV_PRIVATE void paint_line(const canvas *strip, spot a, spot b, int32_t radius, int32_t ink);

/* Its outline has the given radius, which rounds the corners. */
SNAV_PRIVATE void paint_triangle(const canvas *strip, const spot corner[3], int32_t radius,
                                 int32_t ink);

SNAV_PRIVATE void fill_rounded_box(const canvas *strip, box area, int32_t radius, int32_t ink);

#endif
