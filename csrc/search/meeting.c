#include "meeting.h"

#include "anchor.h"
#include "settled.h"

void snav_meet_on_edge(snav *engine) {
    snav_side *sides = engine->sides;
    uint32_t starts = sides[SNAV_FORWARD].anchor_end;
    engine->best = engine->meeting = SNAV_NOWHERE;
    for (uint32_t i = 0; i < starts && !engine->ends.lead_in.is_used; i++) {
        const snav_anchor *start = snav_anchor_at(engine, i);
        if (start->record == SNAV_NO_RECORD)
            continue;
        for (uint32_t j = starts; j < sides[SNAV_BACKWARD].anchor_end; j++) {
            const snav_anchor *target = snav_anchor_at(engine, j);
            if (start->record != target->record || start->vertex != target->vertex)
                continue;
            bool to_head = target->offset > start->offset;
            uint32_t cost =
                to_head ? target->offset - start->offset : start->offset - target->offset;
            if (cost < engine->best &&
                (!cost || start->ways & (to_head ? SNAV_LEAVES : SNAV_ENTERS))) {
                engine->best = cost;
                sides[SNAV_FORWARD].meeting_link = SNAV_LINK_ANCHOR | i << 1;
                sides[SNAV_BACKWARD].meeting_link = SNAV_LINK_ANCHOR | j << 1;
            }
        }
    }
}

static bool edge_of_link(snav *engine, uint32_t vertex, uint32_t link, snav_edge *edge) {
    return snav_edge_at(engine, vertex, link, edge) || snav_corrupt(engine);
}

/* Adds up a side's cost from `edge` on, along its links to the next milestone. */
static uint32_t recover_cost(snav *engine, uint32_t side, snav_edge *edge, uint32_t enough) {
    uint32_t cost = 0;
    for (uint32_t hops = 0; hops < SNAV_MILESTONE_HOPS; hops++) {
        const snav_milestone *milestone;
        uint32_t link = snav_link_of(engine, side, edge->other, &milestone);
        cost += edge->weight;
        if (milestone)
            return cost + milestone->cost;
        if (cost >= enough || !edge_of_link(engine, edge->other, link, edge))
            return SNAV_NOWHERE;
    }
    snav_corrupt(engine);
    return SNAV_NOWHERE;
}

/* The other side's cost at the label's vertex, and its link; SNAV_NOWHERE if it cannot matter. */
static uint32_t cost_beyond(snav *engine, uint32_t side, const snav_label *label, uint32_t *link) {
    uint32_t mark = snav_is_boundary(engine, label->vertex)
                        ? (uint32_t)SNAV_MILESTONE_MARK
                        : snav_mark_of(engine, !side, label->vertex);
    if (mark <= SNAV_QUEUED)
        return SNAV_NOWHERE; /* the other side will find this one, if it gets that far */
    if (mark == SNAV_MILESTONE_MARK) {
        const snav_milestone *milestone = snav_milestone_find(engine, !side, label->vertex);
        if (!milestone)
            return SNAV_NOWHERE;
        *link = milestone->link;
        return milestone->cost;
    }
    snav_edge edge;
    *link = mark - SNAV_FIRST_ROAD_MARK;
    if (!edge_of_link(engine, label->vertex, *link, &edge))
        return SNAV_NOWHERE;
    /* If this side can go on along the other's road, they meet at least as well at its far end,
     * unless that is a seed at a dead end, which a side that runs alone would skip. */
    if ((engine->uses_s_reach ? edge.level == SNAV_UNBOUNDED
                              : snav_admissible(engine, label->budget, edge.level)) &&
        !(engine->hierarchy && snav_milestone_find(engine, !side, edge.other)))
        return SNAV_NOWHERE;
    return recover_cost(engine, !side, &edge, engine->best - label->cost);
}

void snav_meet(snav *engine, uint32_t side, const snav_label *label) {
    uint32_t link = 0;
    if (label->cost >= engine->best)
        return;
    uint32_t rest = cost_beyond(engine, side, label, &link);
    if (rest >= engine->best - label->cost)
        return;
    engine->best = label->cost + rest;
    engine->meeting = label->vertex;
    engine->sides[!side].meeting_link = link;
    engine->sides[side].meeting_link = (label->link & SNAV_LINK_KIND) == SNAV_LINK_ROAD
                                           ? label->link & SNAV_LINK_ORDINAL
                                           : label->link;
}

void snav_link_begin(snav *engine) {
    engine->linked = engine->meeting;
    engine->start_link = engine->sides[SNAV_FORWARD].meeting_link;
}

bool snav_link_step(snav *engine) {
    uint32_t kind = engine->start_link & SNAV_LINK_KIND;
    uint32_t before = engine->start_link & ~SNAV_LINK_BOUNDARY;
    uint32_t onward = SNAV_LINK_BOUNDARY | engine->linked;
    if (kind == SNAV_LINK_ANCHOR)
        return false;
    if (kind == SNAV_LINK_ROAD) {
        snav_edge edge;
        if (!edge_of_link(engine, engine->linked, engine->start_link, &edge) ||
            !snav_twin(engine, engine->linked, &edge, &onward))
            return false;
        before = edge.other;
    }
    engine->linked = before;
    engine->start_link = snav_link_of(engine, SNAV_FORWARD, before, NULL);
    snav_milestone *node =
        before & SNAV_NODE ? snav_node_find(engine, SNAV_FORWARD, before & SNAV_LINK_VALUE) : NULL;
    if (node)
        node->link = onward & (SNAV_LINK_KIND | SNAV_LINK_VALUE);
    else
        snav_settle(engine, SNAV_FORWARD, before, 0, onward);
    return true;
}
