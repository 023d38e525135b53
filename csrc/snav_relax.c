#include "snav_relax.h"

#include <string.h>

#include "snav_goal.h"
#include "snav_queue.h"
#include "snav_settled.h"

static bool seen_by(const snav *engine, uint32_t side, uint32_t vertex) {
    return snav_is_boundary(engine, vertex) ? snav_milestone_find(engine, side, vertex) != NULL
                                            : snav_mark_of(engine, side, vertex) != SNAV_UNSEEN;
}

/* A bounded edge may lie on a saturated route within its head's S-reach, and on an unsaturated one
 * within the anti-S-reach of either end. */
static bool beyond_s_reach(const snav *engine, uint32_t side, const snav_page *page,
                           const snav_label *label) {
    uint32_t anti = snav_s_reach(engine, page, label->vertex, SNAV_ANTI_S_REACH);
    return label->cost > snav_s_reach(engine, page, label->vertex, side) && label->cost > anti &&
           label->key - label->cost > anti;
}

/* Completes a label from its vertex's page. Returns false if it is of no use. */
static bool complete(snav *engine, uint32_t side, const snav_page *page, const snav_label *from,
                     const snav_edge *edge, snav_label *label) {
    uint32_t kind = label->link & SNAV_LINK_KIND;
    label->key = label->cost + snav_goal_bound(engine, side, page, label->vertex);
    if (label->key >= engine->best)
        return false;
    memcpy(label->budget, from->budget, (engine->label_words - SNAV_LABEL_FIXED_WORDS) * 4);
    if (kind == SNAV_LINK_BOUNDARY)
        return true;

    snav_arrival arrival;
    bool by_road = kind == SNAV_LINK_ROAD;
    if (!snav_survey(engine, page, label->vertex, side, from->vertex, by_road ? edge : NULL,
                     &arrival))
        return false;
    if (by_road) {
        /* The end of a dead end leads nowhere, unless the route ends there. */
        if (arrival.degree == 1 && !seen_by(engine, !side, label->vertex))
            return false;
        if (engine->image_flags & SNAV_HAS_S_REACH && edge->level != SNAV_UNBOUNDED &&
            beyond_s_reach(engine, side, page, label))
            return false;
        label->link |= arrival.ordinal;
    }
    /* An anchor at a vertex has no edge to pay for. */
    if (edge->weight && !snav_saturated(engine, label->budget))
        snav_budget_spend(engine, label->budget, edge->level, edge->weight, arrival.top_level);
    return true;
}

static void relax_inner(snav *engine, uint32_t side, const snav_label *from, const snav_edge *edge,
                        snav_label *label) {
    uint32_t slot = snav_slot_of(engine, label->vertex);
    uint8_t *marks = snav_marks_find(engine, side, label->vertex);
    uint32_t mark = snav_mark(marks, slot);
    uint32_t place = 0;
    if (mark > SNAV_QUEUED)
        return;
    if (mark == SNAV_QUEUED) {
        place = snav_queue_find(engine, side, label->vertex);
        if (label->cost > snav_queue_cost(engine, side, place))
            return;
    }
    const snav_page *page = snav_vertex_page(engine, label->vertex);
    if (!page || !complete(engine, side, page, from, edge, label))
        return;
    if (mark == SNAV_QUEUED) {
        snav_queue_improve(engine, side, place, label);
        return;
    }
    if (!marks)
        marks = snav_marks_add(engine, side, label->vertex, page->vertex_count);
    if (marks && snav_queue_push(engine, side, label))
        snav_set_mark(marks, slot, SNAV_QUEUED);
}

static void relax_boundary(snav *engine, uint32_t side, const snav_label *from,
                           const snav_edge *edge, snav_label *label) {
    snav_milestone *milestone = snav_milestone_find(engine, side, label->vertex);
    if (milestone && (milestone->settled || label->cost > milestone->cost))
        return;
    const snav_page *page = snav_vertex_page(engine, label->vertex);
    if (!page || !complete(engine, side, page, from, edge, label))
        return;
    uint32_t link = label->link;
    if ((link & SNAV_LINK_KIND) == SNAV_LINK_ROAD)
        link &= SNAV_LINK_ORDINAL;
    if ((link & SNAV_LINK_KIND) != SNAV_LINK_BOUNDARY &&
        label->cost > engine->sides[side].last_join)
        engine->sides[side].last_join = label->cost;
    if (milestone) {
        snav_queue_improve(engine, side, snav_queue_find(engine, side, label->vertex), label);
    } else {
        milestone = snav_milestone_add(engine, side, label->vertex);
        if (!milestone || !snav_queue_push(engine, side, label))
            return;
    }
    milestone->cost = label->cost;
    milestone->link = link & (SNAV_LINK_KIND | SNAV_LINK_VALUE);
}

void snav_relax(snav *engine, uint32_t side, const snav_label *from, const snav_edge *edge,
                uint32_t link) {
    snav_label label;
    label.cost = from->cost + edge->weight;
    label.vertex = edge->other;
    label.link = link;
    if (label.cost > SNAV_MAX_COST)
        engine->overflowed = true;
    else if (snav_is_boundary(engine, label.vertex))
        relax_boundary(engine, side, from, edge, &label);
    else
        relax_inner(engine, side, from, edge, &label);
}
