/* The arrows of manoeuvres and the icons of the menu, each in a square of 48 units. */
#ifndef NAVIGATOR_SYMBOLS_H
#define NAVIGATOR_SYMBOLS_H

#include "../model/keys.h"

#define SYMBOL_UNITS 48
#define RING(x, y, r)                                                                              \
    AT(x, (y) - (r)), H((x) + (r), y), V(x, (y) + (r)), H((x) - (r), y), V(x, (y) - (r))

enum { AHEAD, SLIGHT, TURN, SHARP, BACK, FORK, RAMP, MERGE, CIRCLE, FLAG, BOAT, ARROWS };
#define MIRRORED 0x80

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

static const uint16_t icons[ENTRY_COUNT][10] = {
    [ENTRY_END_TRIP] = {AT(8, 8), TO(40, 40), AT(8, 40), TO(40, 8)},
    [ENTRY_FIND] = {RING(19, 29, 15), AT(31, 17), TO(44, 4)},
    [ENTRY_NEARBY] = {AT(24, 2), TO(11, 22), TO(9, 30), V(24, 45), H(39, 30), TO(37, 22), TO(24, 2),
                      AT(24, 29), TO(24, 30)},
    [ENTRY_POINT] = {AT(24, 3), TO(24, 16), AT(24, 32), TO(24, 45), AT(3, 24), TO(16, 24),
                     AT(32, 24), TO(45, 24)},
    [ENTRY_COURSES] = {AT(4, 5), TO(32, 5), H(42, 14), V(32, 24), TO(16, 24), H(6, 33), V(16, 43),
                       TO(44, 43)},
    [ENTRY_MAPS] = {AT(24, 7), TO(4, 2), TO(4, 39), TO(24, 44), TO(44, 39), TO(44, 2), TO(24, 7),
                    TO(24, 44)},
    [ENTRY_NIGHT] = {AT(22, 44), H(4, 24), V(24, 4), H(44, 22), TO(34, 20), H(19, 35), TO(22, 44)},
    [ENTRY_NORTH_UP] = {AT(24, 45), TO(8, 4), TO(24, 14), TO(40, 4), TO(24, 45)},
    [ENTRY_MILES] = {AT(3, 34), TO(3, 14), TO(45, 14), TO(45, 34), AT(17, 14), TO(17, 26),
                     AT(31, 14), TO(31, 26)},
};
/* clang-format on */

/* A pen for a symbol of `size` pixels, with its top left corner there. */
static pen symbol_pen(spot corner, int32_t size, int32_t radius, int32_t ink, bool is_mirrored) {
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

static void add_arrow(scene *all, uint32_t manoeuvre, const char *exit, spot corner, int32_t size) {
    const uint32_t kind = manoeuvre <= SNAV_LEAVE_FERRY ? arrow_of[manoeuvre] : AHEAD;
    const struct arrow *shape = arrows + (kind & ~(uint32_t)MIRRORED);
    const int32_t width = (size * (kind == CIRCLE || kind == BOAT ? 3 : 5) + 16) >> 5;
    pen tool = symbol_pen(corner, size, width * HALF_PIXEL, INK_ON_BANNER, kind & MIRRORED);
    add_drawing(all, &tool, shape->way, COUNT_OF(shape->way));
    tool.ink = INK_FAINT_ON_BANNER;
    if (shape->other_way[0])
        add_drawing(all, &tool, shape->other_way, COUNT_OF(shape->other_way));
    if (kind == CIRCLE) {
        const uint32_t face = size >= 48 ? FACE_LARGE : size >= 30 ? FACE_MEDIUM : FACE_SMALL;
        add_text(all, for_words(face), exit,
                 (box){corner.x, corner.y, corner.x + size + 1, corner.y + (size * 27 >> 5)},
                 ALIGN_CENTRE, INK_ON_BANNER);
    }
}

#endif
