/* Anchors: where the ends of the route lie in the graph.
 *
 * A position lies on every road through it, which covers the copies that turn restrictions make,
 * so each end has a list. The start's anchors come first in their region. */
#ifndef SNAV_ANCHOR_H
#define SNAV_ANCHOR_H

#include "../image/graph.h"

typedef struct snav_anchor {
    uint32_t vertex; /* the vertex itself, or the tail of the record */
    uint32_t offset; /* the weight between that and the position */
    uint16_t piece;  /* the bends between them */
    uint8_t record;  /* SNAV_NO_RECORD if the anchor is a vertex */
    uint8_t ways;    /* in which the route may use the road, seen from its tail */
} snav_anchor;

static inline snav_anchor *snav_anchor_at(const snav *engine, uint32_t index) {
    return (snav_anchor *)engine->regions[SNAV_ANCHORS].start + index;
}

static inline uint32_t snav_first_anchor(const snav *engine, uint32_t side) {
    return side == SNAV_FORWARD ? 0 : engine->sides[SNAV_FORWARD].anchor_end;
}

/* Forgets the anchors of the side that is being located. */
SNAV_PRIVATE void snav_anchors_clear(snav *engine, uint32_t side);

SNAV_PRIVATE void snav_anchor_add(snav *engine, uint32_t side, const snav_anchor *anchor);

SNAV_PRIVATE void snav_anchor_add_vertex(snav *engine, uint32_t side, uint32_t vertex);

/* Decodes a record of a vertex's page, as that vertex sees it. */
SNAV_PRIVATE bool snav_record_edge(snav *engine, uint32_t vertex, uint32_t record, snav_edge *edge);

/* Decodes an anchor's road, as its tail sees it. */
static inline bool snav_anchor_edge(snav *engine, const snav_anchor *anchor, snav_edge *edge) {
    return snav_record_edge(engine, anchor->vertex, anchor->record, edge);
}

/* Shares the weight of an anchor's road out by length. As a weight is at least 1, an anchor with
 * none on one side becomes the vertex there. */
SNAV_PRIVATE void snav_anchor_subdivide(snav *engine, snav_anchor *anchor,
                                        const snav_position *position);

#endif
