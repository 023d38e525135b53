#include "climb.h"

#include "../image/pager.h"
#include "hierarchy.h"
#include "settled.h"

SNAV_INLINE snav_milestone *milestone_at(const snav *engine, uint32_t offset) {
    return (snav_milestone *)(void *)(engine->regions[SNAV_SETTLED].start + offset);
}

static void reach_node(snav *engine, uint32_t node, uint32_t cost, uint32_t link) {
    const snav_region *region = &engine->regions[SNAV_CLIMB];
    snav_milestone *milestone = snav_node_find(engine, engine->side, node);
    if (milestone && cost >= milestone->cost)
        return;
    if (cost > SNAV_MAX_COST) {
        engine->overflowed = true;
        return;
    }
    bool is_new = !milestone;
    if (is_new)
        milestone = snav_node_add(engine, engine->side, node);
    if (!milestone || (is_new && !snav_append(engine, SNAV_CLIMB, sizeof(uint32_t))))
        return;
    milestone->cost = cost & SNAV_MAX_COST;
    milestone->link = link & (SNAV_LINK_KIND | SNAV_LINK_VALUE);

    uint32_t *heap = (uint32_t *)(void *)region->start;
    uint32_t offset = (uint32_t)((uint8_t *)milestone - engine->regions[SNAV_SETTLED].start);
    uint32_t place = region->used >> 2;
    if (place > engine->stats.max_queue_boundary)
        engine->stats.max_queue_boundary = place;
    /* Weights are positive, so a node that can still improve is in the heap. */
    for (place--; !is_new && heap[place] != offset;)
        place--;
    for (; place && milestone_at(engine, heap[(place - 1) >> 1])->cost > cost;
         place = (place - 1) >> 1)
        heap[place] = heap[(place - 1) >> 1];
    heap[place] = offset;
}

static void pop_node(snav *engine) {
    snav_region *region = &engine->regions[SNAV_CLIMB];
    uint32_t *heap = (uint32_t *)(void *)region->start;
    uint32_t count = (region->used -= (uint32_t)sizeof *heap) >> 2;
    uint32_t cost = milestone_at(engine, heap[count])->cost;
    uint32_t place = 0;
    for (uint32_t child = 1; child < count; place = child, child = 2 * child + 1) {
        /* At worst the second child is the one that is being moved. */
        child +=
            milestone_at(engine, heap[child + 1])->cost < milestone_at(engine, heap[child])->cost;
        if (milestone_at(engine, heap[child])->cost >= cost)
            break;
        heap[place] = heap[child];
    }
    heap[place] = heap[count];
}

void snav_climb_from(snav *engine, const snav_label *label) {
    reach_node(engine, snav_node_of(engine, label->vertex), label->cost,
               SNAV_LINK_BOUNDARY | label->vertex);
}

static void meet_at_node(snav *engine, uint32_t node, const snav_milestone *backward) {
    const snav_milestone *forward = snav_node_find(engine, SNAV_FORWARD, node);
    if (!forward || (uint32_t)forward->cost + backward->cost >= engine->best)
        return;
    engine->best = (uint32_t)forward->cost + backward->cost;
    engine->meeting = SNAV_NODE | node;
    engine->sides[SNAV_FORWARD].meeting_link = forward->link;
    engine->sides[SNAV_BACKWARD].meeting_link = backward->link;
}

SNAV_FLAT bool snav_climb_step(snav *engine) {
    const snav_region *region = &engine->regions[SNAV_CLIMB];
    if (!region->used)
        return false;
    snav_milestone *milestone = milestone_at(engine, *(uint32_t *)(void *)region->start);
    uint32_t side = engine->side;
    uint32_t cost = milestone->cost;
    uint32_t node = snav_node_with(milestone);
    if (cost >= engine->best)
        return false;
    pop_node(engine);
    engine->stats.scanned_boundary++;
    if (side == SNAV_BACKWARD)
        meet_at_node(engine, node, milestone);

    snav_shortcuts shortcuts;
    snav_shortcuts_open(engine, node, &shortcuts);
    /* No shortest route climbs through a node that is reached more cheaply from above. */
    for (uint32_t left = snav_shortcuts_seek(engine, &shortcuts, !side);
         left-- && snav_shortcuts_next(engine, &shortcuts);) {
        const snav_milestone *above =
            shortcuts.weight < cost ? snav_node_find(engine, side, shortcuts.node) : NULL;
        if (above && above->cost < cost - shortcuts.weight)
            return true;
    }
    milestone->settled = 1;
    for (uint32_t left = snav_shortcuts_seek(engine, &shortcuts, side);
         left-- && snav_shortcuts_next(engine, &shortcuts);)
        reach_node(engine, shortcuts.node, cost + shortcuts.weight, SNAV_LINK_NODE | node);
    return true;
}
