#include "pager.h"

#include <string.h>

#include "checksum.h"

#define MAX_SLOTS 0xFFFFu
#define MIN_BUCKET_SHIFT 7
#define RAM_PER_BUCKET_SHIFT 10
#define MIN_GROWTH_BYTES 128u

SNAV_INLINE snav_page *slot_at(const snav_cache *cache, uint32_t slot) {
    return (snav_page *)(cache->top - slot * cache->slot_bytes);
}

static uint8_t *regions_end(const snav *engine) {
    const snav_region *last = &engine->regions[SNAV_REGION_COUNT - 1];
    return last->start + last->capacity;
}

static uint32_t room_for_cache(const snav *engine) {
    return (uint32_t)(engine->cache.top - regions_end(engine));
}

static void note_peak(snav *engine) {
    uint32_t used = (uint32_t)(regions_end(engine) - (uint8_t *)engine) +
                    engine->cache.slot_count * engine->cache.slot_bytes;
    if (used > engine->stats.peak_ram)
        engine->stats.peak_ram = used;
}

/* The hash tables have a bucket for each KiB of a large block. */
static uint32_t bucket_shift_for(uint32_t ram_bytes) {
    uint32_t shift = MIN_BUCKET_SHIFT;
    while (ram_bytes >> (shift + RAM_PER_BUCKET_SHIFT + 1))
        shift++;
    return shift;
}

static uint32_t fixed_bytes(uint32_t bucket_shift) {
    return SNAV_STATE_BYTES + ((uint32_t)(sizeof(uint32_t) + sizeof(uint16_t)) << bucket_shift);
}

bool snav_pager_init(snav *engine, uint32_t ram_bytes) {
    snav_cache *cache = &engine->cache;
    uint32_t bucket_shift = bucket_shift_for(ram_bytes);
    uint32_t buckets = 1u << bucket_shift;
    cache->index_offset = (uint32_t)sizeof(snav_page) + (1u << engine->page_shift);
    cache->slot_bytes = cache->index_offset + engine->map.index_bytes;
    if (ram_bytes < fixed_bytes(bucket_shift) + SNAV_MIN_CACHE_SLOTS * cache->slot_bytes)
        return false;
    engine->table_buckets = (uint32_t *)((uint8_t *)engine + SNAV_STATE_BYTES);
    engine->table_shift = 32 - bucket_shift;
    cache->buckets = (uint16_t *)(engine->table_buckets + buckets);
    cache->bucket_mask = buckets - 1;
    cache->top = (uint8_t *)engine + (ram_bytes & ~3u);
    snav_pager_reset(engine);
    return true;
}

void snav_pager_reset(snav *engine) {
    snav_cache *cache = &engine->cache;
    uint8_t *bottom = (uint8_t *)(cache->buckets + cache->bucket_mask + 1);
    memset(engine->table_buckets, 0, (size_t)(bottom - (uint8_t *)engine->table_buckets));
    snav_forget_recent_pages(engine);
    cache->slot_count = 0;
    cache->clock_hand = 0;
    for (uint32_t i = 0; i < SNAV_REGION_COUNT; i++) {
        engine->regions[i].start = bottom;
        engine->regions[i].used = 0;
        engine->regions[i].capacity = 0;
    }
}

void snav_pager_forget_table(snav *engine) {
    memset(engine->table_buckets, 0, (engine->cache.bucket_mask + 1) * sizeof(uint32_t));
}

void snav_pager_forget_search(snav *engine) {
    snav_pager_forget_table(engine);
    for (uint32_t i = SNAV_SETTLED; i < SNAV_REGION_COUNT; i++)
        engine->regions[i].used = 0;
}

static void evict(snav *engine, uint32_t slot) {
    snav_cache *cache = &engine->cache;
    const snav_page *page = slot_at(cache, slot);
    snav_forget_recent_pages(engine);
    if (page->number == SNAV_NOWHERE)
        return;
    uint16_t *link = &cache->buckets[page->number & cache->bucket_mask];
    while (*link != slot)
        link = &slot_at(cache, *link)->next_in_bucket;
    *link = page->next_in_bucket;
}

/* Takes a new slot while there is room, and then the first that the clock finds without lives. */
static uint32_t claim_slot(snav *engine) {
    snav_cache *cache = &engine->cache;
    if (cache->slot_count < MAX_SLOTS &&
        (cache->slot_count + 1u) * cache->slot_bytes <= room_for_cache(engine)) {
        cache->slot_count++;
        note_peak(engine);
        return cache->slot_count;
    }
    for (;;) {
        if (cache->clock_hand++ >= cache->slot_count)
            cache->clock_hand = 1;
        snav_page *page = slot_at(cache, cache->clock_hand);
        if (!page->lives--) {
            evict(engine, cache->clock_hand);
            return cache->clock_hand;
        }
    }
}

