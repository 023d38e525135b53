#include "snav_graph.h"

#include <string.h>

#include "snav_geometry.h"
#include "snav_stream.h"

#define WAYS_BITS 2
#define MAX_WEIGHT_BITS 30

static uint32_t take(const snav_page *page, uint32_t *at, uint32_t count) {
    *at += count;
    return snav_page_bits(page, *at - count, count);
}

/* Reads the header, which fits in the smallest page at any widths. Returns where the runs start,
 * or 0 if the tables would not fit. */
static uint32_t read_layout(const snav *engine, snav_page *page, uint32_t number) {
    const snav_parameters *map = &engine->map;
    uint32_t at = 0;
    uint32_t count_bits = map->slot_bits < 8 ? map->slot_bits + 1 : 8;
    page->vertex_count = (uint8_t)take(page, &at, count_bits);
    page->record_count = (uint8_t)take(page, &at, count_bits);
    page->ghost_count = (uint8_t)take(page, &at, count_bits);
    count_bits = snav_bits_for(page->ghost_count + 1u);
    page->early_ghosts = (uint8_t)take(page, &at, count_bits);
    page->near_ghosts = (uint8_t)take(page, &at, count_bits);
    page->x_bits = (uint8_t)take(page, &at, 5);
    page->y_bits = (uint8_t)take(page, &at, 5);
    page->weight_bits = (uint8_t)take(page, &at, 5);
    page->level_bits = (uint8_t)take(page, &at, 2);
    page->s_reach_bits = engine->image_flags & SNAV_HAS_S_REACH ? (uint8_t)take(page, &at, 5) : 0;
    page->first_index = take(page, &at, map->index_bits);
    page->cell = take(page, &at, map->cell_bits);
    page->x = take(page, &at, map->x_bits);
    page->y = take(page, &at, map->y_bits);

    uint32_t vertices = page->vertex_count;
    uint32_t records = page->record_count;
    uint32_t address_bits = number < map->boundary_pages ? map->boundary_address_bits : 0;
    page->vertex_bits =
        (uint8_t)(page->x_bits + page->y_bits + 3u * page->s_reach_bits + address_bits);
    page->head_bits = (uint8_t)snav_bits_for(vertices + page->ghost_count);
    page->record_bits =
        (uint8_t)(WAYS_BITS + page->level_bits + page->head_bits + page->weight_bits);

    uint32_t vertices_at = at + vertices + records;
    uint32_t ghosts_at = vertices_at + vertices * page->vertex_bits;
    uint32_t records_at = ghosts_at + page->ghost_count * (map->page_bits + map->slot_bits) -
                          page->near_ghosts * (map->page_bits - map->near_bits);
    page->vertices_at = (uint16_t)vertices_at;
    page->ghosts_at = (uint16_t)ghosts_at;
    page->records_at = (uint16_t)records_at;
    if (records_at + records * page->record_bits > engine->payload_bits ||
        vertices + 2 * records > map->index_bytes || vertices > 1u << map->slot_bits ||
        page->early_ghosts + page->near_ghosts > page->ghost_count || records == SNAV_NO_RECORD ||
        page->weight_bits > MAX_WEIGHT_BITS)
        return 0;
    return at;
}

static inline uint32_t head_of(const snav_page *page, uint32_t record) {
    uint32_t at = page->records_at + record * page->record_bits + WAYS_BITS + page->level_bits;
    return snav_page_bits(page, at, page->head_bits);
}

/* A record is stored once, with its tail. The index lets its head find it too. */
static bool build_index(const snav *engine, snav_page *page, uint32_t at) {
    uint32_t vertices = page->vertex_count;
    uint32_t records = page->record_count;
    uint8_t *first = (uint8_t *)snav_index_first(engine, page);
    uint8_t *tails = first + vertices;
    uint8_t *next = tails + records;

    /* Each vertex has a run of ones, one for each record whose tail it is, closed by a zero. */
    uint32_t slot = 0;
    uint32_t record = 0;
    uint32_t bits = 0;
    for (uint32_t i = 0; i < vertices + records; i++, bits >>= 1) {
        if (!(i & 31))
            bits = snav_page_bits(page, at + i, 32);
        /* Written at every step to spare a branch; a later step overwrites a wrong guess. */
        if (record < records)
            tails[record] = (uint8_t)slot;
        record += bits & 1;
        slot += ~bits & 1;
    }
    if (record != records || (records && tails[records - 1] >= vertices))
        return false;

    memset(first, SNAV_NO_RECORD, vertices);
    while (record--)
        first[tails[record]] = (uint8_t)record;
    uint32_t heads = vertices + page->ghost_count;
    uint32_t head_at =
        page->records_at + records * page->record_bits + WAYS_BITS + page->level_bits;
    for (record = records; record--;) {
        head_at -= page->record_bits;
        uint32_t head = snav_page_bits(page, head_at, page->head_bits);
        if (head >= heads)
            return false;
        if (head < vertices && head != tails[record]) {
            next[record] = first[head];
            first[head] = (uint8_t)record;
        }
    }
    return true;
}

