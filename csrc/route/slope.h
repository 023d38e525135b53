/* The height along the route, and the time that its hills take. Every hop has one grade. */
#ifndef SNAV_SLOPE_H
#define SNAV_SLOPE_H

#include "../image/heights.h"

/* The height of `vertex`, or for SNAV_NOWHERE that of the end of the route that `walk` is at. */
SNAV_PRIVATE uint32_t snav_height_at(snav *engine, const snav_walk *walk, uint32_t vertex);

/* Sets the grade of the cursor's hop. Its `length` is in decimetres, times 2^16. */
SNAV_PRIVATE void snav_slope_begin(snav *engine, snav_cursor *cursor, uint64_t length);

/* Takes account of the piece that the cursor has just passed: `length` is in decimetres times 2^4,
 * and its `time` on the flat in deciseconds times 2^16. */
SNAV_PRIVATE void snav_slope_advance(snav_cursor *cursor, uint32_t length, uint64_t time);

/* Rounds a height, an ascent or a descent to decimetres. */
static inline uint32_t snav_height_dm(uint32_t height) {
    return ((height >> (SNAV_HEIGHT_SHIFT - 1)) + 1) >> 1;
}

#endif
