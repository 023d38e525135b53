#include "ring_notes.h"

#include "../engine/geometry.h"
#include "../image/signs.h"
#include "../image/stream.h"

#define NOTE_BITS 8u

static uint32_t seek_notes(snav *engine, snav_stream *table, uint32_t vertex) {
    return snav_seek_rows(engine, table, SNAV_TAG('R', 'I', 'N', 'G'), vertex,
                          2 * snav_handle_bits(engine) + 1 + NOTE_BITS);
}

/* Reads on to the next row of an edge, among those that are `left`. Its key is twice its head, plus
 * 1 if it leaves the ring. */
SNAV_OUTLINE static uint32_t next_note(snav *engine, snav_stream *table, uint32_t *left,
                                       uint32_t from, uint32_t key) {
    while (*left && snav_read(engine, table, snav_handle_bits(engine)) == from) {
        --*left;
        bool leads_there = snav_read(engine, table, snav_handle_bits(engine) + 1) == key;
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
