#include "index.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/stream.h"
#include "aside.h"

#define INDEX_TAG SNAV_TAG('F', 'I', 'N', 'D')
#define INDEX_WIDTH_WORDS 3
#define WORDS_PER_RUN 16u
#define SHARED_GROUP 3
#define POSTINGS_LENGTH_GROUP 6
#define GROUP_WIDTH_BITS 4
#define OFFSET_WIDTH_BITS 5
#define PLACE_UNIT_SHIFT 4

void snav_index_open(snav *engine, snav_index *index) {
    snav_stream stream;
    snav_stream_open(&stream, snav_optional_section(engine, INDEX_TAG), 0);
    if (!stream.section)
        snav_fail(engine, SNAV_NOT_IN_IMAGE);
    snav_read_words(engine, &stream, index, offsetof(snav_index, blocks), INDEX_WIDTH_WORDS);
    snav_tree_read(engine, &stream, &index->blocks);
}

int snav_kind_name(snav *engine, uint32_t kind) {
    int32_t query_fault = snav_set_query_aside(engine);
    snav_index index;
    snav_index_open(engine, &index);
    snav_stream stream;
    snav_stream_open(&stream, index.blocks.section,
                     index.kinds + (kind - 1) * engine->map.name_bits);
    uint32_t name =
        kind - 1 < index.kind_count ? snav_read(engine, &stream, engine->map.name_bits) : 0;
    if (name > engine->map.name_count || name >> 31 || index.kind_count > UINT8_MAX)
        snav_corrupt(engine);
    return snav_resume_query(engine, query_fault, (int)name);
}

/* Reads what a word adds to the start of the one before. Returns where its postings end. */
static uint32_t read_word(snav *engine, snav_stream *stream, uint8_t *word) {
    uint32_t at = snav_read_number(engine, stream, SHARED_GROUP);
    for (uint32_t byte = 0; byte != ' ' && !engine->fault; at++) {
        byte = snav_read(engine, stream, 8);
        if (at >= SNAV_FOLDED_BYTES - 1)
            snav_corrupt(engine);
        else if (word)
            word[at] = (uint8_t)byte;
    }
    uint32_t length = snav_read_number(engine, stream, POSTINGS_LENGTH_GROUP);
    if (length > ~stream->address)
        snav_corrupt(engine);
    return stream->address + length;
}

static bool precedes_key(const uint8_t *word, const uint8_t *key, uint32_t length) {
    for (; length--; word++, key++)
        if (*word != *key)
            return *word < *key;
    return false;
}

uint32_t snav_word_seek(snav *engine, const snav_index *index, const uint8_t *key, uint32_t length,
                        uint8_t word[SNAV_FOLDED_BYTES]) {
    snav_stream stream;
    snav_stream_open(&stream, index->blocks.section, 0);
    memset(word, 0, SNAV_FOLDED_BYTES);
    /* The last run that starts before the key, or else the first. */
    for (uint32_t low = 0, high = index->run_count;;) {
        uint32_t middle = low + ((high - low) >> 1);
        stream.address = index->runs + middle * index->run_address_bits;
        stream.address = snav_read(engine, &stream, index->run_address_bits);
        if (middle == low)
            break;
        read_word(engine, &stream, word);
        *(precedes_key(word, key, length) ? &low : &high) = middle;
    }
    for (uint32_t left = WORDS_PER_RUN + 1; left--;) {
        uint32_t address = stream.address;
        stream.address = read_word(engine, &stream, word);
        if (!precedes_key(word, key, length))
            return address;
    }
    return snav_corrupt(engine);
}

void snav_postings_open(snav *engine, const snav_index *index, uint8_t *key, uint32_t length,
                        snav_postings *postings) {
    uint8_t word[SNAV_FOLDED_BYTES];
    postings->word_end = snav_word_seek(engine, index, key, length, word);
    snav_stream_open(&postings->stream, index->blocks.section, postings->word_end);
    key[length - 1]++;
    postings->end = snav_word_seek(engine, index, key, length, word);
    key[length - 1]--;
}

