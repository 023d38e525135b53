#include "index.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/pager.h"
#include "../image/stream.h"
#include "aside.h"

#define INDEX_TAG SNAV_TAG('F', 'I', 'N', 'D')
#define EXTRAS_TAG SNAV_TAG('W', 'O', 'R', 'D')
#define INDEX_WIDTH_WORDS 3
#define WORDS_PER_RUN 16u
#define SHARED_GROUP 3
#define POSTINGS_LENGTH_GROUP 6
#define GROUP_WIDTH_BITS 4
#define OFFSET_WIDTH_BITS 5
#define PLACE_UNIT_SHIFT 4
#define TOWN_SIZE_BITS 3

void snav_index_open(snav *engine, snav_index *index) {
    snav_stream stream;
    snav_stream_open(&stream, snav_optional_section(engine, INDEX_TAG), 0);
    if (!stream.section)
        snav_fail(engine, SNAV_NOT_IN_IMAGE);
    snav_read_words(engine, &stream, index, offsetof(snav_index, blocks), INDEX_WIDTH_WORDS);
    snav_tree_read(engine, &stream, &index->blocks);
    snav_extras *extras = &index->extras;
    memset(extras, 0, sizeof *extras);
    extras->section = snav_optional_section(engine, EXTRAS_TAG);
    snav_stream_open(&stream, extras->section, 0);
    if (extras->section)
        snav_read_words(engine, &stream, extras, offsetof(snav_extras, section), INDEX_WIDTH_WORDS);
}

int snav_kind_name(snav *engine, uint32_t kind) {
    int32_t query_fault = snav_set_query_aside(engine);
    snav_index index;
    snav_index_open(engine, &index);
    snav_stream stream;
    snav_stream_open(&stream, index.blocks.section,
                     index.kinds + (kind - 1) * engine->map.name_bits);
    bool is_listed = kind - 1 < index.kind_count && kind != index.extras.closed_kind;
    uint32_t name = is_listed ? snav_read(engine, &stream, engine->map.name_bits) : 0;
    if (name > engine->map.name_count || name >> 31 || index.kind_count > UINT8_MAX)
        snav_corrupt(engine);
    return snav_resume_query(engine, query_fault, (int)name);
}

