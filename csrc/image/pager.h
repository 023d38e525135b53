/* The pager shares the block out. The query's regions grow from the bottom, and whatever they
 * leave caches pages:
 *
 *     state | buckets | anchors | settled | cells | three queues | ...free... | cached pages
 */
#ifndef SNAV_PAGER_H
#define SNAV_PAGER_H

#include "../engine/engine.h"

/* A vertex's page, its neighbour's and a stream's. With fewer, most edges would cost a read. */
#define SNAV_MIN_CACHE_SLOTS 3u

/* A cache slot. It holds no pointer, so that its size is the same on every CPU. */
typedef struct snav_page {
    uint32_t number;
    uint16_t next_in_bucket;
    uint8_t lives;     /* passes of the clock that it will survive unused */
    uint8_t readiness; /* of a graph page: whether the fields below and the index are filled in */

    uint8_t vertex_count;
    uint8_t record_count;
    uint8_t ghost_count;
    uint8_t early_ghosts;
    uint8_t near_ghosts;
    uint8_t x_bits;
    uint8_t y_bits;
    uint8_t s_reach_bits;
    uint8_t vertex_bits;
    uint8_t head_bits;
    uint8_t level_bits;
    uint8_t weight_bits;
    uint8_t record_bits;
    uint16_t vertices_at;
    uint16_t ghosts_at;
    uint16_t records_at;
    uint32_t first_index;
    uint32_t cell; /* times two, plus one if the page has vertices on `inf` roads */
    uint32_t x;
    uint32_t y;

    uint32_t words[]; /* the page, then its index, which has at least one word */
} snav_page;

/* Lays out the block after the state. Returns false if the smallest cache does not fit. */
SNAV_PRIVATE bool snav_pager_init(snav *engine, uint32_t ram_bytes);

/* Empties the regions and the cache. */
SNAV_PRIVATE void snav_pager_reset(snav *engine);

/* Empties the buckets of the settled table. */
SNAV_PRIVATE void snav_pager_forget_table(snav *engine);

/* Empties the regions after the anchors. */
SNAV_PRIVATE void snav_pager_forget_search(snav *engine);

/* Returns a page whose checksum holds, or NULL. */
SNAV_PRIVATE snav_page *snav_page_find(snav *engine, uint32_t number);

/* Reads 32 bits from anywhere up to the payload's end. Those beyond it mean nothing. */
SNAV_INLINE uint32_t snav_page_word(const snav_page *page, uint32_t at) {
    /* Summed in this order, the constant goes into the loads. */
    const uint32_t *word = (const uint32_t *)page + (at >> 5);
    word += offsetof(snav_page, words) / sizeof *word;
#if SNAV_ON_DESKTOP
    return (uint32_t)(((uint64_t)word[1] << 32 | word[0]) >> (at & 31));
#else
    return word[0] >> (at & 31) | word[1] << 1 << (~at & 31);
#endif
}

/* The same for a field of at most 9 bits, which is quicker on a board. */
SNAV_INLINE uint32_t snav_page_short(const snav_page *page, uint32_t at) {
#if !SNAV_ON_DESKTOP && defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    const uint8_t *bytes = (const uint8_t *)page + ((at + 8 * offsetof(snav_page, words)) >> 3);
    return (bytes[0] | (uint32_t)bytes[1] << 8) >> (at & 7);
#else
    return snav_page_word(page, at);
#endif
}

/* For a count below 32. */
SNAV_INLINE uint32_t snav_low_bits(uint32_t value, uint32_t count) {
    return value & ~(~0u << count);
}

/* Takes the lowest bits off a value, for a count below 32. */
SNAV_INLINE uint32_t snav_take_bits(uint32_t *value, uint32_t count) {
    uint32_t whole = *value;
    *value >>= count;
    return whole - (*value << count);
}

static inline uint32_t snav_page_bits(const snav_page *page, uint32_t at, uint32_t count) {
    uint32_t value = snav_page_word(page, at);
    return count < 32 ? snav_low_bits(value, count) : value;
}

/* Takes back every region's slack. */
SNAV_PRIVATE void snav_pager_trim(snav *engine);

/* Adds `bytes`, a multiple of 4, to a region and returns them, or NULL. Regions may move, but once
 * the anchors are trimmed and complete, only those after the settled table. */
SNAV_PRIVATE void *snav_append(snav *engine, uint32_t region_id, uint32_t bytes);

/* Completes a copy of the engine's statistics, whose figures of RAM count only the regions. */
SNAV_PRIVATE void snav_pager_usage(const snav *engine, snav_stats *stats);

#endif
