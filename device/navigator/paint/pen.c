#include "pen.h"

SNAV_PRIVATE int32_t whole_pixels(int32_t length) {
    return (length + HALF_PIXEL) & -PIXEL;
}

/* Level and outer strokes are moved onto whole pixels; with one bit, everything is. */
static spot place_move(const canvas *strip, const pen *tool, int32_t move) {
    const int32_t unit_x = move >> 6 & 63, x = unit_x * tool->scale;
    const int32_t y = whole_pixels(((move & 63) - 16) * tool->scale);
    const int32_t sharp_x = strip->is_one_bit || unit_x == tool->width ? whole_pixels(x) : x;
    return (spot){tool->origin.x + (tool->is_mirrored ? -sharp_x : sharp_x), tool->origin.y - y};
}

static spot pixel_towards(spot from, spot to) {
    return (spot){from.x + clamp(to.x - from.x, -PIXEL, PIXEL),
                  from.y + clamp(to.y - from.y, -PIXEL, PIXEL)};
}

static void paint_arc(const canvas *strip, const pen *tool, spot from, spot corner, spot to) {
    const spot first = {corner.x - from.x, corner.y - from.y};
    const spot second = {to.x - corner.x, to.y - corner.y};
    const int32_t size = most(magnitude(to.x - from.x), magnitude(to.y - from.y));
    spot last = from;
    if (size <= 2 * PIXEL && tool->radius <= HALF_PIXEL) {
        last = pixel_towards(corner, to);
        paint_line(strip, from, pixel_towards(corner, from), tool->radius, tool->ink);
        paint_line(strip, pixel_towards(corner, from), last, tool->radius, tool->ink);
    } else {
        const int32_t step = size <= 3 * PIXEL ? 45 : size <= 6 * PIXEL ? 30 : 18;
        for (int32_t angle = step; angle < 90; angle += step) {
            const int32_t out = sine(angle), in = (1 << UNIT_SHIFT) - cosine(angle);
            const spot next = {from.x + ((first.x * out + second.x * in) >> UNIT_SHIFT),
                               from.y + ((first.y * out + second.y * in) >> UNIT_SHIFT)};
            paint_line(strip, last, next, tool->radius, tool->ink);
            last = next;
        }
    }
    paint_line(strip, last, to, tool->radius, tool->ink);
}

static void paint_head(const canvas *strip, spot base, spot tip, int32_t ink) {
    const spot wing = {(base.y - tip.y) * 7 >> 3, (tip.x - base.x) * 7 >> 3};
    const spot corners[3] = {
        tip, {base.x + wing.x, base.y + wing.y}, {base.x - wing.x, base.y - wing.y}};
    paint_triangle(strip, corners, strip->is_one_bit ? HALF_PIXEL + 1 : PIXEL, ink);
}

SNAV_PRIVATE void paint_drawing(const canvas *strip, const pen *tool, const uint16_t *moves,
                                int32_t count) {
    spot from = tool->origin;
    for (int32_t i = 0; i < count && moves[i]; i++) {
        const spot to = place_move(strip, tool, moves[i]);
        const int32_t kind = moves[i] >> 12;
        if (kind == PEN_HEAD)
            paint_head(strip, from, to, tool->ink);
        else if (kind == PEN_LINE)
            paint_line(strip, from, to, tool->radius, tool->ink);
        else if (kind != PEN_JUMP &&
                 shows_rows(strip, (least(from.y, to.y) - tool->radius) >> PIXEL_SHIFT,
                            ((most(from.y, to.y) + tool->radius) >> PIXEL_SHIFT) + 1))
            paint_arc(strip, tool, from,
                      kind == PEN_LEVEL_ARC ? (spot){to.x, from.y} : (spot){from.x, to.y}, to);
        from = to;
    }
}
