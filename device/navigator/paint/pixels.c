#include "pixels.h"

/* Parts green from red and blue, so that one multiplication scales all three. */
#define SPREAD 0x07E0F81Fu

static uint32_t spread_colour(int32_t ink, bool is_night) {
    uint32_t colour = is_night ? ink_colours[ink].night : ink_colours[ink].day;
    return (colour | colour << 16) & SPREAD;
}

OUTLINE void finish_in_colour(const canvas *strip, bool is_night, bool is_swapped) {
    uint32_t colours[INK_COUNT];
    for (int32_t ink = 0; ink < INK_COUNT; ink++)
        colours[ink] = spread_colour(ink, is_night);
    /* The end is marked by a dab that there cannot be, so that a run needs no second test. */
    uint16_t *at = strip->dabs, *end = row_of(strip, strip->bottom);
    *end = UINT16_MAX;
    while (at < end) {
        const uint32_t same = *at;
        uint32_t cover = same >> COVER_SHIFT & FULL_COVER, colour = colours[same >> INK_SHIFT];
        if (cover < FULL_COVER)
            colour = (colour * cover + colours[same & BENEATH] * (16 - cover)) >> 4 & SPREAD;
        colour = (colour | colour >> 16) & UINT16_MAX;
        if (is_swapped)
            colour = colour >> 8 | colour << 8;
        for (;; at += 2) {
            at[0] = (uint16_t)colour;
            if (at[1] != same) {
                at++;
                break;
            }
            at[1] = (uint16_t)colour;
            if (at[2] != same) {
                at += 2;
                break;
            }
        }
    }
}

INLINE uint32_t bit_of(uint32_t painted, int32_t x, int32_t y) {
    uint32_t ink = painted & HALF_COVERED ? painted >> INK_SHIFT : painted & BENEATH;
    return (uint32_t)ink_colours[ink].pattern >> ((x & 1) | (y & 1) << 1) & 1;
}

/* A byte is written only once the dabs that lay there have been read. Returns the bytes' number. */
static uint32_t finish_in_one_bit(const canvas *strip, bool is_inverted, bool is_paged) {
    uint8_t *out = (uint8_t *)strip->dabs;
    for (int32_t top = strip->top; top < strip->bottom; top += is_paged ? 8 : 1)
        for (int32_t left = 0; left < strip->width; left += is_paged ? 1 : 8) {
            uint32_t byte = 0;
            for (int32_t bit = 0; bit < 8; bit++) {
                int32_t x = is_paged ? left : left + 7 - bit, y = is_paged ? top + bit : top;
                if (x < strip->width && y < strip->bottom)
                    byte |= (bit_of(row_of(strip, y)[x], x, y) ^ is_inverted) << bit;
            }
            *out++ = (uint8_t)byte;
        }
    return (uint32_t)(out - (uint8_t *)strip->dabs);
}

SNAV_PRIVATE uint32_t finish_strip(const canvas *strip, uint32_t format, bool is_night) {
    if (strip->is_one_bit)
        return finish_in_one_bit(strip, is_night, format == SNAV_ONE_BIT_PAGES);
    finish_in_colour(strip, is_night, format == SNAV_RGB565_SWAPPED);
    return 2 * (uint32_t)(strip->width * (strip->bottom - strip->top));
}
