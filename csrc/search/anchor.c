#include "anchor.h"

#include "../engine/geometry.h"
#include "../image/road.h"

void snav_anchors_clear(snav *engine, uint32_t side) {
    uint32_t first = snav_first_anchor(engine, side);
    engine->sides[side].anchor_end = first;
    engine->regions[SNAV_ANCHORS].used = first * (uint32_t)sizeof(snav_anchor);
}

void snav_anchor_add(snav *engine, uint32_t side, const snav_anchor *anchor) {
    snav_anchor *added = snav_append(engine, SNAV_ANCHORS, sizeof *added);
    if (added) {
        *added = *anchor;
        engine->sides[side].anchor_end++;
    }
}

void snav_anchor_add_vertex(snav *engine, uint32_t side, uint32_t vertex) {
    for (uint32_t i = snav_first_anchor(engine, side); i < engine->sides[side].anchor_end; i++) {
        const snav_anchor *known = snav_anchor_at(engine, i);
        if (known->vertex == vertex && known->record == SNAV_NO_RECORD)
            return;
    }
    snav_anchor anchor = {vertex, 0, 0, SNAV_NO_RECORD, 0};
    snav_anchor_add(engine, side, &anchor);
}

bool snav_record_edge(snav *engine, uint32_t vertex, uint32_t record, snav_edge *edge) {
    const snav_page *page = snav_vertex_page(engine, vertex);
    if (!page || record >= page->record_count)
        return snav_corrupt(engine);
    snav_edge_read(engine, page, vertex, record, edge);
    return true;
}

void snav_anchor_subdivide(snav *engine, snav_anchor *anchor, const snav_position *position) {
    snav_edge edge;
    snav_road road;
    if (anchor->record == SNAV_NO_RECORD || !snav_anchor_edge(engine, anchor, &edge) ||
        !snav_road_open_owned(engine, snav_page_of(engine, anchor->vertex), anchor->record, false,
                              &road))
        return;
    uint64_t before = 0;
    uint64_t after = 0;
    bool ascending = false;
    bool more = true;
    for (uint32_t piece = 0; more; piece++) {
        snav_position from = road.at;
        more = snav_road_advance(engine, &road);
        if (piece <= anchor->piece)
            before += snav_distance(&from, piece == anchor->piece ? position : &road.at);
        if (piece >= anchor->piece)
            after += snav_distance(piece == anchor->piece ? position : &from, &road.at);
        if (piece == anchor->piece)
            ascending = snav_precedes(&from, &road.at);
    }
    /* Rounding the shorter part gives the same split whichever end of the road is its tail. */
    bool tail_is_nearer = before != after ? before < after : ascending;
    uint32_t shorter =
        snav_portion(edge.weight, snav_fraction(tail_is_nearer ? before : after, before + after));
    anchor->offset = tail_is_nearer ? shorter : edge.weight - shorter;
    if (anchor->offset == edge.weight) {
        anchor->vertex = edge.other;
        anchor->offset = 0;
    }
    if (!anchor->offset)
        anchor->record = SNAV_NO_RECORD;
}
