#include "signs.h"

#include "../engine/geometry.h"
#include "stream.h"

#define ROW_COUNT_BITS 32u
#define NOTE_BITS 8u
/* A vertex has no more rows than a page has records, each with two directions. */
#define MOST_ROWS (2 * 256u)

static uint32_t handle_bits(const snav *engine) {
    return engine->map.page_bits + engine->map.slot_bits;
}

uint32_t snav_seek_rows(snav *engine, snav_stream *table, uint32_t tag, uint32_t vertex,
                        uint32_t row_bits) {
    uint32_t section = snav_optional_section(engine, tag);
    if (!section)
        return 0;
    snav_stream_open(table, section, 0);
    uint32_t count = snav_read(engine, table, ROW_COUNT_BITS);
    uint32_t low = 0;
    for (uint32_t high = count; low < high;) {
        uint32_t middle = low + ((high - low) >> 1);
        table->address = ROW_COUNT_BITS + middle * row_bits;
        if (snav_read(engine, table, handle_bits(engine)) < vertex)
            low = middle + 1;
        else
            high = middle;
    }
    table->address = ROW_COUNT_BITS + low * row_bits;
    count -= low;
    return engine->fault ? 0 : count < MOST_ROWS ? count : MOST_ROWS;
}

void snav_sign_read(snav *engine, uint32_t from, uint32_t to, uint32_t style, snav_sign *sign) {
    const snav_parameters *map = &engine->map;
    uint32_t row_bits = 2 * (handle_bits(engine) + map->name_bits) + map->style_bits;
    snav_stream table;
    uint32_t left = snav_seek_rows(engine, &table, SNAV_TAG('S', 'I', 'G', 'N'), from, row_bits);
    while (left-- && snav_read(engine, &table, handle_bits(engine)) == from) {
        bool leads_there = snav_read(engine, &table, handle_bits(engine)) == to;
        bool has_style = snav_read(engine, &table, map->style_bits) == style;
        sign->exit = snav_read(engine, &table, map->name_bits);
        sign->destination = snav_read(engine, &table, map->name_bits);
        if (sign->exit > map->name_count || sign->destination > map->name_count)
            snav_corrupt(engine);
        else if (has_style && (leads_there || to == SNAV_NOWHERE))
            return;
    }
    sign->exit = sign->destination = 0;
}

uint32_t snav_mini_roundabout(snav *engine, uint32_t vertex) {
    snav_stream table;
    uint32_t bits = handle_bits(engine);
    if (!snav_seek_rows(engine, &table, SNAV_TAG('M', 'I', 'N', 'I'), vertex, bits + 1) ||
        snav_read(engine, &table, bits) != vertex)
        return SNAV_NO_CIRCLING;
    return SNAV_CIRCLES_ANTICLOCKWISE + snav_read(engine, &table, 1);
}

static uint32_t seek_notes(snav *engine, snav_stream *table, uint32_t vertex) {
    return snav_seek_rows(engine, table, SNAV_TAG('R', 'I', 'N', 'G'), vertex,
                          2 * handle_bits(engine) + 1 + NOTE_BITS);
}

/* Reads on to the next row of an edge, among those that are `left`. Its key is twice its head, plus
 * 1 if it leaves the ring. */
SNAV_OUTLINE static uint32_t next_note(snav *engine, snav_stream *table, uint32_t *left,
                                       uint32_t from, uint32_t key) {
    while (*left && snav_read(engine, table, handle_bits(engine)) == from) {
        --*left;
        bool leads_there = snav_read(engine, table, handle_bits(engine) + 1) == key;
        uint32_t note = snav_read(engine, table, NOTE_BITS);
        if (leads_there)
            return note;
    }
    return SNAV_NO_NOTE;
}

uint32_t snav_ring_note(snav *engine, uint32_t from, uint32_t to, bool is_exit) {
    snav_stream table;
    uint32_t left = seek_notes(engine, &table, from);
    return next_note(engine, &table, &left, from, to << 1 | is_exit);
}

uint32_t snav_mini_exit(snav *engine, uint32_t vertex, uint32_t entry, uint32_t exit) {
    snav_stream table;
    uint32_t left = seek_notes(engine, &table, vertex);
    uint32_t entry_error = SNAV_NOWHERE, exit_error = SNAV_NOWHERE;
    uint32_t counted = 0, by_entry = 0, by_exit = 0, note;
    while ((note = next_note(engine, &table, &left, vertex, vertex << 1)) != SNAV_NO_NOTE) {
        uint32_t bearing = (note >> 1 << 2) + 2;
        counted += note & 1;
        uint32_t error = snav_magnitude(snav_turn(bearing, entry));
        if (error < entry_error) {
            entry_error = error;
            by_entry = counted;
        }
        error = snav_magnitude(snav_turn(bearing, exit));
        if (error < exit_error) {
            exit_error = error;
            by_exit = note & 1 ? counted : 0;
        }
    }
    if (exit_error == SNAV_NOWHERE)
        return SNAV_NO_NOTE;
    return by_exit ? (by_exit - by_entry + (by_exit > by_entry ? 0 : counted)) & UINT8_MAX : 0;
}
