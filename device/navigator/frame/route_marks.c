#include "route_marks.h"

/* More than the longest screen has room for, on a piece that runs far beyond it. */
#define MOST_TRIES 64

/* A mark keeps further from one that points the other way, or it would fall between two of those.
 */
static bool is_clear_of_marks(const route_marks *marks, int32_t x, int32_t y, int32_t bearing,
                              int32_t pitch) {
    for (int32_t i = 0; i < marks->count; i++) {
        const bool is_opposed =
            cosine(bearing - marks->placed[i].bearing) < -(1 << UNIT_SHIFT >> 1);
        if (hypotenuse(magnitude(marks->placed[i].x - x), magnitude(marks->placed[i].y - y)) <
            (is_opposed ? pitch : pitch >> 1))
            return false;
    }
    return true;
}

SNAV_FRAMED void add_route_marks(route_marks *marks, map_sheet *sheet, page *out, spot a, spot b,
                                 uint32_t from_dm, uint32_t to_dm) {
    const box *map = &sheet->area;
    const int32_t pitch = 20 + 8 * out->sizes->size + (most(out->width, out->height) >> 5);
    const uint32_t step_dm = (uint32_t)(pitch * sheet->eye.pixel_dm);
    const int32_t radius = sheet->lines.radius[STYLE_ROUTE];
    /* With one bit the line is too thin to hold them, so they break it, as pins would. */
    const int32_t size = out->is_one_bit ? radius + 4 * PIXEL : most(radius - 4, 3 * PIXEL);
    uint32_t at_dm = step_dm * (quotient(from_dm, step_dm) + 1);
    for (int32_t left = MOST_TRIES;
         left && at_dm <= to_dm && marks->count < MOST_ROUTE_MARKS >> out->is_one_bit;
         left--, at_dm += step_dm) {
        const spot place = {interpolate(a.x, b.x, at_dm - from_dm, to_dm - from_dm),
                            interpolate(a.y, b.y, at_dm - from_dm, to_dm - from_dm)};
        const int32_t x = place.x >> PIXEL_SHIFT, y = place.y >> PIXEL_SHIFT;
        if (x < map->left || x >= map->right || y < map->top || y >= map->bottom)
            continue;
        const int32_t bearing = bearing_of(b.x - a.x, b.y - a.y);
        if (!is_clear_of_marks(marks, x, y, bearing, pitch))
            continue;
        marks->placed[marks->count].x = (int16_t)x;
        marks->placed[marks->count].y = (int16_t)y;
        marks->placed[marks->count++].bearing = (int16_t)bearing;
        if (out->is_one_bit)
            add_dart(&out->scene, place, bearing, size, 2 * PIXEL, INK_PIN_EDGE);
        add_dart(&out->scene, place, bearing, size, 4, out->is_one_bit ? INK_PIN : INK_ROUTE_MARK);
    }
}