SNAV_OUTLINE static snav_page *load(snav *engine, uint32_t number) {
    if (number >= engine->page_count)
        snav_corrupt(engine);
    if (engine->fault)
        return NULL;
    snav_cache *cache = &engine->cache;
    uint32_t slot = claim_slot(engine);
    snav_page *page = slot_at(cache, slot);
    uint32_t bytes = 1u << engine->page_shift;
    uint32_t payload_words = engine->payload_bits >> 5;
    page->number = SNAV_NOWHERE;
    page->lives = 0;
    page->readiness = 0;
    engine->stats.page_reads++;
    engine->stats.bytes_read += bytes;
    if (engine->read(engine->context, number << engine->page_shift, page->words, bytes)) {
        snav_fail(engine, SNAV_IO_ERROR);
        return NULL;
    }
    snav_words_from_image(page->words, payload_words + 1);
    /* The seed catches a sound page in the wrong place, or from another image. */
    if (snav_checksum(page->words, payload_words, engine->image_id + number) !=
        page->words[payload_words]) {
        snav_corrupt(engine);
        return NULL;
    }
    uint16_t *bucket = &cache->buckets[number & cache->bucket_mask];
    page->number = number;
    page->next_in_bucket = *bucket;
    *bucket = (uint16_t)slot;
    return page;
}

snav_page *snav_page_find(snav *engine, uint32_t number) {
    snav_cache *cache = &engine->cache;
    for (uint32_t slot = cache->buckets[number & cache->bucket_mask]; slot;) {
        snav_page *page = slot_at(cache, slot);
        if (page->number == number) {
            /* An index takes thrice as long to make again as its page to read. */
            page->lives = page->readiness | 1;
            return page;
        }
        slot = page->next_in_bucket;
    }
    return load(engine, number);
}

void snav_pager_trim(snav *engine) {
    uint8_t *start = engine->regions[0].start;
    for (uint32_t i = 0; i < SNAV_REGION_COUNT; i++) {
        snav_region *region = &engine->regions[i];
        uint32_t gap = (uint32_t)(region->start - start);
        /* In pieces that do not overlap where they go. */
        for (uint32_t done = 0; gap && done < region->used; done += gap) {
            uint32_t left = region->used - done;
            memcpy(start + done, region->start + done, left < gap ? left : gap);
        }
        region->start = start;
        region->capacity = region->used;
        start += region->used;
    }
}

static uint32_t room_to_grow(const snav *engine) {
    return room_for_cache(engine) - SNAV_MIN_CACHE_SLOTS * engine->cache.slot_bytes;
}

/* Grows in generous steps while it can. The slack is taken back before memory runs out, so what a
 * query needs is just what it has in use. */
SNAV_OUTLINE static bool grow(snav *engine, snav_region *region, uint32_t bytes) {
    snav_cache *cache = &engine->cache;
    uint32_t step = ((region->capacity >> 4) & ~3u) + MIN_GROWTH_BYTES;
    if (step < bytes)
        step = bytes;
    if (step > room_to_grow(engine)) {
        snav_pager_trim(engine);
        if (bytes > room_to_grow(engine))
            return snav_fail(engine, SNAV_OUT_OF_MEMORY);
        step = bytes + (((room_to_grow(engine) - bytes) >> 2) & ~3u);
    }
    while (cache->slot_count * cache->slot_bytes > room_for_cache(engine) - step)
        evict(engine, cache->slot_count--);

    for (snav_region *later = &engine->regions[SNAV_REGION_COUNT - 1]; later != region; later--) {
        /* From the top down, in pieces that do not overlap where they go. */
        for (uint32_t left = later->used; left;) {
            uint32_t piece = left < step ? left : step;
            left -= piece;
            memcpy(later->start + left + step, later->start + left, piece);
        }
        later->start += step;
    }
    region->capacity += step;
    note_peak(engine);
    return true;
}

SNAV_OUTLINE void *snav_append(snav *engine, uint32_t region_id, uint32_t bytes) {
    snav_region *regions = engine->regions;
    snav_region *region = &regions[region_id];
    snav_counts *stats = &engine->stats;
    if (region->used + bytes > region->capacity && !grow(engine, region, bytes))
        return NULL;
    region->used += bytes;
    uint32_t settled = regions[SNAV_SETTLED].used + regions[SNAV_CELLS].used;
    uint32_t queues =
        regions[SNAV_CLIMB].used + regions[SNAV_QUEUES].used + regions[SNAV_QUEUES + 1].used;
    if (regions[SNAV_ANCHORS].used + settled + queues >
        stats->ram_state + stats->ram_settled + stats->ram_queues) {
        stats->ram_state = regions[SNAV_ANCHORS].used;
        stats->ram_settled = settled;
        stats->ram_queues = queues;
    }
    return region->start + region->used - bytes;
}

void snav_pager_usage(const snav *engine, snav_stats *stats) {
    stats->ram_cache = SNAV_MIN_CACHE_SLOTS * engine->cache.slot_bytes;
    uint32_t rest = stats->ram_state + stats->ram_settled + stats->ram_queues + stats->ram_cache;
    /* The buckets are those of the least block that serves, whatever this one's size. */
    uint32_t shift = MIN_BUCKET_SHIFT;
    while (bucket_shift_for(rest + fixed_bytes(shift)) > shift)
        shift++;
    stats->ram_state += fixed_bytes(shift);
}

int snav_check_pages(snav *engine, uint32_t first, uint32_t count) {
    if (first > engine->page_count || count > engine->page_count - first)
        return SNAV_BAD_CALL;
    /* A cached copy would say nothing of the storage, so the cache goes, and the query with it. */
    snav_pager_reset(engine);
    engine->phase = SNAV_IDLE;
    engine->fault = SNAV_OK;
    while (count-- && load(engine, first++))
        continue;
    return engine->fault;
}