const snav_page *snav_graph_page(snav *engine, uint32_t number) {
    const snav_section *graph = &engine->sections[SNAV_SECTION_GRAPH];
    if (number >= graph->page_count)
        snav_corrupt(engine);
    snav_page *page = engine->fault ? NULL : snav_page_get(engine, graph->first_page + number);
    if (page && !page->indexed) {
        uint32_t runs_at = read_layout(engine, page, number);
        page->indexed = runs_at && build_index(engine, page, runs_at);
        if (!page->indexed) {
            snav_corrupt(engine);
            return NULL;
        }
    }
    return page;
}

const snav_page *snav_vertex_page(snav *engine, uint32_t vertex) {
    const snav_page *page = snav_graph_page(engine, snav_page_of(engine, vertex));
    if (page && snav_slot_of(engine, vertex) >= page->vertex_count) {
        snav_corrupt(engine);
        return NULL;
    }
    return page;
}

/* Ghosts are sorted. Those in near pages, in the middle, give their page relative to this one. */
static uint32_t ghost_vertex(const snav *engine, const snav_page *page, uint32_t number,
                             uint32_t ghost) {
    const snav_parameters *map = &engine->map;
    uint32_t width = map->page_bits + map->slot_bits;
    uint32_t saving = map->page_bits - map->near_bits;
    uint32_t at = page->ghosts_at + ghost * width;
    if (ghost < page->early_ghosts)
        return snav_page_bits(page, at, width);
    ghost -= page->early_ghosts;
    if (ghost >= page->near_ghosts)
        return snav_page_bits(page, at - page->near_ghosts * saving, width);
    uint32_t base = (number - (1u << map->near_bits >> 1)) << map->slot_bits;
    return (base + snav_page_bits(page, at - ghost * saving, width - saving)) & ((1u << width) - 1);
}

/* A vertex's records are those whose head it is, linked, then the run of those whose tail it is. */
static inline uint32_t next_record(const snav_page *page, const uint8_t *tails, uint32_t slot,
                                   uint32_t record) {
    if (tails[record] != slot)
        return tails[page->record_count + record];
    record++;
    return record < page->record_count && tails[record] == slot ? record : SNAV_NO_RECORD;
}

uint32_t snav_edge_read(const snav *engine, const snav_page *page, uint32_t vertex, uint32_t record,
                        snav_edge *edge) {
    const uint8_t *tails = snav_index_tails(engine, page);
    uint32_t slot = snav_slot_of(engine, vertex);
    uint32_t at = page->records_at + record * page->record_bits;
    uint32_t link_bits = (uint32_t)page->record_bits - page->weight_bits;
    uint32_t link = snav_page_bits(page, at, link_bits);
    uint32_t other = tails[record];
    edge->weight = snav_page_bits(page, at + link_bits, page->weight_bits) + 1;
    edge->level = (uint8_t)(link >> WAYS_BITS & ((1u << page->level_bits) - 1));
    edge->record = (uint8_t)record;
    if (other == slot) {
        other = link >> WAYS_BITS >> page->level_bits;
        edge->ways = link & 3;
    } else {
        edge->ways = (uint8_t)snav_ways_reversed(link & 3);
    }
    edge->other =
        other < page->vertex_count
            ? vertex - slot + other
            : ghost_vertex(engine, page, snav_page_of(engine, vertex), other - page->vertex_count);
    return next_record(page, tails, slot, record);
}

bool snav_edge_at(snav *engine, uint32_t vertex, uint32_t ordinal, snav_edge *edge) {
    const snav_page *page = snav_vertex_page(engine, vertex);
    if (!page)
        return false;
    const uint8_t *tails = snav_index_tails(engine, page);
    uint32_t record = snav_first_record(engine, page, vertex);
    while (ordinal-- && record != SNAV_NO_RECORD)
        record = next_record(page, tails, snav_slot_of(engine, vertex), record);
    if (record == SNAV_NO_RECORD)
        return false;
    snav_edge_read(engine, page, vertex, record, edge);
    return true;
}

