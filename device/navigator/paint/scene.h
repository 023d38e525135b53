/* All of a frame but its roads. It is composed once, and each strip paints what falls on it. */
#ifndef NAVIGATOR_SCENE_H
#define NAVIGATOR_SCENE_H

#include "pen.h"
#include "text.h"

#define SCENE_ITEMS 64
#define SCENE_TEXT_BYTES 768

/* Places are in pixels for boxes and text, and otherwise in sixteenths. */
typedef struct item {
    const void *content;
    int16_t x;
    int16_t y;
    int16_t far_x; /* or a dart's bearing, or a drawing's scale */
    int16_t far_y; /* or a dart's size, or a drawing's number of moves */
    int16_t top;
    int16_t bottom;
    uint16_t radius; /* or the face */
    uint8_t kind;
    uint8_t ink;
} item;

typedef struct scene {
    glyph_store glyphs;
    int32_t count;
    int32_t text_bytes;
    item items[SCENE_ITEMS];
    char text[SCENE_TEXT_BYTES];
} scene;

SNAV_PRIVATE void add_box(scene *all, box area, int32_t corner_radius, int32_t ink);
SNAV_PRIVATE void add_line(scene *all, spot a, spot b, int32_t radius, int32_t ink);
SNAV_PRIVATE void add_disc(scene *all, spot centre, int32_t radius, int32_t ink);

/* An arrowhead with a notched tail, whose tip is `size` from its centre. */
SNAV_PRIVATE void add_dart(scene *all, spot centre, int32_t bearing, int32_t size, int32_t radius,
                           int32_t ink);

SNAV_PRIVATE void add_drawing(scene *all, const pen *tool, const uint16_t *moves, int32_t count);

/* Hills across an area: `count` levels from left to right, each in 255ths of its height. */
SNAV_PRIVATE void add_skyline(scene *all, box area, const uint8_t *levels, int32_t count);

/* The screens' own words, and what comes from a map. */
SNAV_PRIVATE typeface for_words(uint32_t face);

SNAV_PRIVATE typeface for_names(scene *all, uint32_t face);

enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };

/* Places a text within an area: its capitals midway between top and bottom, and shortened to fit
 * between left and right. Returns its width. */
SNAV_PRIVATE int32_t add_text(scene *all, typeface type, const char *text, box area,
                              int32_t alignment, int32_t ink);

/* The same, in the next smaller face if the text is too wide for this one. */
SNAV_PRIVATE int32_t add_fitted_text(scene *all, typeface type, const char *text, box area,
                                     int32_t alignment, int32_t ink);

SNAV_PRIVATE void paint_scene(const canvas *strip, scene *all);

#endif
