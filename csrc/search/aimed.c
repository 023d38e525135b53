#include "aimed.h"

#include "goal.h"
#include "meeting.h"
#include "queue.h"
#include "scan.h"
#include "settled.h"

/* A side runs for a while before the other gets a turn, so that its pages stay cached. The turns
 * start short, so that a short route ends early, and end with the side's cellular stage. */
#define FIRST_BURST 8u
#define LAST_BURST 512u

void snav_aimed_begin(snav *engine) {
    uint32_t forward_seeds = 2 * engine->sides[SNAV_FORWARD].anchor_end;
    uint32_t seeds = 2 * engine->sides[SNAV_BACKWARD].anchor_end;
    snav_edge edge;
    engine->burst = FIRST_BURST;
    snav_goal_aim(engine, SNAV_FORWARD);
    snav_goal_aim(engine, SNAV_BACKWARD);
    for (uint32_t seed = 0; seed < seeds; seed++) {
        uint32_t side = seed >= forward_seeds;
        if (!snav_seed_edge(engine, side, seed, &edge))
            continue;
        snav_goal_admit(engine, !side, edge.other, edge.weight);
        if (edge.weight > engine->sides[side].farthest_seed)
            engine->sides[side].farthest_seed = edge.weight;
    }
    snav_seed(engine, SNAV_FORWARD);
    snav_seed(engine, SNAV_BACKWARD);
}

/* S-reach can prune the only route there is, so "no route" is the word of a search without it. */
static void search_again_without_s_reach(snav *engine) {
    engine->uses_s_reach = false;
    snav_forget_search(engine);
    snav_meet_on_edge(engine);
    snav_aimed_begin(engine);
}

SNAV_INLINE uint32_t least_key(const snav *engine, uint32_t side) {
    return engine->queued[side] ? snav_queue_top(engine, side)[SNAV_LABEL_KEY] : SNAV_NOWHERE;
}

/* The sides search different graphs, so each goes on until its own least key reaches the best. */
static bool is_active(const snav *engine, uint32_t side) {
    return least_key(engine, side) < engine->best;
}

static bool in_cellular_stage(const snav *engine, uint32_t side) {
    return engine->sides[side].cellular && is_active(engine, side);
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
    snav_scan_boundary(engine, side, label, &edges);
}

/* A side that is still in its cells goes first, since nothing can be pruned until it is out. */
static uint32_t next_side(const snav *engine) {
    bool backward_in_cells = in_cellular_stage(engine, SNAV_BACKWARD);
    if (in_cellular_stage(engine, SNAV_FORWARD) != backward_in_cells)
        return backward_in_cells;
    return least_key(engine, SNAV_BACKWARD) < least_key(engine, SNAV_FORWARD);
}

bool snav_aimed_step(snav *engine) {
    if (!engine->burst_left || !in_cellular_stage(engine, engine->side)) {
        engine->side = next_side(engine);
        if (engine->burst < LAST_BURST)
            engine->burst = (uint16_t)(engine->burst + (engine->burst >> 1));
        engine->burst_left = is_active(engine, engine->side) ? engine->burst : 0;
    }
    if (engine->burst_left) {
        engine->burst_left--;
        snav_label label;
        if (snav_scan(engine, engine->side, engine->side, &label))
            scan_boundary_edges(engine, engine->side, &label);
        snav_queue_mend(engine);
        return true;
    }
    if (engine->best == SNAV_NOWHERE && engine->uses_s_reach) {
        search_again_without_s_reach(engine);
        return true;
    }
    return false;
}