static bool is_twin(const snav *engine, const snav_page *page, uint32_t vertex, uint32_t record,
                    uint32_t from, const snav_edge *edge) {
    snav_edge twin;
    snav_edge_read(engine, page, vertex, record, &twin);
    return twin.other == from && twin.weight == edge->weight && twin.level == edge->level &&
           twin.ways == snav_ways_reversed(edge->ways);
}

bool snav_survey(snav *engine, const snav_page *page, uint32_t vertex, uint32_t side, uint32_t from,
                 const snav_edge *edge, snav_arrival *arrival) {
    const uint8_t *tails = snav_index_tails(engine, page);
    uint32_t slot = snav_slot_of(engine, vertex);
    bool same_page = !((from ^ vertex) >> engine->map.slot_bits);
    uint32_t degree = 0;
    uint32_t top_level = 0;
    uint32_t ordinal = SNAV_NO_RECORD;
    for (uint32_t record = snav_first_record(engine, page, vertex); record != SNAV_NO_RECORD;
         record = next_record(page, tails, slot, record), degree++) {
        uint32_t kind = snav_page_bits(page, page->records_at + record * page->record_bits,
                                       WAYS_BITS + page->level_bits);
        bool is_tail = tails[record] == slot;
        /* A one-way loop leaves its vertex in the reversed graph too. */
        if (kind >> WAYS_BITS > top_level &&
            (kind >> (side ^ !is_tail) & 1 || (is_tail && head_of(page, record) == slot)))
            top_level = kind >> WAYS_BITS;
        if (edge && ordinal == SNAV_NO_RECORD &&
            (same_page ? record == edge->record
                       : is_tail && is_twin(engine, page, vertex, record, from, edge)))
            ordinal = degree;
    }
    arrival->degree = (uint8_t)degree;
    arrival->top_level = (uint8_t)top_level;
    arrival->ordinal = (uint8_t)ordinal;
    return !edge || ordinal != SNAV_NO_RECORD || snav_corrupt(engine);
}

bool snav_twin(snav *engine, uint32_t from, const snav_edge *edge, uint32_t *ordinal) {
    const snav_page *page = snav_vertex_page(engine, edge->other);
    snav_arrival arrival;
    if (!page || !snav_survey(engine, page, edge->other, SNAV_FORWARD, from, edge, &arrival))
        return false;
    *ordinal = arrival.ordinal;
    return true;
}

uint32_t snav_owned_before(const snav *engine, const snav_page *page, uint32_t number,
                           uint32_t record) {
    /* Ghosts are sorted, so one search finds where those of later pages begin. */
    uint32_t low = 0;
    for (uint32_t high = page->ghost_count; low < high;) {
        uint32_t middle = (low + high) >> 1;
        if (snav_page_of(engine, ghost_vertex(engine, page, number, middle)) < number)
            low = middle + 1;
        else
            high = middle;
    }
    uint32_t owned = 0;
    uint32_t at = (uint32_t)page->records_at + WAYS_BITS + page->level_bits;
    for (; record--; at += page->record_bits)
        owned += snav_page_bits(page, at, page->head_bits) < page->vertex_count + low;
    return owned;
}

static uint32_t vertex_at(const snav *engine, const snav_page *page, uint32_t vertex) {
    return page->vertices_at + snav_slot_of(engine, vertex) * page->vertex_bits;
}

void snav_vertex_xy(const snav *engine, const snav_page *page, uint32_t vertex, uint32_t *x,
                    uint32_t *y) {
    uint32_t at = vertex_at(engine, page, vertex);
    *x = page->x + snav_page_bits(page, at, page->x_bits);
    *y = page->y + snav_page_bits(page, at + page->x_bits, page->y_bits);
}

bool snav_vertex_position(snav *engine, uint32_t vertex, snav_position *position) {
    const snav_page *page = snav_vertex_page(engine, vertex);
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
    uint32_t at = vertex_at(engine, page, vertex) + page->x_bits + page->y_bits;
    return snav_page_bits(page, at + which * page->s_reach_bits, page->s_reach_bits);
}

uint32_t snav_boundary_address(const snav *engine, const snav_page *page, uint32_t vertex) {
    uint32_t bits = engine->map.boundary_address_bits;
    return snav_page_bits(page, vertex_at(engine, page, vertex) + page->vertex_bits - bits, bits);
}
