#include "scan.h"

#include <string.h>

#include "anchor.h"
#include "cell.h"
#include "meeting.h"
#include "queue.h"
#include "relax.h"
#include "settled.h"

bool snav_seed_edge(snav *engine, uint32_t side, uint32_t seed, snav_edge *edge) {
    const snav_anchor *anchor = snav_anchor_at(engine, seed >> 1);
    bool to_head = seed & 1;
    bool is_led_in = side == SNAV_FORWARD && engine->ends.lead_in.is_used;
    if (is_led_in || anchor->record == SNAV_NO_RECORD) {
        edge->other = is_led_in ? engine->ends.lead_in.end : anchor->vertex;
        edge->weight = 0;
        edge->level = 0;
        return is_led_in ? !seed : !to_head;
    }
    uint32_t ways = to_head ? anchor->ways : snav_ways_reversed(anchor->ways);
    if (!(ways >> side & 1) || !snav_anchor_edge(engine, anchor, edge))
        return false;
    edge->weight = to_head ? edge->weight - anchor->offset : anchor->offset;
    if (!to_head)
        edge->other = anchor->vertex;
    return true;
}

void snav_forget_search(snav *engine) {
    engine->stats.cells_touched = 0;
    engine->queued[SNAV_FORWARD] = engine->queued[SNAV_BACKWARD] = 0;
    for (uint32_t side = 0; side < 2; side++)
        memset(&engine->sides[side], 0, offsetof(snav_side, anchor_end));
    snav_pager_forget_search(engine);
}

void snav_seed(snav *engine, uint32_t side) {
    snav_edge edge;
    snav_label origin;
    origin.cost = 0;
    origin.vertex = origin.link = SNAV_NOWHERE;
    snav_budget_fill(engine, origin.budget);
    uint32_t end = 2 * engine->sides[side].anchor_end;
    for (uint32_t seed = 2 * snav_first_anchor(engine, side); seed < end; seed++)
        if (snav_seed_edge(engine, side, seed, &edge))
            snav_relax(engine, side, &origin, &edge, SNAV_LINK_ANCHOR | seed);
    snav_queue_mend(engine);
}

SNAV_FLAT SNAV_OUTLINE static void scan_roads(snav *engine, uint32_t side, const snav_label *label,
                                              uint32_t link) {
    const snav_page *page = snav_vertex_page(engine, label->vertex);
    if (!page)
        return;
    uint32_t slot = snav_slot_of(engine, label->vertex);
    uint32_t record = snav_index_first(engine, page)[slot];
    uint32_t way_back = (label->link & SNAV_LINK_KIND) == SNAV_LINK_ROAD
                            ? label->link & SNAV_LINK_ORDINAL
                            : SNAV_NOWHERE;
    while (record != SNAV_NO_RECORD) {
        /* Most roads of a saturated label are closed to it, so only their level is decoded. */
        if (!way_back-- ||
            !snav_admissible(engine, label->budget, snav_record_level(page, record))) {
            record = snav_next_record(page, snav_index_tails(engine, page), slot, record);
            continue;
        }
        snav_edge edge;
        record = snav_edge_read(engine, page, label->vertex, record, &edge);
        if (!(edge.ways >> side & 1))
            continue;
        snav_relax(engine, side, label, &edge, link);
        if (record != SNAV_NO_RECORD)
            page = snav_graph_page(engine, snav_page_of(engine, label->vertex));
        if (!page)
            return;
    }
}

void snav_scan_boundary(snav *engine, uint32_t side, const snav_label *label,
                        snav_boundary_edges *edges) {
    engine->stats.scanned_boundary++;
    while (snav_boundary_next(engine, edges)) {
        snav_edge edge = {edges->other, edges->weight, SNAV_UNBOUNDED, 0, SNAV_NO_RECORD};
        snav_relax(engine, side, label, &edge, SNAV_LINK_BOUNDARY | label->vertex);
    }
    if (engine->sides[side].unsaturated)
        snav_cell_relax_into_open(engine, side, label);
}

SNAV_FLAT bool snav_scan(snav *engine, uint32_t side, uint32_t queue, snav_label *label) {
    uint32_t vertex = snav_queue_top(engine, queue)[SNAV_LABEL_VERTEX];
    if (snav_cell_enter(engine, side, vertex))
        return false;
    snav_queue_pop(engine, queue, label);
    /* The flood only has to beat leading labels. The hierarchy finds all that it reaches. */
    uint32_t flooded = engine->hierarchy && snav_is_flooded(label->link) ? SNAV_LINK_FLOODED : 0;
    uint32_t hops =
        snav_settle(engine, side, vertex, label->cost, flooded ? SNAV_LINK_OF_FLOOD : label->link);
    if (!engine->hierarchy || (side == SNAV_BACKWARD && !flooded))
        snav_meet(engine, side, label);
    if (snav_is_boundary(engine, vertex) && snav_saturated(engine, label->budget))
        return true;
    if (flooded && !engine->queued[SNAV_LEADING])
        return false;
    engine->stats.scanned_cellular++;
    scan_roads(engine, side, label, flooded + (hops + 1) * SNAV_LINK_HOP);
    return false;
}
