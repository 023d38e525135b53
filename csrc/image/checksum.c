#include "checksum.h"

#include "../engine/engine.h"

#define PRIME_1 0x9E3779B1u
#define PRIME_2 0x85EBCA77u
#define PRIME_3 0xC2B2AE3Du
#define PRIME_4 0x27D4EB2Fu

#define ROTATE(word, bits) ((word) << (bits) | (word) >> (32 - (bits)))

void snav_words_from_image(uint32_t *words, uint32_t count) {
    const uint32_t one = 1;
    if (*(const uint8_t *)&one)
        return;
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t *bytes = (const uint8_t *)&words[i];
        words[i] = bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
                   (uint32_t)bytes[3] << 24;
    }
}

SNAV_INLINE uint32_t stir(uint32_t lane, uint32_t word) {
    lane += word * PRIME_2;
    return ROTATE(lane, 13) * PRIME_1;
}

#if SNAV_ON_DESKTOP
/* The stripes are volatile to keep the compiler from vector products, which are slower. */
static void stir_lanes(uint32_t *lanes, const volatile uint32_t *stripe, const uint32_t *end) {
    for (; stripe < end; stripe += 4)
        for (uint32_t i = 0; i < 4; i++)
            lanes[i] = stir(lanes[i], stripe[i]);
}
#else
/* Two lanes at a time fit a Cortex-M0's registers. */
SNAV_OUTLINE static void stir_two_lanes(uint32_t *lanes, const uint32_t *stripe,
                                        const uint32_t *end) {
    uint32_t a = lanes[0], b = lanes[1];
    do {
        a = stir(a, stripe[0]);
        b = stir(b, stripe[1]);
    } while ((stripe += 4) < end);
    lanes[0] = a;
    lanes[1] = b;
}

SNAV_INLINE void stir_lanes(uint32_t *lanes, const uint32_t *stripe, const uint32_t *end) {
    stir_two_lanes(lanes, stripe, end);
    stir_two_lanes(lanes + 2, stripe + 2, end);
}
#endif

uint32_t snav_checksum(const uint32_t *words, uint32_t count, uint32_t seed) {
    uint32_t striped = count & ~3u;
    uint32_t lanes[4] = {seed + PRIME_1 + PRIME_2, seed + PRIME_2, seed, seed - PRIME_1};
    stir_lanes(lanes, words, words + striped);
    uint32_t hash = ROTATE(lanes[0], 1) + ROTATE(lanes[1], 7) + ROTATE(lanes[2], 12) +
                    ROTATE(lanes[3], 18) + count * 4;
    for (uint32_t i = striped; i < count; i++) {
        hash += words[i] * PRIME_3;
        hash = ROTATE(hash, 17) * PRIME_4;
    }
    hash = (hash ^ hash >> 15) * PRIME_2;
    hash = (hash ^ hash >> 13) * PRIME_3;
    return hash ^ hash >> 16;
}
