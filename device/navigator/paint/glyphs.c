#include "glyphs.h"

#include "numbers.h"

#define GLYPH_FACES 3
#define GLYPH_HEAD_BYTES 5
#define GLYPH_STORED_AT 7
#define BLOCK_BYTES 8
#define MOST_BUCKET_BITS 22

SNAV_PRIVATE bool read_table(glyph_store *store, uint32_t table, uint32_t offset, void *bytes,
                             uint32_t size) {
    if (table == COURSE_FORMS) {
        /* A failure is not the map's. This frame does without, and the next one starts afresh. */
        if (store->course && snav_course_glyphs(store->course, offset, bytes, size)) {
            store->course = NULL;
            store->course_stamp = 0;
        }
        return store->course;
    }
    if (!store->status) {
        const char *tag = table == MAP_FORMS ? "FORM" : "GLYF";
        const int status = snav_read_section(store->engine, tag, offset, bytes, size);
        store->status = status == SNAV_BAD_CALL ? SNAV_CORRUPT_IMAGE : least(status, SNAV_OK);
    }
    return !store->status;
}

SNAV_PRIVATE uint32_t read_table_number(glyph_store *store, uint32_t table, uint32_t offset,
                                        uint32_t size) {
    uint8_t bytes[4];
    uint32_t value = 0;
    if (read_table(store, table, offset, bytes, size))
        while (size--)
            value = value << 8 | bytes[size];
    return value;
}

static void forget_glyphs(glyph_store *store) {
    store->used = 0;
    memset(store->buckets, 0, sizeof store->buckets);
}

static void open_table(glyph_store *store, uint32_t table) {
    const uint32_t head = read_table_number(store, table, 0, 4), first = head & 0xFFFF;
    store->tables[table] = (glyph_table){first, head >> 16};
    if (table != MAP_CHARACTERS)
        store->tables[table].directory_count =
            first <= MOST_BUCKET_BITS && read_table_number(store, table, 4, 4) ? 1u << first : 0;
    if (store->status == SNAV_NOT_IN_IMAGE)
        store->status = SNAV_OK;
}

SNAV_PRIVATE void open_glyphs(glyph_store *store, snav *engine) {
    forget_glyphs(store);
    store->engine = engine;
    store->status = SNAV_OK;
    for (uint32_t table = MAP_CHARACTERS; table <= MAP_FORMS; table++) {
        store->tables[table].directory_count = 0;
        if (engine)
            open_table(store, table);
    }
}

SNAV_PRIVATE void use_course_glyphs(glyph_store *store, snav_course *course) {
    store->course = course;
    open_table(store, COURSE_FORMS);
    const uint32_t stamp = read_table_number(store, COURSE_FORMS, 4, 4);
    if (stamp && stamp != store->course_stamp)
        forget_glyphs(store);
    store->course_stamp = stamp;
}

/* Returns a character's rank among those that have glyphs, or UINT32_MAX. */
static uint32_t rank_of_character(glyph_store *store, uint32_t code) {
    uint32_t low = 0, high = store->tables[MAP_CHARACTERS].directory_count;
    while (low < high) {
        const uint32_t middle = (low + high) >> 1, offset = 4 + middle * BLOCK_BYTES;
        const uint32_t head = read_table_number(store, MAP_CHARACTERS, offset, 4);
        if ((head & 0xFFFF) < code >> 5) {
            low = middle + 1;
        } else if ((head & 0xFFFF) > code >> 5) {
            high = middle;
        } else {
            uint32_t members = read_table_number(store, MAP_CHARACTERS, offset + 4, 4);
            uint32_t rank = head >> 16;
            const uint32_t bit = 1u << (code & 31);
            if (!(members & bit))
                break;
            for (members &= bit - 1; members; members &= members - 1)
                rank++;
            return rank;
        }
    }
    return UINT32_MAX;
}

SNAV_PRIVATE uint32_t bits_of_face(uint32_t face) {
    return face ? 2 : 1;
}

/* A glyph's offset above its size in 8 bits, or 0. */
static uint32_t place_of_glyph(glyph_store *store, uint32_t table, uint32_t face, uint32_t code) {
    const glyph_table *counts = store->tables + table;
    const bool is_form = table != MAP_CHARACTERS;
    const uint32_t rank = is_form ? code : rank_of_character(store, code);
    const uint32_t entries = is_form ? FORM_HEAD_BYTES + 4 * (counts->directory_count + 1)
                                     : 4 + BLOCK_BYTES * counts->directory_count;
    if (rank >= counts->glyph_count)
        return 0;
    return read_table_number(store, table, entries + 4 * (face * counts->glyph_count + rank), 4);
}

static glyph *load_glyph(glyph_store *store, uint32_t table, uint32_t face, uint32_t code) {
    const uint32_t place = place_of_glyph(store, table, face, code);
    const uint32_t size = (place & 0xFF) < GLYPH_HEAD_BYTES ? 0 : place & 0xFF;
    const uint32_t words = (GLYPH_STORED_AT + (size ? size : GLYPH_HEAD_BYTES) + 3) >> 2;
    if (store->used + words > store->room)
        forget_glyphs(store);
    glyph *fresh = (glyph *)(void *)(store->words + store->used);
    uint16_t *bucket = store->buckets + code % GLYPH_BUCKETS;
    fresh->next = *bucket;
    fresh->exists =
        size && read_table(store, table, place >> 8, (uint8_t *)fresh + GLYPH_STORED_AT, size) &&
        (uint32_t)fresh->width * fresh->height * bits_of_face(face) <=
            8 * (size - GLYPH_HEAD_BYTES);
    *bucket = (uint16_t)(store->used + 1);
    store->used += words;
    return fresh;
}

SNAV_PRIVATE const glyph *find_glyph(glyph_store *store, uint32_t table, uint32_t face,
                                     uint32_t code) {
    if (!store->tables[table].directory_count || face >= GLYPH_FACES)
        return NULL;
    const uint32_t key = code << 4 | table << 2 | face;
    for (uint32_t at = store->buckets[code % GLYPH_BUCKETS]; at;) {
        const glyph *kept = (const glyph *)(const void *)(store->words + at - 1);
        if (kept->key == key)
            return kept->exists ? kept : NULL;
        at = kept->next;
    }
    glyph *fresh = load_glyph(store, table, face, code);
    fresh->key = key;
    return fresh->exists ? fresh : NULL;
}
