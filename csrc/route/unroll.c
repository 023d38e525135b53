#include "unroll.h"

#include "../engine/geometry.h"
#include "../image/road.h"
#include "../image/stream.h"
#include "../search/anchor.h"
#include "../search/boundary.h"
#include "../search/hierarchy.h"
#include "../search/settled.h"

static const snav_anchor *reach_anchor(const snav *engine, snav_walk *walk, uint32_t link) {
    walk->anchor = (uint16_t)(link >> 1);
    return snav_anchor_at(engine, (link & SNAV_LINK_VALUE) >> 1);
}

/* On a lead-in, `crossing_steps` counts its edges. */
static uint8_t stage_at_vertex(const snav *engine, const snav_walk *walk) {
    return walk->crossing_steps < engine->ends.lead_in.hops ? SNAV_ON_LEAD_IN : SNAV_BEFORE_MEETING;
}

void snav_walk_begin(snav *engine, snav_walk *walk, snav_position *start) {
    const snav_anchor *anchor = reach_anchor(engine, walk, engine->start_link);
    walk->cost = walk->cost_at_node = walk->node = walk->crossing_steps = 0;
    walk->crossing_end = SNAV_NOWHERE;
    walk->turns_first = engine->ends.lead_in.turns_first;
    if (anchor->record == SNAV_NO_RECORD) {
        walk->stage = stage_at_vertex(engine, walk);
        walk->vertex = anchor->vertex;
        snav_vertex_position(engine, anchor->vertex, start);
    } else {
        walk->stage = SNAV_LEAVING_START;
        walk->vertex = SNAV_NOWHERE;
        *start = engine->sides[SNAV_FORWARD].position;
    }
}

/* Takes part of an anchor's road: from `start` to `target`, where NULL stands for its end. */
static bool take_part(snav *engine, const snav_anchor *start, const snav_anchor *target,
                      bool reversed, snav_hop *hop) {
    const snav_anchor *anchor = start ? start : target;
    snav_road *road = &hop->road;
    snav_edge edge;
    if (!anchor || !snav_anchor_edge(engine, anchor, &edge) ||
        !snav_road_open_owned(engine, snav_page_of(engine, anchor->vertex), anchor->record,
                              reversed, road))
        return false;
    uint32_t bends = road->bends;
    uint32_t passed = 0;
    hop->level = edge.level;
    hop->from = reversed ? edge.other : anchor->vertex;
    hop->to = reversed ? anchor->vertex : edge.other;
    hop->weight = edge.weight;
    if (target) {
        hop->to = SNAV_NOWHERE;
        hop->weight = reversed ? edge.weight - target->offset : target->offset;
        road->bends = reversed ? bends - target->piece : target->piece;
        road->end = engine->sides[SNAV_BACKWARD].position;
    }
    if (start) {
        hop->from = SNAV_NOWHERE;
        hop->weight -= reversed ? edge.weight - start->offset : start->offset;
        passed = reversed ? bends - start->piece : start->piece;
    }
    hop->share = (uint16_t)(snav_fraction(hop->weight, edge.weight) >> 16);
    while (passed-- && road->bends && snav_road_advance(engine, road))
        continue;
    return true;
}

bool snav_take_seed(snav *engine, uint32_t seed, snav_hop *hop) {
    return take_part(engine, snav_anchor_at(engine, seed >> 1), NULL, !(seed & 1), hop);
}

static bool leave_start(snav *engine, snav_walk *walk, snav_hop *hop) {
    const snav_anchor *start = reach_anchor(engine, walk, engine->start_link);
    if (engine->meeting != SNAV_NOWHERE) {
        walk->stage = stage_at_vertex(engine, walk);
        return take_part(engine, start, NULL, !(engine->start_link & 1), hop);
    }
    const snav_anchor *target =
        reach_anchor(engine, walk, engine->sides[SNAV_BACKWARD].meeting_link);
    walk->stage = SNAV_AT_TARGET;
    return take_part(engine, start, target,
                     target->offset != start->offset ? target->offset < start->offset
                                                     : target->piece < start->piece,
                     hop);
}

static bool take_edge(snav *engine, const snav_walk *walk, const snav_edge *edge, snav_hop *hop) {
    hop->from = walk->vertex;
    hop->to = edge->other;
    hop->weight = edge->weight;
    hop->level = edge->level;
    hop->record = edge->record;
    return (edge->ways & SNAV_LEAVES || snav_corrupt(engine)) &&
           snav_road_open(engine, walk->vertex, edge, &hop->road);
}

static bool lead_in(snav *engine, snav_walk *walk, snav_hop *hop) {
    snav_edge edge;
    uint32_t record = snav_lead_in_path(engine)[walk->crossing_steps++];
    walk->stage = stage_at_vertex(engine, walk);
    return snav_record_edge(engine, walk->vertex, record, &edge) &&
           take_edge(engine, walk, &edge, hop);
}

