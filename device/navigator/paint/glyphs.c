#include "glyphs.h"

#include "numbers.h"

#define GLYPH_FACES 3
#define GLYPH_HEAD_BYTES 5
#define BLOCK_BYTES 8
#define BLOCKS_AT_ONCE 16

#define GLYPH_STORED_AT 7

static uint32_t little_endian(const uint8_t *bytes, uint32_t size) {
    uint32_t value = 0;
    while (size--)
        value = value << 8 | bytes[size];
    return value;
}

static bool read_glyph_bytes(glyph_store *store, uint32_t offset, void *bytes, uint32_t size) {
    if (!store->status)
        store->status = least(snav_read_section(store->engine, "GLYF", offset, bytes, size), 0);
    return !store->status;
}

static void forget_glyphs(glyph_store *store) {
    store->used = 0;
    memset(store->buckets, 0, sizeof store->buckets);
}

SNAV_PRIVATE void open_glyphs(glyph_store *store, snav *engine) {
    uint8_t head[4];
    forget_glyphs(store);
    store->engine = engine;
    store->status = SNAV_OK;
    if (engine && read_glyph_bytes(store, 0, head, sizeof head)) {
        store->block_count = little_endian(head, 2);
        store->glyph_count = little_endian(head + 2, 2);
        return;
    }
    store->engine = NULL;
    if (store->status == SNAV_NOT_IN_IMAGE)
        store->status = SNAV_OK;
}

/* Returns a character's rank among those that have glyphs, or -1. */
OUTLINE int32_t rank_of_glyph(glyph_store *store, uint32_t code) {
    uint8_t blocks[BLOCKS_AT_ONCE * BLOCK_BYTES];
    for (uint32_t first = 0; first < store->block_count; first += BLOCKS_AT_ONCE) {
        uint32_t size =
            BLOCK_BYTES * (uint32_t)least((int32_t)(store->block_count - first), BLOCKS_AT_ONCE);
        if (!read_glyph_bytes(store, 4 + first * BLOCK_BYTES, blocks, size))
            return -1;
        for (const uint8_t *block = blocks; block < blocks + size; block += BLOCK_BYTES) {
            if (little_endian(block, 2) < code >> 5)
                continue;
            uint32_t members = little_endian(block + 4, 4), bit = 1u << (code & 31);
            if (little_endian(block, 2) > code >> 5 || !(members & bit))
                return -1;
            int32_t rank = (int32_t)little_endian(block + 2, 2);
            for (members &= bit - 1; members; members &= members - 1)
                rank++;
            return rank;
        }
    }
    return -1;
}

SNAV_PRIVATE uint32_t bits_of_face(uint32_t face) {
    return face ? 2 : 1;
}

static glyph *load_glyph(glyph_store *store, uint32_t face, uint32_t code) {
    uint8_t place[4];
    uint32_t start = 0, size = 0;
    const int32_t rank = rank_of_glyph(store, code);
    const uint32_t entry = face * store->glyph_count + (uint32_t)rank;
    if (rank >= 0 &&
        read_glyph_bytes(store, 4 + store->block_count * BLOCK_BYTES + 4 * entry, place, 4)) {
        start = little_endian(place + 1, 3);
        size = place[0];
    }
    if (size < GLYPH_HEAD_BYTES)
        size = 0;
    const uint32_t words = (GLYPH_STORED_AT + (size ? size : GLYPH_HEAD_BYTES) + 3) >> 2;
    if (store->used + words > store->room)
        forget_glyphs(store);
    glyph *fresh = (glyph *)(void *)(store->words + store->used);
    uint16_t *bucket = store->buckets + code % GLYPH_BUCKETS;
    fresh->key = code << 2 | face;
    fresh->next = *bucket;
    fresh->exists = size &&
                    read_glyph_bytes(store, start, (uint8_t *)fresh + GLYPH_STORED_AT, size) &&
                    (uint32_t)fresh->width * fresh->height * bits_of_face(face) <=
                        8 * (size - GLYPH_HEAD_BYTES);
    *bucket = (uint16_t)(store->used + 1);
    store->used += words;
    return fresh;
}

SNAV_PRIVATE const glyph *find_glyph(glyph_store *store, uint32_t face, uint32_t code) {
    if (!store->engine || face >= GLYPH_FACES)
        return NULL;
    const glyph *found = NULL;
    for (uint32_t at = store->buckets[code % GLYPH_BUCKETS]; at && !found;) {
        const glyph *kept = (const glyph *)(const void *)(store->words + at - 1);
        found = kept->key == (code << 2 | face) ? kept : NULL;
        at = kept->next;
    }
    if (!found)
        found = load_glyph(store, face, code);
    return found->exists ? found : NULL;
}
