/* The pager shares the block out. The query's regions grow from the bottom, and whatever they
 * leave caches pages:
 *
 *     state | buckets | anchors | settled | cells | queue | queue | ...free... | cached pages
 */
#ifndef SNAV_PAGER_H
#define SNAV_PAGER_H

#include "snav_engine.h"

/* With fewer slots, nearly every edge would cost a read. */
#define SNAV_MIN_CACHE_SLOTS 4u

/* A cache slot. It holds no pointer, so that its size is the same on every CPU. */
typedef struct snav_page {
    uint32_t number;
    uint16_t next_in_bucket;
    bool referenced;
    bool indexed; /* whether snav_graph.c has filled in the fields below, and the index */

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

    uint32_t words[]; /* the page, then map.index_bytes */
} snav_page;

/* Lays out the block after the state. Returns false if the smallest cache does not fit. */
bool snav_pager_init(snav *engine, uint32_t ram_bytes);

/* Empties the regions and the cache. */
void snav_pager_reset(snav *engine);

snav_page *snav_page_find(snav *engine, uint32_t number);

/* Returns a page whose checksum holds, or NULL. */
static inline snav_page *snav_page_get(snav *engine, uint32_t number) {
    snav_page *recent = engine->cache.recent;
    return recent && recent->number == number ? recent : snav_page_find(engine, number);
}

/* Reads up to 32 bits that lie within the payload. The checksum's word makes the overrun safe. */
static inline uint32_t snav_page_bits(const snav_page *page, uint32_t at, uint32_t count) {
    const uint32_t *word = page->words + (at >> 5);
    uint32_t shift = at & 31;
    uint32_t value = word[0] >> shift;
    if (shift + count > 32)
        value |= word[1] << (32 - shift);
    return count < 32 ? value & ((1u << count) - 1) : value;
}

/* Adds `bytes`, a multiple of 4, to a region and returns them, or NULL. Later regions may move. */
void *snav_append(snav *engine, uint32_t region, uint32_t bytes);

/* Fills in the statistics on RAM. */
void snav_pager_usage(const snav *engine, snav_stats *stats);

#endif
