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

uint32_t snav_checksum(const uint32_t *words, uint32_t count, uint32_t seed) {
    uint32_t striped = count & ~3u;
    uint32_t a = seed + PRIME_1 + PRIME_2;
    uint32_t b = seed + PRIME_2;
    uint32_t c = seed;
    uint32_t d = seed - PRIME_1;
    for (const uint32_t *stripe = words; stripe < words + striped; stripe += 4) {
        a = stir(a, stripe[0]);
        b = stir(b, stripe[1]);
        c = stir(c, stripe[2]);
        d = stir(d, stripe[3]);
    }
    uint32_t hash = ROTATE(a, 1) + ROTATE(b, 7) + ROTATE(c, 12) + ROTATE(d, 18) + count * 4;
    for (uint32_t i = striped; i < count; i++) {
        hash += words[i] * PRIME_3;
        hash = ROTATE(hash, 17) * PRIME_4;
    }
    hash = (hash ^ hash >> 15) * PRIME_2;
    hash = (hash ^ hash >> 13) * PRIME_3;
    return hash ^ hash >> 16;
}
