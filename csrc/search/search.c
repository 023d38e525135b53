#include "search.h"

#include <string.h>

#include "anchor.h"
#include "boundary.h"
#include "cell.h"
#include "goal.h"
#include "meeting.h"
#include "queue.h"
#include "relax.h"
#include "settled.h"

/* A side runs for a while before the other gets a turn, so that its pages stay cached. The turns
 * start short, so that a short route ends early, and end with the side's cellular stage. */
#define FIRST_BURST 8u
#define LAST_BURST 512u

/* The edge from an anchor to one end of its road. Returns false if the side cannot go that way. */
static bool seed_edge(snav *engine, uint32_t side, uint32_t seed, snav_edge *edge) {
    const snav_anchor *anchor = snav_anchor_at(engine, seed >> 1);
    bool to_head = seed & 1;
    if (anchor->record == SNAV_NO_RECORD) {
        edge->other = anchor->vertex;
        edge->weight = 0;
        edge->level = 0;
        return !to_head;
    }
    uint32_t ways = to_head ? anchor->ways : snav_ways_reversed(anchor->ways);
    if (!(ways >> side & 1) || !snav_anchor_edge(engine, anchor, edge))
        return false;
    edge->weight = to_head ? edge->weight - anchor->offset : anchor->offset;
    if (!to_head)
        edge->other = anchor->vertex;
    return true;
}

static void seed_sides(snav *engine) {
    uint32_t forward_seeds = 2 * engine->sides[SNAV_FORWARD].anchor_end;
    uint32_t seeds = 2 * engine->sides[SNAV_BACKWARD].anchor_end;
    snav_edge edge;
    snav_label origin;
    engine->best = SNAV_NOWHERE;
    engine->meeting = SNAV_NOWHERE;
    engine->burst = FIRST_BURST;
    snav_meet_on_edge(engine);

    snav_goal_aim(engine, SNAV_FORWARD);
    snav_goal_aim(engine, SNAV_BACKWARD);
    for (uint32_t seed = 0; seed < seeds; seed++) {
        uint32_t side = seed >= forward_seeds;
        if (!seed_edge(engine, side, seed, &edge))
            continue;
        snav_goal_admit(engine, !side, edge.other, edge.weight);
        if (edge.weight > engine->sides[side].farthest_seed)
            engine->sides[side].farthest_seed = edge.weight;
    }

    origin.cost = 0;
    origin.vertex = SNAV_NOWHERE;
    snav_budget_fill(engine, origin.budget);
    for (uint32_t seed = 0; seed < seeds; seed++)
        if (seed_edge(engine, seed >= forward_seeds, seed, &edge))
            snav_relax(engine, seed >= forward_seeds, &origin, &edge, SNAV_LINK_ANCHOR | seed);
}

void snav_search_begin(snav *engine) {
    engine->uses_s_reach = engine->image_flags & SNAV_HAS_S_REACH;
    seed_sides(engine);
}

/* S-reach can prune the only route there is, so "no route" is the word of a search without it. */
static void search_again_without_s_reach(snav *engine) {
    engine->uses_s_reach = false;
    engine->stats.cells_touched = 0;
    for (uint32_t side = 0; side < 2; side++)
        memset(&engine->sides[side], 0, offsetof(snav_side, anchor_end));
    snav_pager_forget_search(engine);
    seed_sides(engine);
}

SNAV_INLINE uint32_t least_key(const snav *engine, uint32_t side) {
    return engine->sides[side].queued ? snav_queue_top(engine, side)[SNAV_LABEL_KEY] : SNAV_NOWHERE;
}

/* The sides search different graphs, so each goes on until its own least key reaches the best. */
static bool is_active(const snav *engine, uint32_t side) {
    return least_key(engine, side) < engine->best;
}

static bool in_cellular_stage(const snav *engine, uint32_t side) {
    return engine->sides[side].cellular && is_active(engine, side);
}

SNAV_FLAT SNAV_OUTLINE static void scan_roads(snav *engine, uint32_t side, const snav_label *label,
                                              uint32_t hops) {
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
        snav_relax(engine, side, label, &edge, SNAV_LINK_ROAD + (hops + 1) * SNAV_LINK_HOP);
        if (record != SNAV_NO_RECORD)
            page = snav_graph_page(engine, snav_page_of(engine, label->vertex));
        if (!page)
            return;
    }
}