bool snav_postings_next(snav *engine, const snav_index *index, snav_postings *postings) {
    snav_stream *stream = &postings->stream;
    if (stream->address >= postings->end)
        return false;
    if (stream->address >= postings->word_end) {
        postings->word_end = read_word(engine, stream, NULL);
        postings->group_bits = snav_read(engine, stream, GROUP_WIDTH_BITS) + 1;
        postings->entry = SNAV_NOWHERE;
    }
    postings->entry += snav_read_number(engine, stream, postings->group_bits) + 1;
    if (postings->entry >> SNAV_BLOCK_SHIFT >= index->blocks.leaf_count)
        snav_corrupt(engine);
    return !engine->fault;
}

/* Reads a coordinate within the span of a block, in units of 2^shift microdegrees. */
static uint32_t read_within(snav *engine, snav_stream *stream, int32_t low, int32_t high,
                            uint32_t shift) {
    uint32_t bits = snav_bits_for((((uint32_t)high - (uint32_t)low) >> shift) + 1);
    return (uint32_t)low + (snav_read(engine, stream, bits) << shift);
}

static void read_corner(snav *engine, snav_entry *entry, uint32_t shift, uint32_t excess,
                        snav_position *corner) {
    const snav_position *low = &entry->block.south_west;
    const snav_position *high = &entry->block.north_east;
    corner->lon =
        (int32_t)(read_within(engine, &entry->stream, low->lon, high->lon, shift) + excess);
    corner->lat =
        (int32_t)(read_within(engine, &entry->stream, low->lat, high->lat, shift) + excess);
}

static void read_next_entry(snav *engine, const snav_index *index, snav_entry *entry) {
    const snav_parameters *map = &engine->map;
    snav_stream *stream = &entry->stream;
    snav_box *box = &entry->box;
    entry->name = snav_read(engine, stream, map->name_bits);
    entry->kind = snav_read_number(engine, stream, 1) + 1;
    if (snav_read(engine, stream, 1))
        entry->town = snav_read(engine, stream, map->name_bits);
    if (entry->kind == SNAV_STREET) {
        uint32_t shift = index->blocks.box_shift;
        read_corner(engine, entry, shift, 0, &box->south_west);
        read_corner(engine, entry, shift, (1u << shift) - 1, &box->north_east);
        entry->first_page = snav_read(engine, stream, map->page_bits);
        uint32_t others = snav_read_number(engine, stream, 1);
        entry->offset_bits = others ? snav_read(engine, stream, OFFSET_WIDTH_BITS) : 0;
        entry->offsets = stream->address;
        entry->page_count = others + 1;
        stream->address += others * entry->offset_bits;
        if (others >> entry->offset_bits || others >> map->page_bits)
            snav_corrupt(engine);
    } else {
        read_corner(engine, entry, PLACE_UNIT_SHIFT, 0, &box->south_west);
        box->north_east = box->south_west;
    }
    if (entry->name > map->name_count || entry->town > map->name_count ||
        entry->kind - 1 >= index->kind_count || !snav_on_earth(&box->south_west))
        snav_corrupt(engine);
}

void snav_entry_read(snav *engine, const snav_index *index, uint32_t number, snav_entry *entry) {
    uint32_t block = number >> SNAV_BLOCK_SHIFT;
    uint32_t last = entry->next - 1;
    if (last > number || last >> SNAV_BLOCK_SHIFT != block) {
        snav_tree_box(engine, &index->blocks, 0, block, &entry->block);
        snav_tree_open_leaf(engine, &index->blocks, block, &entry->stream);
        entry->next = block << SNAV_BLOCK_SHIFT;
        entry->town = 0;
    }
    for (; entry->next - 1 != number; entry->next++)
        read_next_entry(engine, index, entry);
}

uint32_t snav_entry_page(snav *engine, const snav_entry *entry, uint32_t ordinal) {
    snav_stream stream = entry->stream;
    stream.address = entry->offsets + (ordinal - 1) * entry->offset_bits;
    return entry->first_page + (ordinal ? snav_read(engine, &stream, entry->offset_bits) : 0);
}
