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

static void paint_pixel(const canvas *strip, int32_t x, int32_t y, int32_t ink, int32_t cover) {
    if (x >= 0 && x < strip->width && y >= strip->top && y < strip->bottom)
        dab(row_of(strip, y) + x, ink, cover);
}

/* Unlike the rest, this hides what was there, whatever its ink. */
OUTLINE void fill_box(const canvas *strip, box area, int32_t ink) {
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

/* A line with round ends, of up to 1,400 pixels; or a disc, if its ends are the same. */
static void paint_line(const canvas *strip, spot a, spot b, int32_t radius, int32_t ink) {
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

/* Its outline has the given radius, which rounds the corners. */
static void paint_triangle(const canvas *strip, const spot corner[3], int32_t radius, int32_t ink) {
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

static void fill_rounded_box(const canvas *strip, box area, int32_t radius, int32_t ink) {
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

#endif
