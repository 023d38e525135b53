#include "relax.h"

#include <string.h>

#include "goal.h"
#include "queue.h"
#include "settled.h"

static bool seen_by(const snav *engine, uint32_t side, uint32_t vertex) {
    return snav_is_boundary(engine, vertex) ? snav_milestone_find(engine, side, vertex) != NULL
                                            : snav_mark_of(engine, side, vertex) != SNAV_UNSEEN;
}

/* A bounded edge may lie on a saturated route within its head's S-reach, and on an unsaturated one
 * within the anti-S-reach of either end. Both are counted from vertices, so not from the parts of
 * an edge that lead to the seeds. */
static bool beyond_s_reach(const snav *engine, uint32_t side, const snav_page *page,
                           const snav_label *label) {
    uint32_t anti = snav_s_reach(engine, page, label->vertex, SNAV_ANTI_S_REACH);
    uint32_t own = snav_s_reach(engine, page, label->vertex, side);
    return label->cost > (own > anti ? own : anti) + engine->sides[side].farthest_seed &&
           label->key - label->cost > anti + engine->sides[!side].farthest_seed;
}

/* The end of a dead end leads nowhere, unless the route ends there. A side that must not look at
 * the other leaves that to it: a route that ends there meets as well one edge sooner. */
SNAV_INLINE bool is_idle_leaf(const snav *engine, uint32_t side, const snav_page *page,
                              const snav_label *from, uint32_t vertex) {
    uint32_t slot = snav_slot_of(engine, vertex);
    uint32_t first = snav_index_first(engine, page)[slot];
    return first != SNAV_NO_RECORD &&
           snav_next_record(page, snav_index_tails(engine, page), slot, first) == SNAV_NO_RECORD &&
           (engine->hierarchy ? (from->link & SNAV_LINK_KIND) != SNAV_LINK_ANCHOR
                              : !seen_by(engine, !side, vertex));
}

/* Completes a label from its vertex's page. Returns that, or NULL if the label is of no use. */
static const snav_page *complete(snav *engine, uint32_t side, const snav_label *from,
                                 const snav_edge *edge, snav_label *label) {
    uint32_t kind = label->link & SNAV_LINK_KIND;
    const snav_page *page = kind == SNAV_LINK_BOUNDARY ? snav_vertex_fields(engine, label->vertex)
                                                       : snav_vertex_page(engine, label->vertex);
    if (!page || (kind == SNAV_LINK_ROAD && is_idle_leaf(engine, side, page, from, label->vertex)))
        return NULL;
    if (engine->hierarchy) {
        label->key = label->cost << 1 | snav_is_boundary(engine, label->vertex) | (page->cell & 1);
    } else {
        label->key = label->cost + snav_goal_bound(engine, side, page, label->vertex);
        if (label->key >= engine->best ||
            (kind == SNAV_LINK_ROAD && edge->level != SNAV_UNBOUNDED && engine->uses_s_reach &&
             beyond_s_reach(engine, side, page, label)))
            return NULL;
    }
    if (kind == SNAV_LINK_ROAD)
        label->link |= snav_twin_ordinal(engine, page, from->vertex, edge);
    label->budget[0] = from->budget[0];
    if (engine->label_words > SNAV_LABEL_FIXED_WORDS + 1)
        memcpy(label->budget, from->budget, sizeof label->budget);
    /* An anchor at a vertex has no edge to pay for, and an `inf` edge has no handicap. */
    if (edge->weight && !snav_saturated(engine, label->budget))
        snav_budget_spend(
            engine, label->budget, edge->level, edge->weight,
            edge->level == SNAV_UNBOUNDED ? 0 : snav_top_level(engine, page, label->vertex, side));
    return page;
}

SNAV_INLINE uint32_t queue_for(const snav *engine, uint32_t side, const snav_label *label) {
    if (!engine->hierarchy)
        return side;
    return label->key & SNAV_KEY_BY_INF_ROAD && snav_saturated(engine, label->budget);
}

/* A lower cost replaces a vertex's queued label; the same cost merges their budgets. Returns
 * whether the queue now holds `label`. */
static bool requeue(snav *engine, uint32_t side, const snav_label *from, const snav_edge *edge,
                    snav_label *label) {
    uint32_t queue = engine->hierarchy ? snav_saturated(engine, from->budget) : side;
    uint32_t place = snav_queue_find(engine, queue, label->vertex);
    if (place == SNAV_NOWHERE)
        place = snav_queue_find(engine, queue ^= 1, label->vertex);
    if (place == SNAV_NOWHERE)
        return snav_corrupt(engine);
    const uint32_t *old = snav_queue_at(engine, queue, place);
    /* The flood gives way on a tie, since its labels are dropped in the end. */
    uint32_t yields = engine->hierarchy && snav_is_flooded(label->link);
    if (label->cost + yields > old[SNAV_LABEL_COST] || !complete(engine, side, from, edge, label))
        return false;
    if (label->cost == old[SNAV_LABEL_COST])
        snav_budget_merge(engine, label->budget, old + SNAV_LABEL_FIXED_WORDS);
    if (queue_for(engine, side, label) == queue) {
        snav_queue_improve(engine, queue, place, label);
        return true;
    }
    snav_queue_remove(engine, queue, label->vertex);
    return snav_queue_push(engine, !queue, label);
}

static void relax_inner(snav *engine, uint32_t side, const snav_label *from, const snav_edge *edge,
                        snav_label *label) {
    uint32_t slot = snav_slot_of(engine, edge->other);
    uint8_t *marks = snav_marks_find(engine, side, edge->other);
    uint32_t mark = snav_mark(marks, slot);
    if (mark == SNAV_QUEUED)
        requeue(engine, side, from, edge, label);
    if (mark != SNAV_UNSEEN)
        return;
    const snav_page *page = complete(engine, side, from, edge, label);
    if (page && !marks)
        marks = snav_marks_add(engine, side, label->vertex, page->vertex_count);
    if (page && marks && snav_queue_push(engine, queue_for(engine, side, label), label))
        snav_set_mark(marks, slot, SNAV_QUEUED);
}

static void relax_boundary(snav *engine, uint32_t side, const snav_label *from,
                           const snav_edge *edge, snav_label *label) {
    snav_milestone *milestone = snav_milestone_find(engine, side, edge->other);
    if (milestone) {
        if (milestone->settled || label->cost > milestone->cost ||
            !requeue(engine, side, from, edge, label))
            return;
    } else {
        if (!complete(engine, side, from, edge, label))
            return;
        milestone = snav_milestone_add(engine, side, label->vertex);
        if (!milestone || !snav_queue_push(engine, queue_for(engine, side, label), label))
            return;
    }
    uint32_t link = label->link;
    if ((link & SNAV_LINK_KIND) == SNAV_LINK_ROAD)
        link &= SNAV_LINK_ORDINAL;
    if ((link & SNAV_LINK_KIND) != SNAV_LINK_BOUNDARY &&
        label->cost > engine->sides[side].last_join)
        engine->sides[side].last_join = label->cost;
    milestone->cost = label->cost & SNAV_MAX_COST;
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
