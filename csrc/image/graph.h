/* The graph's pages, read where they lie in the cache, still packed.
 *
 * A page holds some neighbouring vertices and one record for each road that touches them. A road
 * to a vertex of another page, a ghost, has a twin record there. */
#ifndef SNAV_GRAPH_H
#define SNAV_GRAPH_H

#include "pager.h"

#define SNAV_NO_RECORD 0xFFu
#define SNAV_NOT_OWNED 0u /* which no successor is */
#define SNAV_WAYS_BITS 2

/* Which ways a road may be travelled, seen from one end. Bit `side` is the one that side needs. */
enum { SNAV_LEAVES = 1, SNAV_ENTERS = 2 };

SNAV_INLINE uint32_t snav_ways_reversed(uint32_t ways) {
    return (ways >> 1 | ways << 1) & 3;
}

/* A road, seen from one of its vertices. */
typedef struct snav_edge {
    uint32_t other;
    uint32_t weight;
    uint8_t level;
    uint8_t ways;
    uint8_t record;
} snav_edge;

/* Decodes one of the ghosts of page `number`. */
SNAV_PRIVATE uint32_t snav_ghost_vertex(const snav *engine, const snav_page *page, uint32_t number,
                                        uint32_t ghost);

/* How ready a page is. Its vertices' fields can be read before its roads can. */
enum { SNAV_LAID_OUT = 1, SNAV_INDEXED };

SNAV_PRIVATE const snav_page *snav_graph_page_prepare(snav *engine, uint32_t number,
                                                      uint32_t readiness);

SNAV_INLINE const snav_page *snav_graph_page_at(snav *engine, uint32_t number, uint32_t readiness) {
    if (number == engine->cache.graph_number)
        return engine->cache.graph_page;
    return snav_graph_page_prepare(engine, number, readiness);
}

/* Returns a page of the graph section, checked and indexed, or NULL. */
SNAV_INLINE const snav_page *snav_graph_page(snav *engine, uint32_t number) {
    return snav_graph_page_at(engine, number, SNAV_INDEXED);
}

/* The same for the page of a vertex, which must exist. */
SNAV_PRIVATE const snav_page *snav_vertex_page(snav *engine, uint32_t vertex);

/* The same without the index, for reading only the vertex's own fields. */
SNAV_PRIVATE const snav_page *snav_vertex_fields(snav *engine, uint32_t vertex);

/* The page's index: each vertex's first record, each record's tail, and each record's successor
 * among the records of its head, or SNAV_NOT_OWNED if that is in a later page. */
SNAV_INLINE const uint8_t *snav_index_first(const snav *engine, const snav_page *page) {
    return (const uint8_t *)page + engine->cache.index_offset;
}

SNAV_INLINE const uint8_t *snav_index_tails(const snav *engine, const snav_page *page) {
    return snav_index_first(engine, page) + page->vertex_count;
}

/* Steps through a vertex's roads, from this record until SNAV_NO_RECORD. */
SNAV_INLINE uint32_t snav_first_record(const snav *engine, const snav_page *page, uint32_t vertex) {
    return snav_index_first(engine, page)[snav_slot_of(engine, vertex)];
}

/* A vertex's records are those whose head it is, linked, then the run of those whose tail it is. */
SNAV_INLINE uint32_t snav_next_record(const snav_page *page, const uint8_t *tails, uint32_t slot,
                                      uint32_t record) {
    if (tails[record] != slot)
        return tails[page->record_count + record];
    record++;
    return record < page->record_count && tails[record] == slot ? record : SNAV_NO_RECORD;
}

SNAV_INLINE uint32_t snav_record_at(const snav_page *page, uint32_t record) {
    return page->records_at + record * page->record_bits;
}

SNAV_INLINE uint32_t snav_record_level(const snav_page *page, uint32_t record) {
    uint32_t bits = snav_page_short(page, snav_record_at(page, record));
    return snav_low_bits(bits >> SNAV_WAYS_BITS, page->level_bits);
}

/* Decodes one of a vertex's records. Returns its next. */
SNAV_PRIVATE uint32_t snav_edge_read(const snav *engine, const snav_page *page, uint32_t vertex,
                                     uint32_t record, snav_edge *edge);

/* The same for a road of level `inf`. Any other is given with no ways, and at once. */
SNAV_PRIVATE uint32_t snav_unbounded_read(const snav *engine, const snav_page *page,
                                          uint32_t vertex, uint32_t record, snav_edge *edge);

/* Decodes a vertex's road number `ordinal`. Returns false, with no fault, if it has fewer. */
SNAV_PRIVATE bool snav_edge_at(snav *engine, uint32_t vertex, uint32_t ordinal, snav_edge *edge);

/* The highest level of the edges that leave a vertex, as one side sees the graph. */
SNAV_PRIVATE uint32_t snav_top_level(const snav *engine, const snav_page *page, uint32_t vertex,
                                     uint32_t side);

/* The ordinal that `edge`, a road of `from`, has at its other end, whose page this is. */
SNAV_PRIVATE uint32_t snav_twin_ordinal(snav *engine, const snav_page *page, uint32_t from,
                                        const snav_edge *edge);

/* The same, finding the page. */
SNAV_PRIVATE bool snav_twin(snav *engine, uint32_t from, const snav_edge *edge, uint32_t *ordinal);

/* Counts the records before `record` whose other end is not in a later page. */
SNAV_INLINE uint32_t snav_owned_before(const snav *engine, const snav_page *page, uint32_t record) {
    const uint8_t *successors = snav_index_tails(engine, page) + page->record_count;
    uint32_t owned = 0;
    while (record--)
        owned += successors[record] != SNAV_NOT_OWNED;
    return owned;
}

SNAV_INLINE uint32_t snav_vertex_at(const snav *engine, const snav_page *page, uint32_t vertex) {
    return page->vertices_at + snav_slot_of(engine, vertex) * page->vertex_bits;
}

/* In map units from the map's south-west corner. */
SNAV_INLINE void snav_vertex_xy(const snav *engine, const snav_page *page, uint32_t vertex,
                                uint32_t *x, uint32_t *y) {
    uint32_t at = snav_vertex_at(engine, page, vertex);
    uint32_t bits = snav_page_word(page, at);
    *x = page->x + snav_low_bits(bits, page->x_bits);
    bits = page->vertex_bits <= 32 ? bits >> page->x_bits
                                   : snav_page_bits(page, at + page->x_bits, page->y_bits);
    *y = page->y + snav_low_bits(bits, page->y_bits);
}

SNAV_PRIVATE bool snav_vertex_position(snav *engine, uint32_t vertex, snav_position *position);

/* Where a boundary vertex's record lies in the boundary section. */
SNAV_PRIVATE uint32_t snav_boundary_address(const snav *engine, const snav_page *page,
                                            uint32_t vertex);

enum { SNAV_ANTI_S_REACH = 2 };

/* The S-reach for side `which`, or the anti-S-reach, in an image that has them. */
SNAV_PRIVATE uint32_t snav_s_reach(const snav *engine, const snav_page *page, uint32_t vertex,
                                   uint32_t which);

#endif
