/* Fields of any width in a run of words, least significant bit first. */
#ifndef SCOPENAV_BUILDER_BIT_FIELDS_H
#define SCOPENAV_BUILDER_BIT_FIELDS_H

#include <stdint.h>

static inline uint32_t bit_width(uint64_t value) {
    uint32_t width = 0;
    for (; value >> 8; value >>= 8)
        width += 8;
    for (; value; value >>= 1)
        width++;
    return width;
}

/* The bits there must be zero, and the value must fit. */
static inline void put_field(uint32_t *words, uint64_t at, uint64_t value) {
    uint32_t *word = words + (at >> 5);
    uint32_t shift = at & 31;
    if (!value)
        return;
    *word |= (uint32_t)(value << shift);
    for (value >>= 32 - shift; value; value >>= 32)
        *++word |= (uint32_t)value;
}

#endif
