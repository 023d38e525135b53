/* Opening an image: its prefix, its table of sections and its parameters. */
#include <string.h>

#include "checksum.h"
#include "pager.h"
#include "stream.h"

typedef char state_fits_its_reserve[sizeof(snav) <= SNAV_STATE_BYTES ? 1 : -1];

enum {
    PREFIX_MAGIC,
    PREFIX_FORMAT,
    PREFIX_FLAGS,
    PREFIX_IMAGE_ID,
    PREFIX_PAGE_SHIFT,
    PREFIX_PAGE_COUNT,
    PREFIX_SECTION_COUNT,
    PREFIX_CHECKSUM,
    PREFIX_WORDS
};

#define MAX_INDEX_BYTES 768u

static const uint32_t section_tags[SNAV_SECTION_COUNT] = {
    SNAV_TAG('P', 'A', 'R', 'M'), SNAV_TAG('G', 'R', 'P', 'H'), SNAV_TAG('C', 'E', 'L', 'L'),
    SNAV_TAG('B', 'N', 'D', 'Y'), SNAV_TAG('P', 'A', 'T', 'H'), SNAV_TAG('T', 'R', 'E', 'E'),
    SNAV_TAG('R', 'O', 'A', 'D'), SNAV_TAG('S', 'T', 'Y', 'L'), SNAV_TAG('N', 'A', 'M', 'E'),
    SNAV_TAG('V', 'I', 'D', 'S')};

static int check_prefix(uint32_t *prefix) {
    snav_words_from_image(prefix, PREFIX_WORDS);
    if (prefix[PREFIX_MAGIC] != SNAV_MAGIC)
        return SNAV_NOT_AN_IMAGE;
    /* Every format keeps the checksum here, which tells a newer image from a damaged one. */
    if (snav_checksum(prefix, PREFIX_CHECKSUM, 0) != prefix[PREFIX_CHECKSUM])
        return SNAV_CORRUPT_IMAGE;
    if (prefix[PREFIX_FORMAT] > SNAV_FORMAT || prefix[PREFIX_FLAGS] & SNAV_REQUIRED_FLAGS)
        return SNAV_NEWER_FORMAT;
    uint32_t shift = prefix[PREFIX_PAGE_SHIFT];
    if (!prefix[PREFIX_FORMAT] || shift < SNAV_MIN_PAGE_SHIFT || shift > SNAV_MAX_PAGE_SHIFT ||
        !prefix[PREFIX_PAGE_COUNT] || prefix[PREFIX_PAGE_COUNT] >> (32 - shift))
        return SNAV_CORRUPT_IMAGE;
    return SNAV_OK;
}

int snav_identify(const void *bytes, snav_identity *identity) {
    uint32_t prefix[PREFIX_WORDS];
    memcpy(prefix, bytes, sizeof prefix);
    memset(identity, 0, sizeof *identity);
    int status = check_prefix(prefix);
    if (status == SNAV_OK || status == SNAV_NEWER_FORMAT)
        identity->format = prefix[PREFIX_FORMAT];
    if (status == SNAV_OK) {
        identity->flags = prefix[PREFIX_FLAGS];
        identity->image_id = prefix[PREFIX_IMAGE_ID];
        identity->page_bytes = 1u << prefix[PREFIX_PAGE_SHIFT];
        identity->page_count = prefix[PREFIX_PAGE_COUNT];
    }
    return status;
}

static void read_section_table(snav *engine, uint32_t count) {
    snav_stream table;
    snav_stream_open(&table, SNAV_SECTION_AT_PAGE_0, SNAV_PREFIX_BYTES * 8);
    if (count > SNAV_MAX_SECTIONS)
        snav_corrupt(engine);
    while (count-- && !engine->fault) {
        uint32_t tag = snav_read(engine, &table, 32);
        snav_section section;
        section.first_page = snav_read(engine, &table, 32);
        section.page_count = snav_read(engine, &table, 32);
        if (section.first_page > engine->page_count ||
            section.page_count > engine->page_count - section.first_page)
            snav_corrupt(engine);
        for (uint32_t id = 0; id < SNAV_SECTION_COUNT; id++)
            if (tag == section_tags[id])
                engine->sections[id] = section;
        /* KIND says all that STYL does, and takes its place if it follows it. */
        if (tag == section_tags[SNAV_SECTION_STYLES])
            engine->image_flags &= ~SNAV_HAS_KINDS;
        if (tag == SNAV_TAG('K', 'I', 'N', 'D')) {
            engine->sections[SNAV_SECTION_STYLES] = section;
            engine->image_flags |= SNAV_HAS_KINDS;
        }
    }
}

