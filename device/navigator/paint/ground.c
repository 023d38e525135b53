#include "ground.h"

#define SLOPE_SHIFT 14
#define SLEEPER_MASK 7
#define WIDEST_ROAD 10 /* in pixels */

/* A crossing lies where a solid dab has no use for the ink beneath. */
#define BARE_DAB SOLID_DAB(INK_LAND)

/* The first row or column whose middle is not before a place. */
INLINE int32_t first_middle(int32_t place) {
    return (place + HALF_PIXEL - 1) >> PIXEL_SHIFT;
}

SNAV_FRAMED void cross_rows(const canvas *strip, const box *area, spot a, spot b, uint32_t kind) {
    int32_t y = most(first_middle(a.y), strip->top);
    const int32_t bottom = least(first_middle(b.y), strip->bottom);
    if (y >= bottom)
        return;
    int32_t slope =
        (int32_t)quotient((uint32_t)magnitude(b.x - a.x) << SLOPE_SHIFT, (uint32_t)(b.y - a.y));
    if (b.x < a.x)
        slope = -slope;
    for (uint16_t *row = row_of(strip, y); y < bottom; y++, row += strip->width) {
        const int32_t x =
            first_middle(a.x + ((y * PIXEL + HALF_PIXEL - a.y) * slope >> SLOPE_SHIFT));
        if (x < area->right)
            row[most(x, area->left)] ^= (uint16_t)(1u << kind);
    }
}

SNAV_FRAMED void fill_between_crossings(const canvas *strip, const box *area) {
    static const uint8_t top_ink[1 << AREA_KINDS] = {
        INK_LAND,  INK_BUILT_UP, INK_PARK,  INK_PARK,  INK_WOOD,  INK_WOOD,  INK_WOOD,  INK_WOOD,
        INK_WATER, INK_WATER,    INK_WATER, INK_WATER, INK_WATER, INK_WATER, INK_WATER, INK_WATER};
    for (int32_t y = strip->top; y < strip->bottom; y++) {
        uint16_t *at = row_of(strip, y) + area->left, *end = at + area->right - area->left;
        /* The dab after the row ends its last run, which then needs no second test. */
        const uint16_t after = *end;
        *end = 0;
        for (uint32_t kinds = 0; at < end;) {
            kinds ^= *at & ((1u << AREA_KINDS) - 1);
            const uint16_t solid = (uint16_t)SOLID_DAB(top_ink[kinds]);
            for (;; at += 2) {
                at[0] = solid;
                if (at[1] != BARE_DAB) {
                    at++;
                    break;
                }
                at[1] = solid;
                if (at[2] != BARE_DAB) {
                    at += 2;
                    break;
                }
            }
        }
        *end = after;
    }
}

/* Returns the ink of the area under a dab, or `otherwise` if a line hides it. */
INLINE int32_t ground_under(int32_t painted, int32_t otherwise) {
    const bool is_solid = (painted >> COVER_SHIFT & FULL_COVER) == FULL_COVER;
    const int32_t ink = is_solid ? painted >> INK_SHIFT : painted & BENEATH;
    return ink <= INK_WATER && ink != INK_STREAM ? ink : otherwise;
}

SNAV_FRAMED void paint_halo(const canvas *strip, box area) {
    for (int32_t y = most(area.top, strip->top); y < least(area.bottom, strip->bottom); y++) {
        const int32_t inset = most(2 - least(y - area.top, area.bottom - 1 - y), 0);
        const int32_t left = area.left + inset, right = least(area.right - inset, strip->width);
        uint16_t *row = row_of(strip, y);
        int32_t ground = INK_LAND;
        for (int32_t x = most(left - WIDEST_ROAD, 0); x < right; x++) {
            ground = ground_under(row[x], ground);
            if (x >= left && row[x] < INK_HALO << INK_SHIFT)
                row[x] = (uint16_t)SOLID_DAB(strip->is_one_bit ? INK_HALO : ground);
        }
    }
}

SNAV_FRAMED void paint_pattern(const canvas *strip, spot a, spot b, bool is_railway) {
    int32_t x = a.x >> PIXEL_SHIFT, y = a.y >> PIXEL_SHIFT;
    const int32_t across = magnitude((b.x >> PIXEL_SHIFT) - x), down = (b.y >> PIXEL_SHIFT) - y;
    const int32_t ink = is_railway ? INK_RAILWAY : INK_STREAM, is_level = across > down;
    int32_t error = across - down;
    for (int32_t left = most(across, down); left >= 0 && y <= strip->bottom; left--) {
        /* The pattern goes by the screen, so that it runs on from piece to piece. */
        const int32_t along = is_level ? x : y;
        if (y >= strip->top - 1 && (is_railway || along & 1)) {
            const int32_t reach = is_railway && !(along & SLEEPER_MASK);
            for (int32_t aside = -reach; aside <= reach; aside++)
                paint_pixel(strip, x + aside * !is_level, y + aside * is_level, ink, FULL_COVER);
        }
        const int32_t twice = 2 * error;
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
