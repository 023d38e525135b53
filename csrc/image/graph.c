#include "graph.h"

#include "../engine/geometry.h"

SNAV_INLINE const snav_page *with_vertex(snav *engine, const snav_page *page, uint32_t vertex) {
    if (page && snav_slot_of(engine, vertex) >= page->vertex_count) {
        snav_corrupt(engine);
        return NULL;
    }
    return page;
}

const snav_page *snav_vertex_page(snav *engine, uint32_t vertex) {
    return with_vertex(engine, snav_graph_page(engine, snav_page_of(engine, vertex)), vertex);
}

const snav_page *snav_vertex_fields(snav *engine, uint32_t vertex) {
    const snav_page *page = snav_graph_page_at(engine, snav_page_of(engine, vertex), SNAV_LAID_OUT);
    return with_vertex(engine, page, vertex);
}

/* Ghosts are sorted. Those in near pages, in the middle, give their page relative to this one. */
uint32_t snav_ghost_vertex(const snav *engine, const snav_page *page, uint32_t number,
                           uint32_t ghost) {
    const snav_parameters *map = &engine->map;
    uint32_t width = map->page_bits + map->slot_bits;
    uint32_t saving = map->page_bits - map->near_bits;
    uint32_t at = page->ghosts_at + ghost * width;
    uint32_t near = ghost - page->early_ghosts;
    if (near < page->near_ghosts) {
        uint32_t base = (number - (1u << map->near_bits >> 1)) << map->slot_bits;
        uint32_t code = snav_low_bits(snav_page_word(page, at - near * saving), width - saving);
        return snav_low_bits(base + code, width);
    }
    if (ghost >= page->early_ghosts)
        at -= page->near_ghosts * saving;
    return snav_page_bits(page, at, width);
}

/* Weights are coded like floats: exactly up to 2^(precision + 1), and beyond with that many bits.
 */
SNAV_INLINE uint32_t decode_weight(const snav *engine, uint32_t code) {
    uint32_t precision = engine->map.weight_precision;
    uint32_t exponent = code >> precision;
    if (exponent-- <= 1)
        return code;
    code = (code - (exponent << precision)) << (exponent & 31);
    return ((code - 1) & SNAV_MAX_WEIGHT) + 1;
}

/* Gives a record as it is stored: its head's number in the page, and its weight's code. */
SNAV_APART void read_record(const snav_page *page, uint32_t record, snav_edge *edge) {
    edge->record = (uint8_t)record;
    uint32_t at = snav_record_at(page, record);
    uint32_t bits = snav_page_word(page, at);
    edge->ways = bits & 3;
    bits >>= SNAV_WAYS_BITS;
    edge->level = (uint8_t)snav_take_bits(&bits, page->level_bits);
    edge->other = snav_take_bits(&bits, page->head_bits);
    if (page->record_bits > 32)
        bits = snav_page_bits(page, at + page->record_bits - page->weight_bits, page->weight_bits);
    edge->weight = snav_take_bits(&bits, page->weight_bits) + 1;
}

uint32_t snav_edge_read(const snav *engine, const snav_page *page, uint32_t vertex, uint32_t record,
                        snav_edge *edge) {
    read_record(page, record, edge);
    edge->weight = decode_weight(engine, edge->weight);
    record = edge->record;
    const uint8_t *tail = snav_index_tails(engine, page) + record;
    uint32_t slot = snav_slot_of(engine, vertex);
    if (*tail != slot) {
        edge->ways = (uint8_t)snav_ways_reversed(edge->ways);
        edge->other = vertex - slot + *tail;
        return tail[page->record_count];
    }
    if (++record == page->record_count || tail[1] != slot)
        record = SNAV_NO_RECORD;
    if (edge->other < page->vertex_count)
        edge->other += vertex - slot;
    else
        edge->other = snav_ghost_vertex(engine, page, snav_page_of(engine, vertex),
                                        edge->other - page->vertex_count);
    return record;
}

uint32_t snav_unbounded_read(const snav *engine, const snav_page *page, uint32_t vertex,
                             uint32_t record, snav_edge *edge) {
    if (snav_record_level(page, record) == SNAV_UNBOUNDED)
        return snav_edge_read(engine, page, vertex, record, edge);
    edge->ways = 0;
    return snav_next_record(page, snav_index_tails(engine, page), snav_slot_of(engine, vertex),
                            record);
}

