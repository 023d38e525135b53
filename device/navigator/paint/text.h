/* Measuring, shortening and painting a line of UTF-8. */
#ifndef NAVIGATOR_TEXT_H
#define NAVIGATOR_TEXT_H

#include "canvas.h"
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

/* Takes one character. A byte that belongs to none is U+FFFD. */
SNAV_PRIVATE uint32_t take_character(const char **text);

/* Writes up to 4 bytes, and returns the place after them. */
SNAV_PRIVATE char *put_character(char *text, uint32_t code);

SNAV_PRIVATE int32_t length_of(const char *text);

/* Returns the place of the terminating zero. */
SNAV_PRIVATE char *put_text(char *to, const char *text);

/* The start of the character before `at`. */
SNAV_PRIVATE int32_t character_before(const char *text, int32_t at);

/* Cuts it between characters if `room` is too small. */
SNAV_PRIVATE void copy_text(char *to, const char *from, int32_t room);

SNAV_PRIVATE int32_t text_width(typeface type, const char *text);

/* Takes out the middle of a text that is too wide, since names differ at their starts in some
 * languages and at their ends in others. `text` has room for 3 more bytes. Returns its width. */
SNAV_PRIVATE int32_t shorten(typeface type, char *text, int32_t room);

/* `origin` is the pixel just below the start of the baseline. */
SNAV_PRIVATE void paint_text(const canvas *strip, typeface type, const char *text, spot origin,
                             int32_t ink);

#endif
