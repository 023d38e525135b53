/* The tree from which lead-ins are taken: a small A* search over all roads, which obeys the rules
 * that the main search cannot. It turns round only where there is room, and uses no blocked road.
 *
 * It grows the same way whatever the rejoins are, so a label's number names it in every round. */
#ifndef SNAV_LEAD_TREE_H
#define SNAV_LEAD_TREE_H

#include "plan.h"

#define SNAV_BRANCH_REGION SNAV_QUEUES
#define SNAV_REJOIN_REGION (SNAV_QUEUES + 1)

/* Of a tree's entries, so many are kept for the rejoins. */
static inline uint32_t snav_most_rejoins(const snav_plan *plan) {
    return plan->extent.entries >> 3;
}

static inline snav_rejoin *snav_rejoins(const snav *engine) {
    return (snav_rejoin *)(void *)engine->regions[SNAV_REJOIN_REGION].start;
}

static inline snav_rejoin *snav_rejoins_end(const snav *engine) {
    const snav_region *region = &engine->regions[SNAV_REJOIN_REGION];
    return (snav_rejoin *)(void *)(region->start + region->used);
}

/* Takes the last search's memory, but for the rejoins. */
SNAV_PRIVATE void snav_lead_tree_plant(snav *engine, snav_plan *plan);

/* Settles one label, which may become the plan's best or its probe. Returns false after the last.
 */
SNAV_PRIVATE bool snav_lead_tree_grow(snav *engine, snav_plan *plan);

/* Makes the way to a label the engine's lead-in. */
SNAV_PRIVATE void snav_lead_tree_take(snav *engine, snav_plan *plan, uint32_t label);

/* Makes room for a lead-in of so many edges, keeping those that it has. */
SNAV_PRIVATE bool snav_lead_in_reserve(snav *engine, uint32_t hops);

#endif
