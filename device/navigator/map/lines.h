/* The lines of a view. They are read once, kept as the screen has them, and painted by each strip
 * that they cross. */
#ifndef NAVIGATOR_LINES_H
#define NAVIGATOR_LINES_H

#include "../paint/canvas.h"

/* A line has a snav_road_class as its style, or one of these. */
#define STYLE_ROUTE 15
enum { STYLE_STREAM = 16, STYLE_RIVER, STYLE_SHORE, STYLE_RAILWAY, STYLE_COUNT };
/* From here on, the edges of the land's areas. They come first in a list. */
#define STYLE_EDGE STYLE_COUNT
/* No line's ink reaches further from its middle, in pixels. */
#define WIDEST_REACH 10

#define PLACE_BITS 14
#define PLACE_MASK ((1u << PLACE_BITS) - 1)
#define PLACE_BIAS (2 * WIDEST_REACH * PIXEL)

/* Two words of x and y, the upper end first and with four bits of the style above each. */
typedef struct packed_line {
    uint32_t upper;
    uint32_t lower;
} packed_line;

typedef struct line_list {
    packed_line *lines;
    int32_t room;
    int32_t count;
    uint8_t radius[STYLE_COUNT];
    uint8_t route_edge;
    uint8_t reach; /* of the widest line, at this scale */
} line_list;

/* Lines thin out with the scale, and on a small screen; the route does so least. */
SNAV_PRIVATE void choose_widths(line_list *list, int32_t pixel_dm, bool is_small, bool is_one_bit);

/* Cuts a line down to an area, by halving. Returns false if nothing is left. */
SNAV_PRIVATE bool clip_line(spot *a, spot *b, const box *area);

SNAV_PRIVATE packed_line pack_line(spot a, spot b, uint32_t style);

SNAV_PRIVATE spot unpack_spot(uint32_t word);

INLINE uint32_t style_of(const packed_line *line) {
    return line->upper >> 2 * PLACE_BITS | line->lower >> 2 * PLACE_BITS << 4;
}

/* `reach` is how far the line's ink goes from its middle. */
INLINE bool crosses_rows(const packed_line *line, int32_t top, int32_t bottom, int32_t reach) {
    return (int32_t)(line->upper & PLACE_MASK) < bottom * PIXEL + reach + PLACE_BIAS &&
           (int32_t)(line->lower & PLACE_MASK) > top * PIXEL - reach + PLACE_BIAS;
}

SNAV_PRIVATE void keep_lines_within(line_list *list, int32_t top, int32_t bottom);

/* Marks where the list's edges cross the strip. Returns the first of its other lines. */
SNAV_PRIVATE const packed_line *cross_edges(const canvas *strip, const box *area,
                                            const line_list *list);

SNAV_PRIVATE void paint_lines(const canvas *strip, const line_list *list, const packed_line *first);

#endif