/* Counts the `inf` roads that lead onward, stopping with `edge` at number `wanted`. */
static uint32_t onward_roads(snav *engine, const snav_walk *walk, uint32_t wanted,
                             snav_edge *edge) {
    const snav_page *page = snav_vertex_page(engine, walk->vertex);
    uint32_t record = page ? snav_first_record(engine, page, walk->vertex) : SNAV_NO_RECORD;
    uint32_t count = 0;
    while (record != SNAV_NO_RECORD && count <= wanted) {
        snav_edge road;
        record = snav_unbounded_read(engine, page, walk->vertex, record, &road);
        if (road.ways & SNAV_LEAVES && road.other != walk->previous) {
            *edge = road;
            count++;
        }
    }
    return count;
}

/* Takes the next road of a boundary edge. Its path spends bits only where there is a choice. */
static bool cross_cell(snav *engine, snav_walk *walk, snav_hop *hop) {
    snav_edge edge;
    uint32_t count = onward_roads(engine, walk, SNAV_NOWHERE, &edge);
    uint32_t choice = snav_read(engine, &walk->choices, snav_bits_for(count));
    if (choice >= count || ++walk->crossing_steps > engine->map.vertex_count)
        return snav_corrupt(engine);
    if (choice + 1 < count)
        onward_roads(engine, walk, choice, &edge);
    if (edge.other == walk->crossing_end)
        walk->crossing_end = SNAV_NOWHERE;
    return take_edge(engine, walk, &edge, hop);
}

static uint32_t next_link(snav *engine, snav_walk *walk) {
    uint32_t place = walk->node ? walk->node : walk->vertex;
    if (walk->stage == SNAV_BEFORE_MEETING && place == engine->meeting) {
        walk->stage = SNAV_AFTER_MEETING;
        return engine->sides[SNAV_BACKWARD].meeting_link;
    }
    return snav_link_of(engine, walk->stage == SNAV_AFTER_MEETING, place, NULL);
}

/* Takes a link into, through or out of the hierarchy. */
static void pass_node(snav *engine, snav_walk *walk, uint32_t link) {
    uint32_t here = walk->node & SNAV_LINK_VALUE;
    uint32_t next = link & SNAV_LINK_VALUE;
    bool descends = walk->stage == SNAV_AFTER_MEETING;
    if (walk->node && walk->cost != walk->cost_at_node)
        snav_corrupt(engine);
    if ((link & SNAV_LINK_KIND) != SNAV_LINK_NODE) {
        if (walk->vertex != next)
            snav_corrupt(engine);
        walk->node = 0;
        return;
    }
    walk->cost_at_node = walk->cost;
    if (walk->node)
        snav_shortcut_path(engine, descends, descends ? next : here, descends ? here : next, walk);
    walk->node = SNAV_NODE | next;
}

static bool follow_link(snav *engine, snav_walk *walk, snav_hop *hop) {
    uint32_t link = SNAV_LINK_BOUNDARY;
    while (walk->cost >= walk->cost_at_node && !engine->fault) {
        link = next_link(engine, walk);
        if (!walk->node && (link & SNAV_LINK_KIND) != SNAV_LINK_NODE)
            break;
        pass_node(engine, walk, link);
        link = SNAV_LINK_BOUNDARY;
    }
    uint32_t kind = link & SNAV_LINK_KIND;
    if (kind == SNAV_LINK_ANCHOR) {
        const snav_anchor *target = reach_anchor(engine, walk, link);
        walk->stage = SNAV_AT_TARGET;
        return target->record != SNAV_NO_RECORD && take_part(engine, NULL, target, link & 1, hop);
    }
    if (kind == SNAV_LINK_BOUNDARY)
        return snav_boundary_path(engine, walk,
                                  walk->node ? SNAV_NOWHERE : link & SNAV_LINK_VALUE) &&
               cross_cell(engine, walk, hop);
    snav_edge edge;
    return (snav_edge_at(engine, walk->vertex, link, &edge) || snav_corrupt(engine)) &&
           take_edge(engine, walk, &edge, hop);
}

bool snav_walk_next(snav *engine, snav_walk *walk, snav_hop *hop) {
#ifdef SNAV_TAKES_GIVEN_ROUTES
    if (engine->best == SNAV_NOWHERE)
        return snav_take_given_hop(engine, walk, hop);
#endif
    bool taken = false;
    if (walk->crossing_end != SNAV_NOWHERE)
        taken = cross_cell(engine, walk, hop);
    else if (walk->stage == SNAV_LEAVING_START)
        taken = leave_start(engine, walk, hop);
    else if (walk->stage == SNAV_ON_LEAD_IN)
        taken = lead_in(engine, walk, hop);
    else if (walk->stage != SNAV_AT_TARGET)
        taken = follow_link(engine, walk, hop);
    /* The roads must add up to the cost that the search found on the boundary graph. */
    if (taken ? hop->weight > engine->best - walk->cost : walk->cost != engine->best)
        snav_corrupt(engine);
    if (!taken || engine->fault)
        return false;
    walk->cost += hop->weight;
    walk->previous = walk->vertex;
    walk->vertex = hop->to;
    return true;
}
