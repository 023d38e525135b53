#include "lead_tree.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/turning.h"
#include "../route/unroll.h"
#include "../search/scan.h"
#include "arms.h"

#define MOST_LEAD_IN_COST 0x3FFFFFFFu
#define MOST_SEEDS 255u

static snav_branch *branch_at(const snav *engine, uint32_t label) {
    return (snav_branch *)(void *)engine->regions[SNAV_BRANCH_REGION].start + label;
}

/* While the tree grows, engine->linked counts its labels. */
static bool is_full(const snav *engine, const snav_plan *plan) {
    return engine->linked + snav_most_rejoins(plan) >= plan->extent.entries;
}

static uint32_t guess_at(snav *engine, const snav_plan *plan, uint32_t vertex,
                         snav_position *position) {
    snav_vertex_position(engine, vertex, position);
    return snav_portion(snav_distance(position, &plan->aim), plan->pace);
}

/* The branch comes with its cost for a key. */
SNAV_OUTLINE static void add_branch(snav *engine, const snav_plan *plan, snav_branch *branch) {
    snav_position position;
    if (branch->key > MOST_LEAD_IN_COST)
        return;
    branch->key += guess_at(engine, plan, branch->vertex, &position);
    snav_branch *known = branch_at(engine, 0);
    for (uint32_t label = 0; label < engine->linked; label++, known++) {
        if (known->vertex != branch->vertex)
            continue;
        /* A loop at the end of a close leads out again where it led in. */
        if (branch->privacy == SNAV_GONE_IN && known->privacy != SNAV_GONE_IN)
            branch->privacy = SNAV_YET_TO_LEAVE;
        if (label < plan->extent.by_road && known->back != branch->back)
            continue;
        /* Keys leave the penalty out, so that a way back is as quick to grow as any other. */
        if (known->has_turned != branch->has_turned) {
            if (branch->has_turned && known->key <= branch->key + (plan->rules & SNAV_TURN_PENALTY))
                return;
            continue;
        }
        if (!known->is_settled && branch->key < known->key)
            *known = *branch;
        return;
    }
    known = is_full(engine, plan) ? NULL : snav_append(engine, SNAV_BRANCH_REGION, sizeof *known);
    if (known) {
        *known = *branch;
        engine->linked++;
    }
}

void snav_lead_tree_plant(snav *engine, snav_plan *plan) {
    uint32_t rejoins = engine->regions[SNAV_REJOIN_REGION].used;
    snav_pager_forget_search(engine);
    engine->regions[SNAV_REJOIN_REGION].used = rejoins;
    snav_pager_trim(engine);
    engine->ends.lead_in.is_used = false;
    engine->linked = 0;
    plan->probe_guess = SNAV_NOWHERE;
    snav_branch root;
    if (plan->fixed_hops) {
        root = engine->detour->root;
        add_branch(engine, plan, &root);
        return;
    }
    memset(&root, 0, sizeof root);
    root.record = SNAV_NO_RECORD;
    for (; root.parent < 2 * engine->sides[SNAV_FORWARD].anchor_end && root.parent < MOST_SEEDS;
         root.parent++) {
        snav_edge edge;
        snav_passage passage;
        if (!snav_seed_edge(engine, SNAV_FORWARD, root.parent, &edge))
            continue;
        passage.back = snav_way_back_at_start(engine);
        passage.blocked = 0;
        if (edge.weight && snav_take_seed(engine, root.parent, &engine->cursor.hop))
            snav_pass_hop(engine, &engine->cursor.hop, &passage);
        root.vertex = edge.other;
        root.key = edge.weight;
        root.back = (uint16_t)passage.back;
        root.privacy = (uint8_t)snav_privacy_after(engine, SNAV_YET_TO_LEAVE, edge.level);
        if (!passage.blocked)
            add_branch(engine, plan, &root);
    }
}

/* The edges between a label and its root. */
SNAV_OUTLINE static uint32_t depth_of(const snav *engine, uint32_t label) {
    uint32_t depth = 0;
    for (; branch_at(engine, label)->record != SNAV_NO_RECORD; depth++)
        label = branch_at(engine, label)->parent;
    return depth;
}

/* The tree grows no further where it is full, or where a lead-in could be no longer. */
static bool is_on_rim(const snav *engine, const snav_plan *plan, uint32_t label) {
    return is_full(engine, plan) || depth_of(engine, label) > plan->extent.most_hops - 1u;
}

static uint32_t room_at(snav *engine, const snav_branch *branch) {
    return snav_room_to_turn(engine, branch->vertex, branch->back);
}

static bool is_shunned(snav *engine, const snav_branch *from, const snav_passage *passage) {
    return passage->kind && passage->kind > (room_at(engine, from) & SNAV_KINDS);
}

/* Returns 0 to go on, 1 to turn round, or -1 if the branch may not leave in this direction. */
static int32_t turns_for(snav *engine, const snav_plan *plan, const snav_branch *branch,
                         uint32_t bearing) {
    if (plan->rules & SNAV_TURNS_ANYWHERE || !snav_leads_back(branch->back, bearing))
        return 0;
    return !branch->has_turned && room_at(engine, branch) >= SNAV_ROOM_AT_JUNCTION ? 1 : -1;
}

