#include "lines.h"

#include "../paint/ground.h"

static const struct {
    uint8_t ink;
    uint8_t radius; /* at 2 m a pixel, on a large screen */
    uint8_t one_bit_pixels;
} styles[STYLE_COUNT] = {
    {INK_MOTORWAY, 56, 3}, {INK_MOTORWAY, 52, 3}, {INK_PRIMARY, 48, 3}, {INK_SECONDARY, 44, 3},
    {INK_TERTIARY, 36, 2}, {INK_STREET, 28, 2},   {INK_SERVICE, 16, 1}, {INK_SERVICE, 22, 1},
    {INK_PATH, 13, 1},     {INK_CYCLEWAY, 18, 2}, {INK_PATH, 10, 1},    {INK_PATH, 9, 1},
    {INK_PATH, 12, 1},     {INK_FERRY, 16, 1},    {INK_FERRY, 16, 1},   {INK_ROUTE, 68, 7},
    {INK_STREAM, 8, 1},    {INK_STREAM, 22, 1},   {INK_STREAM, 14, 1},  {INK_RAILWAY, 8, 1},
};

SNAV_PRIVATE void choose_widths(line_list *list, int32_t pixel_dm, bool is_small, bool is_one_bit) {
    int32_t share = pixel_dm <= 14 ? 20 : pixel_dm <= 28 ? 16 : pixel_dm <= 56 ? 11 : 7;
    if (pixel_dm > 112)
        share = 5;
    if (is_small)
        share = share * (is_one_bit ? 7 : 11) >> 4;
    for (int32_t style = 0; style < STYLE_COUNT; style++) {
        const int32_t own =
            style == STYLE_ROUTE ? most(share, is_small && !is_one_bit ? 9 : 10) : share;
        const int32_t radius = is_one_bit ? (styles[style].one_bit_pixels * own + 8) >> 4 << 3
                                          : styles[style].radius * own >> 4;
        list->radius[style] = (uint8_t)most(radius, HALF_PIXEL);
    }
    list->route_edge = (uint8_t)(list->radius[STYLE_ROUTE] + (is_one_bit ? 28
                                                              : is_small ? 16
                                                                         : 22));
    /* The route is the widest line. Its edge is soft, and clip_line may stop a pixel short. */
    list->reach = (uint8_t)most(list->route_edge + 3 * HALF_PIXEL, 4 * PIXEL);
}

/* How far a spot lies beyond side 0 to 3 of an area that is given in sixteenths. */
static int32_t beyond_side(spot point, const box *area, int32_t side) {
    return side == 0   ? area->left - point.x
           : side == 1 ? area->top - point.y
           : side == 2 ? point.x - area->right
                       : point.y - area->bottom;
}

SNAV_PRIVATE bool clip_line(spot *a, spot *b, const box *area) {
    const spot low = {least(a->x, b->x), least(a->y, b->y)};
    const spot high = {most(a->x, b->x), most(a->y, b->y)};
    if (high.x < area->left || low.x > area->right || high.y < area->top || low.y > area->bottom)
        return false;
    if (low.x >= area->left && high.x <= area->right && low.y >= area->top &&
        high.y <= area->bottom)
        return true;
    for (int32_t side = 0; side < 4; side++) {
        const bool a_is_out = beyond_side(*a, area, side) > 0;
        if (a_is_out == (beyond_side(*b, area, side) > 0)) {
            if (a_is_out)
                return false;
            continue;
        }
        spot out = a_is_out ? *a : *b, in = a_is_out ? *b : *a;
        while (beyond_side(in, area, side) < -PIXEL) {
            const spot middle = {(in.x + out.x) >> 1, (in.y + out.y) >> 1};
            *(beyond_side(middle, area, side) > 0 ? &out : &in) = middle;
        }
        *(a_is_out ? a : b) = in;
    }
    return true;
}

static uint32_t pack_spot(spot point) {
    return (uint32_t)(point.x + PLACE_BIAS) << PLACE_BITS | (uint32_t)(point.y + PLACE_BIAS);
}

SNAV_PRIVATE spot unpack_spot(uint32_t word) {
    return (spot){(int32_t)(word >> PLACE_BITS & PLACE_MASK) - PLACE_BIAS,
                  (int32_t)(word & PLACE_MASK) - PLACE_BIAS};
}

SNAV_PRIVATE packed_line pack_line(spot a, spot b, uint32_t style) {
    return (packed_line){style << 2 * PLACE_BITS | pack_spot(a.y <= b.y ? a : b),
                         style >> 4 << 2 * PLACE_BITS | pack_spot(a.y <= b.y ? b : a)};
}

SNAV_PRIVATE void keep_lines_within(line_list *list, int32_t top, int32_t bottom) {
    int32_t kept = 0;
    for (int32_t i = 0; i < list->count; i++)
        if (crosses_rows(list->lines + i, top, bottom, list->reach))
            list->lines[kept++] = list->lines[i];
    list->count = kept;
}

OUTLINE void paint_packed_line(const canvas *strip, const line_list *list,
                               const packed_line *line) {
    const uint32_t style = style_of(line);
    const spot a = unpack_spot(line->upper), b = unpack_spot(line->lower);
    if (style >= STYLE_STREAM && (style == STYLE_RAILWAY || strip->is_one_bit))
        paint_pattern(strip, a, b, style == STYLE_RAILWAY);
    else
        paint_line(strip, a, b, list->radius[style], styles[style].ink);
    if (style == STYLE_ROUTE)
        paint_line(strip, a, b, list->route_edge, INK_ROUTE_EDGE);
}

SNAV_PRIVATE const packed_line *cross_edges(const canvas *strip, const box *area,
                                            const line_list *list) {
    const uint32_t top = (uint32_t)(strip->top * PIXEL + PLACE_BIAS);
    const uint32_t bottom = (uint32_t)(strip->bottom * PIXEL + PLACE_BIAS);
    const packed_line *line = list->lines, *end = line + list->count;
    for (; line < end && style_of(line) >= STYLE_EDGE; line++)
        if ((line->upper & PLACE_MASK) < bottom && (line->lower & PLACE_MASK) > top)
            cross_rows(strip, area, unpack_spot(line->upper), unpack_spot(line->lower),
                       style_of(line) - STYLE_EDGE);
    return line;
}

SNAV_PRIVATE void paint_lines(const canvas *strip, const line_list *list,
                              const packed_line *first) {
    const int32_t top = strip->top, bottom = strip->bottom, reach = list->reach;
    const packed_line *end = list->lines + list->count;
    for (const packed_line *line = first; line < end; line++)
        if (crosses_rows(line, top, bottom, reach))
            paint_packed_line(strip, list, line);
}
