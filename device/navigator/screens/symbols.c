#include "symbols.h"

#include "words.h"

#define SMALLEST_NUMBERED_RING 18
#define RING_UNITS 12
/* Any sharper, and the arrow would lie on the way in. */
#define SHARPEST_EXIT 135

/* clang-format off */
static const struct arrow {
    uint16_t way[11];
    uint16_t other_way[2];
} arrows[ARROWS] = {
    [AHEAD] = {{AT(24, 4), TO(24, 30), TIP(24, 46)}, {0}},
    [SLIGHT] = {{AT(15, 4), TO(15, 19), TO(27, 32), TIP(38, 44)}, {0}},
    [TURN] = {{AT(8, 4), TO(8, 20), V(20, 32), TO(30, 32), TIP(46, 32)}, {0}},
    [SHARP] = {{AT(8, 4), TO(8, 42), TO(31, 20), TIP(42, 9)}, {0}},
    [BACK] = {{AT(41, 4), TO(41, 30), V(28, 43), H(15, 30), TO(15, 20), TIP(15, 5)}, {0}},
    [FORK] = {{AT(21, 4), TO(21, 18), TO(32, 33), TIP(41, 45)}, {AT(21, 18), TO(5, 40)}},
    [RAMP] = {{AT(9, 4), TO(9, 12), TO(31, 30), TIP(43, 40)}, {AT(9, 12), TO(9, 43)}},
    [MERGE] = {{AT(40, 4), TO(24, 22), TO(24, 31), TIP(24, 46)}, {AT(8, 4), TO(24, 22)}},
    [CIRCLE] = {{RING(24, 28, 17), TO(24, 3)}, {0}},
    [FLAG] = {{AT(11, 4), TO(11, 43), TO(40, 33), TO(11, 23), AT(13, 37), TO(28, 33), TO(13, 29)},
              {0}},
    [BOAT] = {{AT(4, 21), TO(44, 21), TO(36, 6), TO(12, 6), TO(4, 21), AT(15, 21), TO(15, 34),
               TO(33, 34), TO(33, 21), AT(24, 34), TO(24, 43)}, {0}},
};

static const uint8_t arrow_of[SNAV_LEAVE_FERRY + 1] = {
    [SNAV_ARRIVE] = FLAG,         [SNAV_VIA] = FLAG,
    [SNAV_SLIGHT_RIGHT] = SLIGHT, [SNAV_SLIGHT_LEFT] = SLIGHT | MIRRORED,
    [SNAV_RIGHT] = TURN,          [SNAV_LEFT] = TURN | MIRRORED,
    [SNAV_SHARP_RIGHT] = SHARP,   [SNAV_SHARP_LEFT] = SHARP | MIRRORED,
    [SNAV_KEEP_RIGHT] = FORK,     [SNAV_KEEP_LEFT] = FORK | MIRRORED,
    [SNAV_RAMP_RIGHT] = RAMP,     [SNAV_RAMP_LEFT] = RAMP | MIRRORED,
    [SNAV_U_TURN] = BACK,         [SNAV_MERGE] = MERGE,
    [SNAV_ROUNDABOUT] = CIRCLE,   [SNAV_BOARD_FERRY] = BOAT,
};
/* clang-format on */

SNAV_PRIVATE pen symbol_pen(spot corner, int32_t size, int32_t radius, int32_t ink,
                            bool is_mirrored) {
    const int32_t scale = (int32_t)quotient((uint32_t)size * PIXEL, SYMBOL_UNITS);
    const int32_t sharp = radius & HALF_PIXEL; /* an odd width has its middle in a pixel's */
    return (pen){
        {(corner.x + (is_mirrored ? size : 0)) * PIXEL + sharp, (corner.y + size) * PIXEL - sharp},
        scale,
        radius,
        ink,
        0,
        is_mirrored};
}

SNAV_PRIVATE uint32_t arrow_kind(uint32_t manoeuvre) {
    return manoeuvre <= SNAV_LEAVE_FERRY ? arrow_of[manoeuvre] : AHEAD;
}

static void add_exit_count(scene *all, uint32_t exit, uint32_t face, spot centre) {
    const int32_t x = centre.x >> PIXEL_SHIFT, y = centre.y >> PIXEL_SHIFT;
    char figure[FIGURE_BYTES];
    put_number(figure, exit);
    if (exit)
        add_fitted_text(all, for_words(face), figure, (box){x - 12, y - 12, x + 13, y + 13},
                        ALIGN_CENTRE, INK_ON_BANNER);
}

/* A ring with the way in below, and an arrow out of it. The ring moves aside to make room for that.
 */
static void add_roundabout(scene *all, arrow_sign sign, spot corner, int32_t size) {
    static const uint16_t ring[] = {RING(24, 24, RING_UNITS)};
    const int32_t turn = clamp(sign.turn, -SHARPEST_EXIT, SHARPEST_EXIT),
                  width = (size * 3 + 16) >> 5;
    const spot out = facing(turn);
    pen tool = symbol_pen(corner, size, width * HALF_PIXEL, INK_ON_BANNER, false);
    const int32_t unit = tool.scale;
    const spot shift = beside((spot){0, 0}, out, -6 * unit, 0);
    tool.origin.x += whole_pixels(shift.x);
    tool.origin.y += whole_pixels(shift.y - unit);
    const spot centre = {tool.origin.x + 24 * unit, tool.origin.y - 24 * unit};
    add_drawing(all, &tool, ring, COUNT_OF(ring));
    add_line(all, (spot){centre.x, centre.y + RING_UNITS * unit},
             (spot){centre.x, (corner.y + size - 1) * PIXEL - tool.radius}, tool.radius,
             INK_ON_BANNER);
    add_line(all, beside(centre, out, RING_UNITS * unit, 0), beside(centre, out, 22 * unit, 0),
             tool.radius, INK_ON_BANNER);
    add_dart(all, beside(centre, out, 23 * unit, 0), turn, 7 * unit, size < 30 ? HALF_PIXEL : PIXEL,
             INK_ON_BANNER);
    add_exit_count(all, size >= 30 ? sign.exit : 0, size >= 48 ? FACE_MEDIUM : FACE_SMALL, centre);
}

SNAV_PRIVATE void add_arrow(scene *all, arrow_sign sign, spot corner, int32_t size) {
    const uint32_t kind = arrow_kind(sign.manoeuvre);
    if (kind == CIRCLE && sign.has_turn) {
        add_roundabout(all, sign, corner, size);
        return;
    }
    const struct arrow *shape = arrows + (kind & ~(uint32_t)MIRRORED);
    const int32_t width = (size * (kind == CIRCLE || kind == BOAT ? 3 : 5) + 16) >> 5;
    const bool is_mirrored = kind & MIRRORED || (kind == BACK && sign.keeps_left);
    pen tool = symbol_pen(corner, size, width * HALF_PIXEL, INK_ON_BANNER, is_mirrored);
    add_drawing(all, &tool, shape->way, COUNT_OF(shape->way));
    tool.ink = INK_FAINT_ON_BANNER;
    if (shape->other_way[0])
        add_drawing(all, &tool, shape->other_way, COUNT_OF(shape->other_way));
    if (kind == CIRCLE && size >= SMALLEST_NUMBERED_RING)
        add_exit_count(all, sign.exit,
                       size >= 48   ? FACE_LARGE
                       : size >= 30 ? FACE_MEDIUM
                                    : FACE_SMALL,
                       (spot){corner.x * PIXEL + size * HALF_PIXEL,
                              corner.y * PIXEL + (size * 27 >> 2) - HALF_PIXEL});
}
