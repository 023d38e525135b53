/* For mutators that aim at one section of an image with the smallest pages. */
#ifndef SMALL_PAGES_H
#define SMALL_PAGES_H

#include <stdint.h>
#include <string.h>

#define SECTION_COUNT_AT 24
#define PAGE 128
#define PAYLOAD (PAGE - 4)

/* The header runs on through the payloads of the first pages. */
static inline uint32_t header_word(const uint8_t *data, size_t size, uint32_t at) {
    uint32_t word = 0;
    at = at / PAYLOAD * PAGE + at % PAYLOAD;
    if (at + sizeof word <= size)
        memcpy(&word, data + at, sizeof word);
    return word;
}

#endif
