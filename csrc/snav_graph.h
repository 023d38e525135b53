/* The graph's pages, read where they lie in the cache, still packed.
 *
 * A page holds some neighbouring vertices and one record for each road that touches them. A road
 * to a vertex of another page, a ghost, has a twin record there. */
#ifndef SNAV_GRAPH_H
#define SNAV_GRAPH_H

#include "snav_pager.h"

#define SNAV_NO_RECORD 0xFFu

/* Which ways a road may be travelled, seen from one end. Bit `side` is the one that side needs. */
enum { SNAV_LEAVES = 1, SNAV_ENTERS = 2 };

static inline uint32_t snav_ways_reversed(uint32_t ways) {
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

/* What the search must know of a vertex on reaching it. */
typedef struct snav_arrival {
    uint8_t degree;
    uint8_t top_level; /* of the edges that leave it, for the handicap */
    uint8_t ordinal;   /* of the edge that it was reached by, among its own */
} snav_arrival;

/* Returns a page of the graph section, checked and indexed, or NULL. */
const snav_page *snav_graph_page(snav *engine, uint32_t number);

/* The same for the page of a vertex, which must exist. */
const snav_page *snav_vertex_page(snav *engine, uint32_t vertex);

/* The page's index: each vertex's first record, each record's tail, and each record's successor
 * among the records of its head. */
static inline const uint8_t *snav_index_first(const snav *engine, const snav_page *page) {
    return (const uint8_t *)page->words + (engine->payload_bits >> 3) + 4;
}

static inline const uint8_t *snav_index_tails(const snav *engine, const snav_page *page) {
    return snav_index_first(engine, page) + page->vertex_count;
}

/* Steps through a vertex's roads, from this record until SNAV_NO_RECORD. */
static inline uint32_t snav_first_record(const snav *engine, const snav_page *page,
                                         uint32_t vertex) {
    return snav_index_first(engine, page)[snav_slot_of(engine, vertex)];
}

/* Decodes one of a vertex's records. Returns its next. */
uint32_t snav_edge_read(const snav *engine, const snav_page *page, uint32_t vertex, uint32_t record,
                        snav_edge *edge);

/* Decodes a vertex's road number `ordinal`. Returns false, with no fault, if it has fewer. */
bool snav_edge_at(snav *engine, uint32_t vertex, uint32_t ordinal, snav_edge *edge);

/* Surveys `vertex` for one side. If `edge`, a road of `from`, led to it, finds that road too. */
bool snav_survey(snav *engine, const snav_page *page, uint32_t vertex, uint32_t side, uint32_t from,
                 const snav_edge *edge, snav_arrival *arrival);

/* Gives the ordinal that `edge`, a road of `from`, has at its other end. */
bool snav_twin(snav *engine, uint32_t from, const snav_edge *edge, uint32_t *ordinal);

/* Counts the records before `record` whose other end is not in a later page. */
uint32_t snav_owned_before(const snav *engine, const snav_page *page, uint32_t number,
                           uint32_t record);

/* In map units from the map's south-west corner. */
void snav_vertex_xy(const snav *engine, const snav_page *page, uint32_t vertex, uint32_t *x,
                    uint32_t *y);

bool snav_vertex_position(snav *engine, uint32_t vertex, snav_position *position);

/* Where a boundary vertex's record lies in the boundary section. */
uint32_t snav_boundary_address(const snav *engine, const snav_page *page, uint32_t vertex);

enum { SNAV_ANTI_S_REACH = 2 };

/* The S-reach for side `which`, or the anti-S-reach, in an image that has them. */
uint32_t snav_s_reach(const snav *engine, const snav_page *page, uint32_t vertex, uint32_t which);

#endif