/* Packs a label's budget for each level into words. Returns false if the scope is out of range. */
static bool lay_out_budget(snav *engine) {
    if (engine->map.level_count > SNAV_UNBOUNDED)
        return false;
    uint32_t word = 0;
    uint32_t shift = 0;
    for (uint32_t i = 0; i < engine->map.level_count; i++) {
        if (engine->map.scope[i].nu >= SNAV_MAX_COST)
            return false;
        uint32_t bits = snav_bits_for(engine->map.scope[i].nu + 2);
        if (shift + bits > 32) {
            word++;
            shift = 0;
        }
        engine->levels[i].word = (uint8_t)word;
        engine->levels[i].shift = (uint8_t)shift;
        engine->levels[i].mask = (1u << bits) - 1;
        shift += bits;
    }
    engine->label_words = SNAV_LABEL_FIXED_WORDS + word + 1;
    return true;
}

static bool read_parameters(snav *engine) {
    snav_parameters *map = &engine->map;
    snav_stream stream;
    snav_stream_open(&stream, SNAV_SECTION_PARAMETERS, 0);
    for (uint32_t at = 0; at < sizeof *map; at += 4) {
        uint32_t word = snav_read(engine, &stream, 32);
        if (at < offsetof(snav_parameters, boundary_pages) &&
            word > (at < offsetof(snav_parameters, unit_shift) ? 32u : 31u))
            return false;
        memcpy((uint8_t *)map + at, &word, sizeof word);
    }
    engine->slot_mask = (1u << (map->slot_bits & 31)) - 1;
    engine->first_inner_vertex = map->boundary_pages << (map->slot_bits & 31);
    uint32_t graph_pages = engine->sections[SNAV_SECTION_GRAPH].page_count;
    return map->slot_bits <= 8 && map->near_bits <= map->page_bits &&
           map->page_bits + map->slot_bits <= SNAV_VERTEX_BITS && graph_pages &&
           graph_pages <= 1u << map->page_bits && map->boundary_vertex_bits <= SNAV_VERTEX_BITS &&
           map->boundary_pages <= graph_pages &&
           map->vertex_count <= graph_pages << map->slot_bits && map->index_bytes &&
           map->index_bytes <= MAX_INDEX_BYTES && !(map->index_bytes & 3) && lay_out_budget(engine);
}

static void find_hierarchy(snav *engine) {
    snav_stream stream;
    /* S-reach prunes by the way to the goal, which the hierarchy's search does not know. */
    if (engine->image_flags & SNAV_HAS_S_REACH)
        return;
    engine->hierarchy = snav_optional_section(engine, SNAV_HIERARCHY_TAG);
    if (!engine->hierarchy)
        return;
    snav_stream_open(&stream, engine->hierarchy, 0);
    engine->node_bits = (uint8_t)snav_read(engine, &stream, 8);
    engine->shortcut_address_bits = (uint8_t)snav_read(engine, &stream, 8);
    if (engine->node_bits > SNAV_VERTEX_BITS || engine->shortcut_address_bits > 32)
        snav_corrupt(engine);
}

int snav_open(snav **opened, const snav_config *config) {
    *opened = NULL;
    if (!config->read || (!config->ram && config->ram_bytes))
        return SNAV_BAD_CALL;
    uint32_t padding = (uint32_t)(0 - (uintptr_t)config->ram) & 7;
    if (config->ram_bytes < padding + SNAV_STATE_BYTES)
        return SNAV_OUT_OF_MEMORY;
    uint32_t ram_bytes = config->ram_bytes - padding;

    uint32_t prefix[PREFIX_WORDS];
    if (config->read(config->context, 0, prefix, sizeof prefix))
        return SNAV_IO_ERROR;
    int status = check_prefix(prefix);
    if (status)
        return status;

    snav *engine = (snav *)((uint8_t *)config->ram + padding);
    memset(engine, 0, sizeof *engine);
    engine->read = config->read;
    engine->context = config->context;
    engine->image_flags = prefix[PREFIX_FLAGS];
    engine->image_id = prefix[PREFIX_IMAGE_ID];
    engine->page_shift = prefix[PREFIX_PAGE_SHIFT];
    engine->page_count = prefix[PREFIX_PAGE_COUNT];
    engine->payload_bits = (8u << engine->page_shift) - 32;
    engine->map.index_bytes = sizeof(uint32_t);
    if (!snav_pager_init(engine, ram_bytes))
        return SNAV_OUT_OF_MEMORY;
    read_section_table(engine, prefix[PREFIX_SECTION_COUNT]);
    if (!read_parameters(engine))
        snav_corrupt(engine);
    find_hierarchy(engine);
    if (engine->fault)
        return engine->fault;
    /* Only now is the size of a graph page's index known, and with it that of a cache slot. */
    if (!snav_pager_init(engine, ram_bytes))
        return SNAV_OUT_OF_MEMORY;
    *opened = engine;
    return SNAV_OK;
}

uint32_t snav_ram_bound(snav *engine) {
    int32_t query_fault = engine->fault;
    engine->fault = SNAV_OK;
    uint32_t bound = snav_stored_bound(engine);
    if (engine->fault)
        bound = 0;
    engine->fault = query_fault;
    return bound;
}