/* Once both sides have only the boundary graph left, they search the same graph, and the other
 * side's queue bounds the rest of the way. Returns 0 before then. */
static uint32_t bound_on_boundary_graph(snav *engine, uint32_t side, const snav_label *label) {
    if (engine->sides[side].cellular || in_cellular_stage(engine, !side))
        return 0;
    const snav_milestone *other = snav_milestone_find(engine, !side, label->vertex);
    const snav_page *page = snav_vertex_fields(engine, label->vertex);
    if (!page || !is_active(engine, !side) || (other && other->settled))
        return SNAV_NOWHERE;
    uint32_t bound = label->key - label->cost;
    uint32_t key = least_key(engine, !side);
    uint32_t behind = snav_goal_bound(engine, !side, page, label->vertex);
    return key > behind + bound ? key - behind : bound;
}

/* Reach holds for shortest paths on the boundary graph alone, so it is compared with the costs
 * since the route joined that graph and until it leaves. */
static bool exceeds_reach(uint32_t cost, const snav_side *side, uint32_t reach) {
    return cost > side->last_join && cost - side->last_join > reach;
}

static void scan_boundary_edges(snav *engine, uint32_t side, const snav_label *label) {
    snav_boundary_edges edges;
    uint32_t rest = bound_on_boundary_graph(engine, side, label);
    if (rest >= engine->best - label->cost ||
        !snav_boundary_open(engine, side, label->vertex, &edges))
        return;
    if (exceeds_reach(label->cost, &engine->sides[side], edges.reach) &&
        exceeds_reach(rest, &engine->sides[!side], edges.reach))
        return;
    engine->stats.scanned_boundary++;
    while (snav_boundary_next(engine, &edges)) {
        snav_edge edge = {edges.other, edges.weight, SNAV_UNBOUNDED, 0, SNAV_NO_RECORD};
        snav_relax(engine, side, label, &edge, SNAV_LINK_BOUNDARY | label->vertex);
    }
    if (engine->sides[side].unsaturated)
        snav_cell_relax_into_open(engine, side, label);
}

SNAV_FLAT static void scan(snav *engine, uint32_t side) {
    uint32_t vertex = snav_queue_top(engine, side)[SNAV_LABEL_VERTEX];
    bool on_boundary = snav_is_boundary(engine, vertex);
    if (!on_boundary) {
        const snav_page *page = snav_vertex_page(engine, vertex);
        if (!page || snav_cell_enter(engine, side, page))
            return;
    }
    snav_label label;
    snav_queue_pop(engine, side, &label);
    uint32_t hops = snav_settle(engine, side, vertex, label.cost, label.link);
    snav_meet(engine, side, &label);
    if (on_boundary && snav_saturated(engine, label.budget)) {
        scan_boundary_edges(engine, side, &label);
    } else {
        engine->stats.scanned_cellular++;
        scan_roads(engine, side, &label, hops);
    }
    snav_queue_mend(engine, side);
}

/* A side that is still in its cells goes first, since nothing can be pruned until it is out. */
static uint32_t next_side(const snav *engine) {
    bool backward_in_cells = in_cellular_stage(engine, SNAV_BACKWARD);
    if (in_cellular_stage(engine, SNAV_FORWARD) != backward_in_cells)
        return backward_in_cells;
    return least_key(engine, SNAV_BACKWARD) < least_key(engine, SNAV_FORWARD);
}

bool snav_search_step(snav *engine) {
    if (!engine->burst_left || !in_cellular_stage(engine, engine->side)) {
        engine->side = (uint8_t)next_side(engine);
        if (engine->burst < LAST_BURST)
            engine->burst += engine->burst >> 1;
        engine->burst_left = is_active(engine, engine->side) ? engine->burst : 0;
    }
    if (engine->burst_left) {
        engine->burst_left--;
        scan(engine, engine->side);
        return true;
    }
    if (engine->best == SNAV_NOWHERE && engine->uses_s_reach) {
        search_again_without_s_reach(engine);
        return true;
    }
    if (engine->best > SNAV_MAX_COST)
        snav_fail(engine, engine->overflowed || engine->best != SNAV_NOWHERE ? SNAV_COST_OVERFLOW
                                                                             : SNAV_NO_ROUTE);
    return false;
}