bool snav_edge_at(snav *engine, uint32_t vertex, uint32_t ordinal, snav_edge *edge) {
    const snav_page *page = snav_vertex_page(engine, vertex);
    if (!page)
        return false;
    const uint8_t *tails = snav_index_tails(engine, page);
    uint32_t record = snav_first_record(engine, page, vertex);
    while (ordinal-- && record != SNAV_NO_RECORD)
        record = snav_next_record(page, tails, snav_slot_of(engine, vertex), record);
    if (record == SNAV_NO_RECORD)
        return false;
    snav_edge_read(engine, page, vertex, record, edge);
    return true;
}

uint32_t snav_top_level(const snav *engine, const snav_page *page, uint32_t vertex, uint32_t side) {
    const uint8_t *tails = snav_index_tails(engine, page);
    uint32_t slot = snav_slot_of(engine, vertex);
    uint32_t top_level = 0;
    for (uint32_t record = snav_first_record(engine, page, vertex); record != SNAV_NO_RECORD;
         record = snav_next_record(page, tails, slot, record)) {
        uint32_t bits = snav_page_word(page, snav_record_at(page, record));
        uint32_t level = snav_low_bits(bits >> SNAV_WAYS_BITS, page->level_bits);
        if (level <= top_level)
            continue;
        bool is_tail = tails[record] == slot;
        uint32_t head = snav_low_bits(bits >> SNAV_WAYS_BITS >> page->level_bits, page->head_bits);
        /* A one-way loop leaves its vertex in the reversed graph too. */
        if (bits >> (side ^ !is_tail) & 1 || (is_tail && head == slot))
            top_level = level;
    }
    return top_level;
}

static bool is_twin(const snav *engine, const snav_page *page, uint32_t record, uint32_t from,
                    const snav_edge *edge) {
    snav_edge twin;
    read_record(page, record, &twin);
    if (twin.level != edge->level || twin.other < page->vertex_count)
        return false;
    twin.other = snav_ghost_vertex(engine, page, snav_page_of(engine, edge->other),
                                   twin.other - page->vertex_count);
    return twin.other == from && decode_weight(engine, twin.weight) == edge->weight &&
           twin.ways == snav_ways_reversed(edge->ways);
}

uint32_t snav_twin_ordinal(snav *engine, const snav_page *page, uint32_t from,
                           const snav_edge *edge) {
    const uint8_t *tails = snav_index_tails(engine, page);
    uint32_t slot = snav_slot_of(engine, edge->other);
    bool same_page = !snav_page_of(engine, from ^ edge->other);
    uint32_t ordinal = 0;
    for (uint32_t record = snav_index_first(engine, page)[slot]; record != SNAV_NO_RECORD;
         record = snav_next_record(page, tails, slot, record), ordinal++)
        if (same_page ? record == edge->record
                      : tails[record] == slot && is_twin(engine, page, record, from, edge))
            return ordinal;
    return snav_corrupt(engine);
}

bool snav_twin(snav *engine, uint32_t from, const snav_edge *edge, uint32_t *ordinal) {
    const snav_page *page = snav_vertex_page(engine, edge->other);
    *ordinal = page ? snav_twin_ordinal(engine, page, from, edge) : 0;
    return !engine->fault;
}

bool snav_vertex_position(snav *engine, uint32_t vertex, snav_position *position) {
    const snav_page *page = snav_vertex_fields(engine, vertex);
    if (page) {
        uint32_t x, y;
        snav_vertex_xy(engine, page, vertex, &x, &y);
        position->lon = (int32_t)(engine->map.west + (x << engine->map.unit_shift));
        position->lat = (int32_t)(engine->map.south + (y << engine->map.unit_shift));
        if (snav_on_earth(position))
            return true;
    }
    position->lat = position->lon = 0;
    return snav_corrupt(engine);
}

uint32_t snav_s_reach(const snav *engine, const snav_page *page, uint32_t vertex, uint32_t which) {
    uint32_t at = snav_vertex_at(engine, page, vertex) + page->x_bits + page->y_bits;
    return snav_page_bits(page, at + which * page->s_reach_bits, page->s_reach_bits);
}

uint32_t snav_boundary_address(const snav *engine, const snav_page *page, uint32_t vertex) {
    uint32_t bits = engine->map.boundary_address_bits;
    uint32_t end = snav_vertex_at(engine, page, vertex) + page->vertex_bits;
    return snav_page_bits(page, end - bits, bits);
}