/* Of two equal ways the earlier wins, since its search is more like the one that was checked. */
static void try_rejoins(snav *engine, snav_plan *plan, const snav_branch *branch, uint32_t label) {
    for (const snav_rejoin *rejoin = snav_rejoins(engine); rejoin < snav_rejoins_end(engine);
         rejoin++) {
        if (rejoin->vertex != branch->vertex || label == plan->spoiled_label)
            continue;
        int32_t turns = turns_for(engine, plan, branch, rejoin->bearing);
        uint32_t total = branch->key + rejoin->rest;
        if (turns > 0 || branch->has_turned)
            total += plan->rules & SNAV_TURN_PENALTY;
        if (turns >= 0 && total < plan->best) {
            plan->best = total;
            plan->best_label = (uint16_t)label;
        }
    }
}

/* A bit for one of eight directions from the root. */
SNAV_OUTLINE static uint32_t sector_of(const snav *engine, const snav_plan *plan,
                                       const snav_position *position) {
    const snav_position *root =
        plan->fixed_hops ? &engine->detour->position : &engine->sides[SNAV_FORWARD].position;
    return 1u << (snav_bearing(root, position) * 91 >> 12);
}

static void try_as_probe(snav *engine, snav_plan *plan, const snav_branch *branch, uint32_t label,
                         const snav_position *position) {
    uint32_t crow = snav_distance(position, &engine->sides[SNAV_BACKWARD].position);
    uint32_t guess = branch->key + snav_portion(crow, plan->crow_pace);
    /* One that has turned round is on its way back to the rejoins, but may be too far from them. */
    if ((!branch->has_turned || plan->best == SNAV_NOWHERE) && branch->privacy != SNAV_GONE_IN &&
        guess < plan->probe_guess && !(plan->sectors & sector_of(engine, plan, position))) {
        plan->probe_guess = guess;
        plan->probe_label = (uint16_t)label;
    }
}

static bool is_too_small(const snav *engine, const snav_plan *plan, uint32_t level) {
    uint32_t thin_after = (uint32_t)plan->extent.entries >> plan->extent.thinning;
    return level != SNAV_UNBOUNDED &&
           engine->linked >= thin_after << (level + 1 == engine->map.level_count);
}

static void branch_out(snav *engine, const snav_plan *plan, const snav_branch *from,
                       uint32_t label) {
    snav_edge edge;
    snav_passage passage;
    for (uint32_t rank = 0; snav_next_arm(engine, from->vertex, &rank, &edge);) {
        if (!(edge.ways & SNAV_LEAVES) || is_too_small(engine, plan, edge.level) ||
            !snav_pass_edge(engine, from->vertex, &edge, &passage) || passage.blocked)
            continue;
        int32_t turns = turns_for(engine, plan, from, passage.out);
        snav_branch branch = *from;
        branch.privacy = (uint8_t)snav_privacy_after(
            engine, turns ? SNAV_YET_TO_LEAVE : from->privacy, edge.level);
        if (turns < 0 || branch.privacy == SNAV_PASSED_THROUGH)
            continue;
        /* A dead end serves only for turning round. One who must get round a block may need any
         * road to get out at all. */
        bool goes_in = branch.privacy == SNAV_GONE_IN;
        bool is_choosy = goes_in || !(branch.privacy | (uint32_t)turns | plan->heeded);
        if ((goes_in && label >= plan->extent.by_road) ||
            (is_choosy && is_shunned(engine, from, &passage)))
            continue;
        branch.vertex = edge.other;
        branch.key += edge.weight;
        branch.parent = (uint16_t)label;
        if (passage.back != SNAV_NO_BEARING)
            branch.back = (uint16_t)passage.back;
        branch.record = edge.record;
        branch.has_turned |= turns;
        add_branch(engine, plan, &branch);
    }
}

bool snav_lead_tree_grow(snav *engine, snav_plan *plan) {
    snav_branch *least = NULL;
    uint32_t label = 0;
    snav_branch *open = branch_at(engine, 0);
    for (uint32_t i = 0; i < engine->linked; i++, open++) {
        if (!open->is_settled && (!least || open->key < least->key)) {
            least = open;
            label = i;
        }
    }
    if (!least)
        return false;
    engine->stats.scanned_cellular++;
    snav_position position;
    snav_branch branch = *least;
    least->is_settled = true;
    branch.key -= guess_at(engine, plan, branch.vertex, &position);
    try_rejoins(engine, plan, &branch, label);
    if (is_on_rim(engine, plan, label))
        try_as_probe(engine, plan, &branch, label, &position);
    else
        branch_out(engine, plan, &branch, label);
    return true;
}

bool snav_lead_in_reserve(snav *engine, uint32_t hops) {
    uint32_t wanted = engine->ends.lead_in.path_at + ((hops + 3) & ~3u);
    uint32_t used = engine->regions[SNAV_ANCHORS].used;
    return wanted <= used || snav_append(engine, SNAV_ANCHORS, wanted - used);
}

void snav_lead_tree_take(snav *engine, snav_plan *plan, uint32_t label) {
    snav_lead_in *lead_in = &engine->ends.lead_in;
    snav_position position;
    uint32_t fixed_hops = plan->fixed_hops;
    uint32_t hops = lead_in->hops = fixed_hops + depth_of(engine, label);
    if (!snav_lead_in_reserve(engine, hops))
        return;
    const snav_branch *branch = branch_at(engine, label);
    lead_in->is_used = true;
    plan->privacy = branch->privacy;
    lead_in->end = branch->vertex;
    lead_in->weight = branch->key - guess_at(engine, plan, branch->vertex, &position);
    lead_in->weight &= MOST_LEAD_IN_COST; /* even if the image has changed since */
    plan->sectors |= (uint8_t)sector_of(engine, plan, &position);
    for (; hops > fixed_hops; branch = branch_at(engine, branch->parent))
        snav_lead_in_path(engine)[--hops] = branch->record;
    lead_in->seed = branch->parent;
}
