#include "trials.h"

#include <string.h>

#include "../query/plan.h"
#include "../search/anchor.h"
#include "../search/settled.h"
#include "../search/solo.h"

static void drop_anchor(snav *engine, const trial_start *start, const trial_member *member) {
    uint32_t step = member->is_reversed ? start->step_count - start->step : start->step;
    uint32_t ways =
        member->ways & (member->is_reversed ? snav_ways_reversed(start->ways) : start->ways);
    uint32_t offset = (uint32_t)((2 * (uint64_t)member->weight * step + start->step_count) /
                                 start->step_count / 2);
    snav_anchor anchor = {member->vertex, offset, 0, member->record, (uint8_t)ways};
    if (member->weight && !ways)
        return;
    if (!offset || offset == member->weight)
        snav_anchor_add_vertex(engine, start->side, offset ? member->head : member->vertex);
    else
        snav_anchor_add(engine, start->side, &anchor);
}

/* Linking gives a vertex a milestone if the route leaves it by a road that no mark can number. */
static uint32_t bytes_for_linking(const snav *engine, const uint32_t *hubs, uint32_t count) {
    uint32_t bytes = 0;
    while (count--)
        if (snav_mark_of(engine, SNAV_FORWARD, hubs[count]) != SNAV_UNSEEN)
            bytes += SNAV_MILESTONE_BYTES;
    return bytes;
}

int trial_run(snav *engine, const trial_member *members, const uint32_t *hubs, uint32_t hub_count,
              const trial_start *starts, uint32_t count, trial_need *needs) {
    if (!engine->hierarchy)
        return SNAV_BAD_CALL;
    const snav_counts *stats = &engine->stats;
    const snav_region *regions = engine->regions;
    engine->fault = SNAV_OK;
    for (const trial_start *start = starts; count-- && !engine->fault; start++) {
        /* As snav_route does, but the cache stays warm. */
        memset(&engine->request, 0, sizeof *engine - offsetof(snav, request));
        engine->phase = SNAV_IDLE;
        snav_pager_forget_search(engine);
        snav_anchors_clear(engine, SNAV_FORWARD);
        for (uint32_t i = 0; i < start->member_count; i++)
            drop_anchor(engine, start, &members[start->first_member + i]);
        engine->best = SNAV_NOWHERE;
        snav_solo_begin(engine, start->side);
        uint32_t climbed = 0;
        while (!engine->fault && snav_solo_step(engine))
            climbed += !(engine->queued[0] | engine->queued[1]);
        snav_settled_prune(engine);
        uint32_t kept = regions[SNAV_SETTLED].used + regions[SNAV_CELLS].used +
                        bytes_for_linking(engine, hubs, hub_count);
        uint32_t peak = stats->ram_settled + stats->ram_queues;
        *needs++ = (trial_need){regions[SNAV_ANCHORS].used, kept,
                                peak > kept ? peak : kept,  stats->max_queue_cellular,
                                stats->max_queue_boundary,  stats->scanned_cellular,
                                stats->scanned_boundary,    climbed};
    }
    return engine->fault;
}

uint32_t trial_roads_in_a_mark(void) {
    return SNAV_MILESTONE_MARK - SNAV_FIRST_ROAD_MARK;
}

uint32_t trial_fixed_bytes(const snav *engine) {
    snav_stats stats = {0};
    snav_pager_usage(engine, &stats);
    return stats.ram_state + stats.ram_cache;
}

uint32_t trial_lead_in_bytes(void) {
    return SNAV_LEAD_IN_BYTES;
}

uint32_t trial_tree_bytes(uint32_t edges) {
    /* An edge has at most one label before turning round and one after, and the route one rejoin.
     */
    uint32_t entries = edges < SNAV_TURNING_ENTRIES ? 3 * edges + 2 : SNAV_TURNING_ENTRIES;
    if (entries > SNAV_TURNING_ENTRIES)
        entries = SNAV_TURNING_ENTRIES;
    return entries * (uint32_t)sizeof(snav_branch);
}

uint32_t trial_follower_bytes(void) {
    return SNAV_FOLLOWER_BYTES;
}
