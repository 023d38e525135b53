/* Drawings made of lines and quarter circles, at any size: letters, arrows and icons. */
#ifndef NAVIGATOR_PEN_H
#define NAVIGATOR_PEN_H

#include "canvas.h"

/* A drawing is a list of moves, which ends with 0 or with its array. x runs right from 0 to 63, and
 * y up from -16 to 47. */
enum { PEN_END, PEN_JUMP, PEN_LINE, PEN_LEVEL_ARC, PEN_UPRIGHT_ARC, PEN_HEAD };
#define PEN_MOVE(kind, x, y) ((kind) << 12 | (x) << 6 | ((y) + 16))
#define AT(x, y) PEN_MOVE(PEN_JUMP, x, y)
#define TO(x, y) PEN_MOVE(PEN_LINE, x, y)
#define DOT(x, y) AT(x, y), TO(x, y)
/* A quarter of an ellipse that sets out horizontally, and one that sets out vertically. */
#define H(x, y) PEN_MOVE(PEN_LEVEL_ARC, x, y)
#define V(x, y) PEN_MOVE(PEN_UPRIGHT_ARC, x, y)
/* An arrow's head, from where the pen is to its tip. */
#define TIP(x, y) PEN_MOVE(PEN_HEAD, x, y)

typedef struct pen {
    spot origin;
    int32_t scale; /* sixteenths of a pixel for a unit */
    int32_t radius;
    int32_t ink;
    int32_t width; /* in units; upright strokes at this x are made sharp too */
    bool is_mirrored;
} pen;

static int32_t whole_pixels(int32_t length) {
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

static void paint_drawing(const canvas *strip, const pen *tool, const uint16_t *moves,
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

#endif
