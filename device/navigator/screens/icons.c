#include "icons.h"

#include "symbols.h"

/* clang-format off */
static const uint16_t icons[ICON_COUNT][11] = {
    [ICON_SKIP] = {AT(8, 8), TO(30, 24), TO(8, 40), TO(8, 8), AT(40, 8), TO(40, 40)},
    [ICON_OPEN] = {AT(5, 22), TO(18, 8), TO(43, 40)},
    [ICON_BLOCKED] = {RING(24, 24, 21), AT(13, 24), TO(35, 24)},
    [ICON_END_TRIP] = {AT(8, 8), TO(40, 40), AT(8, 40), TO(40, 8)},
    [ICON_HOME] = {AT(2, 24), TO(24, 44), TO(46, 24), AT(9, 28), TO(9, 4), TO(39, 4), TO(39, 28)},
    [ICON_FIND] = {RING(19, 29, 15), AT(31, 17), TO(44, 4)},
    [ICON_NEARBY] = {AT(24, 2), TO(11, 22), TO(9, 30), V(24, 45), H(39, 30), TO(37, 22), TO(24, 2),
                     AT(24, 29), TO(24, 30)},
    [ICON_POINT] = {AT(24, 3), TO(24, 16), AT(24, 32), TO(24, 45), AT(3, 24), TO(16, 24),
                    AT(32, 24), TO(45, 24)},
    [ICON_COURSES] = {AT(4, 5), TO(32, 5), H(42, 14), V(32, 24), TO(16, 24), H(6, 33), V(16, 43),
                      TO(44, 43)},
    [ICON_MAPS] = {AT(24, 7), TO(4, 2), TO(4, 39), TO(24, 44), TO(44, 39), TO(44, 2), TO(24, 7),
                   TO(24, 44)},
    [ICON_SAVED] = {AT(24, 46), TO(30, 30), TO(46, 29), TO(34, 19), TO(38, 3), TO(24, 12),
                    TO(10, 3), TO(14, 19), TO(2, 29), TO(18, 30), TO(24, 46)},
    [ICON_START] = {AT(14, 4), TO(30, 4), H(44, 18), V(30, 32), TO(4, 32), AT(15, 43), TO(4, 32),
                    TO(15, 21)},
    [ICON_FIGURES] = {AT(9, 4), TO(9, 20), AT(24, 4), TO(24, 43), AT(39, 4), TO(39, 30)},
    [ICON_END_RIDE] = {AT(8, 8), TO(40, 8), TO(40, 40), TO(8, 40), TO(8, 8)},
    [ICON_SETTINGS] = {AT(3, 35), TO(45, 35), AT(3, 13), TO(45, 13), AT(16, 27), TO(16, 43),
                       AT(32, 5), TO(32, 21)},
    [ICON_RECENT] = {RING(24, 24, 21), AT(24, 36), TO(24, 23), TO(33, 18)},
};
/* clang-format on */

SNAV_FRAMED void add_icon(page *out, list_rows *rows, int32_t icon) {
    const layout *sizes = out->sizes;
    box *area = &rows->area;
    if (sizes->size == SIZE_TINY)
        return;
    const int32_t size = sizes->size == SIZE_FULL ? 21 : 15;
    const pen tool = symbol_pen((spot){area->left, (area->top + area->bottom - size) >> 1}, size,
                                sizes->size == SIZE_FULL ? PIXEL : HALF_PIXEL + 2,
                                rows->is_chosen ? INK_ON_SELECTION : INK_ACCENT, false);
    add_drawing(&out->scene, &tool, icons[icon], COUNT_OF(icons[icon]));
    area->left += size + sizes->margin + 3;
}
