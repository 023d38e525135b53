/* Little-endian numbers at any alignment. */
#ifndef BYTES_H
#define BYTES_H

#include <stdint.h>

static inline uint32_t load_le(const uint8_t *bytes, unsigned size) {
    uint32_t value = 0;
    while (size--)
        value = value << 8 | bytes[size];
    return value;
}

static inline void store_le(uint8_t *bytes, uint32_t value, unsigned size) {
    for (; size--; value >>= 8)
        *bytes++ = (uint8_t)value;
}

#endif
