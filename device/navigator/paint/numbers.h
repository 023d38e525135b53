/* Arithmetic without division or long multiplication, which a Cortex-M0 lacks. */
#ifndef NAVIGATOR_NUMBERS_H
#define NAVIGATOR_NUMBERS_H

#include "../private.h"

#define COUNT_OF(array) ((int32_t)(sizeof(array) / sizeof *(array)))

/* Sines and unit vectors have this many bits after the point. */
#define UNIT_SHIFT 14

INLINE int32_t least(int32_t a, int32_t b) {
    return a < b ? a : b;
}

INLINE int32_t most(int32_t a, int32_t b) {
    return a > b ? a : b;
}

INLINE int32_t magnitude(int32_t value) {
    return value < 0 ? -value : value;
}

SNAV_PRIVATE int32_t clamp(int32_t value, int32_t low, int32_t high);

/* Rounds down. `divisor` is not 0. */
SNAV_PRIVATE uint32_t quotient(uint32_t value, uint32_t divisor);

SNAV_PRIVATE uint32_t rounded_quotient(uint32_t value, uint32_t divisor);

/* The value that lies `part` of `whole` along the way from `a` to `b`. `part` is at most `whole`.
 */
SNAV_PRIVATE int32_t interpolate(int32_t a, int32_t b, uint32_t part, uint32_t whole);

/* value * factor / 2^15, for a factor of up to 2^15 either way. */
INLINE int32_t scaled(int32_t value, int32_t factor) {
    return (value >> 15) * factor + ((value & 0x7FFF) * factor >> 15);
}

/* Within 1.3%. Both are from 0 to 2^23. */
INLINE int32_t hypotenuse(int32_t a, int32_t b) {
    int32_t high = most(a, b), low = a + b - high;
    return most(128 * high + 20 * low, 108 * high + 71 * low) >> 7;
}

SNAV_PRIVATE int32_t sine(int32_t degrees);
SNAV_PRIVATE int32_t cosine(int32_t degrees);

/* A place on the screen, or the way between two, in sixteenths of a pixel; y runs down. */
typedef struct spot {
    int32_t x;
    int32_t y;
} spot;

#define PIXEL_SHIFT 4
#define PIXEL (1 << PIXEL_SHIFT)
#define HALF_PIXEL (PIXEL / 2)

SNAV_PRIVATE spot spot_at(int32_t x, int32_t y);

/* The unit vector of a way shorter than 2^15. Its length is within 2%; its direction is exact. */
SNAV_PRIVATE spot direction_of(int32_t x, int32_t y);

/* Goes a distance from a spot, along a unit vector and then to its right. */
SNAV_PRIVATE spot beside(spot from, spot direction, int32_t ahead, int32_t right);

SNAV_PRIVATE int32_t distance_to_line(spot point, spot a, spot b);

/* The unit vector of a bearing, where 0 is up. */
SNAV_PRIVATE spot facing(int32_t degrees);

/* The nearest whole bearing of a way of any length. */
SNAV_PRIVATE int32_t bearing_of(int32_t x, int32_t y);

#endif
