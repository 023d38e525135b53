/* Measuring, shortening and painting a line of UTF-8. */
#ifndef NAVIGATOR_TEXT_H
#define NAVIGATOR_TEXT_H

#include "canvas.h"
#include "characters.h"
#include "glyphs.h"

/* An image has glyphs for the first three. */
enum face { FACE_SMALL, FACE_MEDIUM, FACE_LARGE, FACE_BIG, FACE_HUGE };

static const struct face_metrics {
    uint8_t scale;
    uint8_t radius;
    uint8_t gap;     /* this and the rest in pixels */
    uint8_t capital; /* its height */
    uint8_t descent;
} faces[] = {
    {4, 8, 1, 7, 2}, {6, 13, 1, 11, 3}, {9, 17, 2, 16, 4}, {12, 24, 2, 21, 5}, {17, 36, 3, 30, 7},
};

typedef struct typeface {
    glyph_store *glyphs; /* NULL for the built-in font alone */
    uint32_t face;
} typeface;

SNAV_FRAMED int32_t text_width(typeface type, const char *text);

/* Writes a text to `out` as paint_text takes it, and returns its width, or -1 if it is empty or
 * needs more than `out_bytes`. One that is wider than `room` loses its middle, since names differ
 * at their starts in some languages and at their ends in others. */
SNAV_FRAMED int32_t lay_out(typeface type, const char *text, int32_t room, char *out,
                            int32_t out_bytes);

/* `text` is from lay_out. `origin` is the pixel just below the start of the baseline. */
SNAV_PRIVATE void paint_text(const canvas *strip, typeface type, const char *text, spot origin,
                             int32_t ink);

#endif
