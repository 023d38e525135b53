#include "signs.h"

#include "stream.h"

#define ROW_COUNT_BITS 32u
/* A vertex has no more rows than a page has records, each with two directions. */
#define MOST_ROWS (2 * 256u)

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
        if (snav_read(engine, table, snav_handle_bits(engine)) < vertex)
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
    uint32_t row_bits = 2 * (snav_handle_bits(engine) + map->name_bits) + map->style_bits;
    snav_stream table;
    uint32_t left = snav_seek_rows(engine, &table, SNAV_TAG('S', 'I', 'G', 'N'), from, row_bits);
    while (left-- && snav_read(engine, &table, snav_handle_bits(engine)) == from) {
        bool leads_there = snav_read(engine, &table, snav_handle_bits(engine)) == to;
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
    uint32_t bits = snav_handle_bits(engine);
    if (!snav_seek_rows(engine, &table, SNAV_TAG('M', 'I', 'N', 'I'), vertex, bits + 1) ||
        snav_read(engine, &table, bits) != vertex)
        return SNAV_NO_CIRCLING;
    return SNAV_CIRCLES_ANTICLOCKWISE + snav_read(engine, &table, 1);
}
