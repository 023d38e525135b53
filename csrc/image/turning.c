#include "turning.h"

#include "signs.h"
#include "stream.h"

#define RELEASED_PENALTY 300u
#define LONGEST_METADATA 240u /* up to the metric */

/* An image from before TURN has only its metadata, in which `"profile":"road-bike","metric":"time"`
 * is known by the last letters of each value. */
static uint32_t rules_by_metadata(snav *engine) {
    uint32_t rules = 0;
    uint32_t letters = 0;
    snav_stream text;
    snav_stream_open(&text, snav_optional_section(engine, SNAV_TAG('M', 'E', 'T', 'A')), 0);
    for (uint32_t left = text.section ? LONGEST_METADATA : 0; left--;) {
        uint32_t letter = snav_read(engine, &text, 8);
        if (!letter)
            break;
        if (letter == '"' &&
            (letters == SNAV_TAG('b', 'i', 'k', 'e') || letters == SNAV_TAG('f', 'o', 'o', 't')))
            rules |= SNAV_TURNS_ANYWHERE;
        if (letter == '"' && letters == SNAV_TAG('t', 'i', 'm', 'e'))
            rules |= RELEASED_PENALTY;
        letters = letters >> 8 | letter << 24;
    }
    return rules;
}

uint32_t snav_turning_rules(snav *engine) {
    snav_stream table;
    table.section = 0;
    snav_seek_rows(engine, &table, SNAV_TURN_TAG, SNAV_NOWHERE,
                   engine->map.page_bits + engine->map.slot_bits);
    return table.section ? snav_read(engine, &table, 32) : rules_by_metadata(engine);
}

bool snav_bars_turning(snav *engine, uint32_t vertex) {
    snav_stream table;
    uint32_t bits = engine->map.page_bits + engine->map.slot_bits;
    return snav_seek_rows(engine, &table, SNAV_TURN_TAG, vertex, bits) &&
           snav_read(engine, &table, bits) == vertex;
}
