#include "canvas.h"

SNAV_PRIVATE void paint_pixel(const canvas *strip, int32_t x, int32_t y, int32_t ink,
                              int32_t cover) {
    if (x >= 0 && x < strip->width && y >= strip->top && y < strip->bottom)
        dab(row_of(strip, y) + x, ink, cover);
}

SNAV_FRAMED void fill_box(const canvas *strip, box area, int32_t ink) {
    const uint16_t solid = (uint16_t)SOLID_DAB(ink);
    const int32_t left = most(area.left, 0), right = least(area.right, strip->width);
    for (int32_t y = most(area.top, strip->top); y < least(area.bottom, strip->bottom); y++) {
        uint16_t *at = row_of(strip, y) + left;
        int32_t count = right - left;
        for (; count >= 8; count -= 8, at += 8)
            at[0] = at[1] = at[2] = at[3] = at[4] = at[5] = at[6] = at[7] = solid;
        for (; count > 0; count--)
            *at++ = solid;
    }
}

/* Exactly one pixel wide, which a smooth line cut down to one bit is not. `a` is the upper end. */
static void paint_hairline(const canvas *strip, spot a, spot b, int32_t ink) {
    int32_t x = a.x >> PIXEL_SHIFT, y = a.y >> PIXEL_SHIFT;
    const int32_t across = magnitude((b.x >> PIXEL_SHIFT) - x), down = (b.y >> PIXEL_SHIFT) - y;
    int32_t error = across - down;
    for (int32_t left = most(across, down); left >= 0 && y < strip->bottom; left--) {
        paint_pixel(strip, x, y, ink, FULL_COVER);
        int32_t twice = 2 * error;
        if (twice > -down) {
            error -= down;
            x += a.x < b.x ? 1 : -1;
        }
        if (twice < across) {
            error += across;
            y++;
        }
    }
}

/* A line as its pixels see it. Distances are across it and along it, times 2^UNIT_SHIFT. */
typedef struct stroke {
    int32_t reach; /* how far from the middle a pixel gets any ink */
    int32_t half_length;
    int32_t across_step;
    int32_t along_step;
    int32_t step; /* to the next pixel of a row: 1 or -1 */
    int32_t ink;
} stroke;

OUTLINE void paint_run(const stroke *line, uint16_t *at, const uint16_t *end, spot place) {
    int32_t across = place.x, along = place.y;
    do {
        int32_t distance = magnitude(across);
        int32_t beyond = magnitude(along) - line->half_length;
        if (across >= line->reach)
            return;
        if (beyond > 0)
            distance = hypotenuse(distance >> 8, beyond >> 8) << 8;
        int32_t cover = (line->reach - distance) >> UNIT_SHIFT;
        if (cover > 0)
            dab(at, line->ink, cover);
        if (at == end)
            return;
        at += line->step;
        across += line->across_step;
        along += line->along_step;
    } while (true);
}

SNAV_PRIVATE void paint_line(const canvas *strip, spot a, spot b, int32_t radius, int32_t ink) {
    if (a.y > b.y) {
        spot upper = b;
        b = a;
        a = upper;
    }
    int32_t y = most((a.y - radius) >> PIXEL_SHIFT, strip->top);
    const int32_t last_y = least((b.y + radius - 1) >> PIXEL_SHIFT, strip->bottom - 1);
    const int32_t left = most((least(a.x, b.x) - radius) >> PIXEL_SHIFT, 0);
    const int32_t right = least((most(a.x, b.x) + radius - 1) >> PIXEL_SHIFT, strip->width - 1);
    if (y > last_y || left > right)
        return;
    if (strip->is_one_bit && radius <= HALF_PIXEL) {
        paint_hairline(strip, a, b, ink);
        return;
    }
    /* Mirrored if need be, the line runs down to the right, so no row starts before the last. */
    const int32_t step = a.x <= b.x ? 1 : -1, width = magnitude(b.x - a.x), height = b.y - a.y;
    const spot unit = direction_of(width, height);
    const stroke line = {(radius + HALF_PIXEL) << UNIT_SHIFT,
                         (width * unit.x + height * unit.y) >> 1,
                         unit.y * PIXEL,
                         unit.x * PIXEL,
                         step,
                         ink};
    int32_t x = step > 0 ? left : right;
    const int32_t last_x = left + right - x;
    const spot first = {(x * PIXEL + HALF_PIXEL - a.x) * step, y * PIXEL + HALF_PIXEL - a.y};
    spot place = {first.x * unit.y - first.y * unit.x,
                  first.x * unit.x + first.y * unit.y - line.half_length};
    for (uint16_t *row = row_of(strip, y); y <= last_y; y++, row += strip->width) {
        for (; place.x <= -line.reach; x += step) {
            if (x == last_x)
                return;
            place.x += line.across_step;
            place.y += line.along_step;
        }
        paint_run(&line, row + x, row + last_x, place);
        place.x -= line.along_step;
        place.y += line.across_step;
    }
}

static void paint_disc(const canvas *strip, spot centre, int32_t radius, int32_t ink) {
    paint_line(strip, centre, centre, radius, ink);
}

static int32_t side_of(spot a, spot b, spot point) {
    return (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
}

SNAV_PRIVATE void paint_triangle(const canvas *strip, const spot corner[3], int32_t radius,
                                 int32_t ink) {
    const spot a = corner[0], b = corner[1], c = corner[2];
    const int32_t left = most(least(a.x, least(b.x, c.x)) >> PIXEL_SHIFT, 0);
    const int32_t right = least(most(a.x, most(b.x, c.x)) >> PIXEL_SHIFT, strip->width - 1);
    const int32_t bottom = least(most(a.y, most(b.y, c.y)) >> PIXEL_SHIFT, strip->bottom - 1);
    for (int32_t y = most(least(a.y, least(b.y, c.y)) >> PIXEL_SHIFT, strip->top); y <= bottom;
         y++) {
        const spot first = {left * PIXEL + HALF_PIXEL, y * PIXEL + HALF_PIXEL};
        int32_t ab = side_of(a, b, first), bc = side_of(b, c, first), ca = side_of(c, a, first);
        for (int32_t x = left; x <= right; x++) {
            if (((ab ^ bc) | (ab ^ ca)) >= 0)
                dab(row_of(strip, y) + x, ink, FULL_COVER);
            ab -= (b.y - a.y) * PIXEL;
            bc -= (c.y - b.y) * PIXEL;
            ca -= (a.y - c.y) * PIXEL;
        }
    }
    paint_line(strip, a, b, radius, ink);
    paint_line(strip, b, c, radius, ink);
    paint_line(strip, c, a, radius, ink);
}

SNAV_PRIVATE void fill_rounded_box(const canvas *strip, box area, int32_t radius, int32_t ink) {
    const box inner = {area.left + radius, area.top + radius, area.right - radius,
                       area.bottom - radius};
    for (int32_t corner = 0; corner < 4; corner++)
        paint_disc(
            strip,
            spot_at(corner & 1 ? inner.right : inner.left, corner & 2 ? inner.bottom : inner.top),
            radius * PIXEL, ink);
    fill_box(strip, (box){inner.left, area.top, inner.right, area.bottom}, ink);
    fill_box(strip, (box){area.left, inner.top, inner.left, inner.bottom}, ink);
    fill_box(strip, (box){inner.right, inner.top, area.right, inner.bottom}, ink);
}