uint32_t snav_word_read(snav *engine, snav_stream *stream, uint8_t *word, uint8_t *last) {
    uint32_t at = snav_read_number(engine, stream, SHARED_GROUP);
    for (uint32_t byte = 0; byte != ' ' && !engine->fault; at++) {
        *last = (uint8_t)byte;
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

uint32_t snav_word_seek(snav *engine, const snav_index *index, bool in_extras, const uint8_t *key,
                        uint32_t length, uint8_t word[SNAV_FOLDED_BYTES]) {
    const snav_extras *extras = &index->extras;
    uint32_t runs = in_extras ? extras->runs : index->runs;
    uint32_t address_bits = in_extras ? extras->address_bits : index->run_address_bits;
    uint8_t last;
    snav_stream stream;
    snav_stream_open(&stream, in_extras ? extras->section : index->blocks.section, 0);
    memset(word, 0, SNAV_FOLDED_BYTES);
    /* The last run that starts before the key, or else the first. */
    for (uint32_t low = 0, high = in_extras ? extras->run_count : index->run_count;;) {
        uint32_t middle = low + ((high - low) >> 1);
        stream.address = runs + middle * address_bits;
        stream.address = snav_read(engine, &stream, address_bits);
        if (middle == low)
            break;
        snav_word_read(engine, &stream, word, &last);
        *(precedes_key(word, key, length) ? &low : &high) = middle;
    }
    for (uint32_t left = WORDS_PER_RUN + 1; left--;) {
        uint32_t address = stream.address;
        stream.address = snav_word_read(engine, &stream, word, &last);
        if (!precedes_key(word, key, length))
            return address;
    }
    return snav_corrupt(engine);
}

/* Finds the words from `key` up to where its last byte is `span` greater. Returns their size. */
static uint32_t seek_range(snav *engine, const snav_index *index, bool in_extras, uint8_t *key,
                           uint32_t length, uint32_t span, uint32_t *start) {
    uint8_t word[SNAV_FOLDED_BYTES];
    uint32_t end = *start = snav_word_seek(engine, index, in_extras, key, length, word);
    uint8_t last = key[length - 1];
    key[length - 1] = (uint8_t)(last + span);
    if (precedes_key(word, key, length))
        end = snav_word_seek(engine, index, in_extras, key, length, word);
    key[length - 1] = last;
    return end - *start;
}

void snav_postings_open(snav *engine, const snav_index *index, uint8_t *key, uint32_t length,
                        uint32_t roles, snav_postings *postings) {
    postings->end = seek_range(engine, index, false, key, length, 1, &postings->word_end);
    postings->end += postings->word_end;
    snav_stream_open(&postings->stream, index->blocks.section, postings->word_end);
    postings->roles = (uint8_t)roles;
    postings->extra_size = 0;
    if (roles && index->extras.section)
        postings->extra_size = seek_range(engine, index, true, key, length,
                                          key[length - 1] == ' ' ? snav_bits_for(roles + 1) : 1,
                                          &postings->extra_start);
}

static void open_word(snav *engine, const snav_index *index, snav_postings *postings) {
    snav_stream *stream = &postings->stream;
    uint8_t last = 0;
    postings->word_end = snav_word_read(engine, stream, NULL, &last);
    uint32_t role = stream->section == index->blocks.section ? 0 : last & 7u;
    bool is_common = postings->word_end - stream->address > SNAV_COMMON_WORD_BITS;
    postings->group_bits = (uint8_t)(snav_read(engine, stream, GROUP_WIDTH_BITS) + 1);
    postings->entry = SNAV_NOWHERE;
    if ((role && !(postings->roles & SNAV_ROLE(role))) ||
        (is_common && postings->roles & SNAV_NO_COMMON_WORDS && role != SNAV_OF_COMMON_NAME))
        stream->address = postings->word_end;
}

bool snav_postings_next(snav *engine, const snav_index *index, snav_postings *postings) {
    snav_stream *stream = &postings->stream;
    while (stream->address >= postings->word_end) {
        if (engine->fault)
            return false;
        if (stream->address < postings->end) {
            open_word(engine, index, postings);
        } else if (postings->extra_size) {
            snav_stream_open(stream, index->extras.section, postings->extra_start);
            postings->word_end = postings->extra_start;
            postings->end = postings->extra_start + postings->extra_size;
            postings->extra_size = 0;
        } else {
            return false;
        }
    }
    postings->entry += snav_read_number(engine, stream, postings->group_bits) + 1;
    if (postings->entry >> SNAV_BLOCK_SHIFT >= index->blocks.leaf_count)
        snav_corrupt(engine);
    return !engine->fault;
}

bool snav_postings_have_town(snav *engine, const snav_index *index, snav_postings *postings) {
    postings->end = 0;
    postings->roles &= SNAV_ROLE(SNAV_OF_TOWN);
    return postings->roles && snav_postings_next(engine, index, postings);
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
        entry->page_count = 0;
    }
    if (entry->name > map->name_count || entry->town > map->name_count ||
        entry->kind - 1 >= index->kind_count || !snav_on_earth(&box->south_west))
        snav_corrupt(engine);
    if (entry->kind == index->extras.closed_kind)
        entry->kind = SNAV_STREET;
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

void snav_details_read(snav *engine, const snav_index *index, uint32_t number,
                       snav_details *details) {
    const snav_extras *extras = &index->extras;
    uint32_t widths[] = {extras->text_bits, extras->text_bits, extras->houses_bits, TOWN_SIZE_BITS};
    uint32_t fields[4];
    snav_stream stream;
    memset(fields, 0, sizeof fields);
    if (extras->section) {
        snav_stream_open(&stream, extras->section,
                         extras->details + (number >> SNAV_BLOCK_SHIFT) * extras->address_bits);
        stream.address = snav_read(engine, &stream, extras->address_bits);
        for (uint32_t left = snav_low_bits(number, SNAV_BLOCK_SHIFT) + 1; left--;) {
            uint32_t stored = snav_read(engine, &stream, 4);
            /* Only the towns carry over from the entry before. */
            fields[1] = fields[2] = fields[3] = 0;
            for (uint32_t i = 0; stored; i++, stored >>= 1)
                if (stored & 1)
                    fields[i] = snav_read(engine, &stream, widths[i]);
        }
    }
    memcpy(details, fields, sizeof fields);
}
