#include "lead_in.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/stream.h"
#include "../image/turning.h"
#include "../route/unroll.h"
#include "../search/scan.h"
#include "../search/settled.h"
#include "arms.h"
#include "lead_tree.h"
#include "searching.h"

/* Turn restrictions can put off a search's U-turn for a few roads. */
#define HOPS_TO_CHECK 16u
#define ABOUT_TURN 135u /* degrees between the heading and the first road */
#define MOST_RETRIES 2u
#define LEAST_ENTRIES 64u
#define LEAST_BUCKET_BYTES 768u
/* A stored bound's margin is 128 bytes plus 2%. With room for so many entries, the 2% hold what a
 * lead-in through the whole tree takes beyond those bytes. */
#define ENTRIES_OF_A_WIDE_MARGIN 512u

/* It aims just behind the traveller, where every way round comes back. */
static const snav_extent turning = {.entries = SNAV_TURNING_ENTRIES,
                                    .by_road = SNAV_TURNING_ENTRIES,
                                    .most_hops = SNAV_LEAD_IN_BYTES - sizeof(snav_plan),
                                    .aim = 4,
                                    .probes = 2};

static bool has_plan(const snav *engine) {
    return snav_faces_a_way(engine) || snav_detour_of(engine);
}

static void search_without_lead_in(snav *engine) {
    snav_lead_in *lead_in = &engine->ends.lead_in;
    memset(lead_in, 0, sizeof *lead_in);
    lead_in->path_at = engine->sides[SNAV_BACKWARD].anchor_end * (uint32_t)sizeof(snav_anchor) +
                       (uint32_t)sizeof(snav_plan);
    snav_search_begin(engine);
}

void snav_lead_in_begin(snav *engine) {
    engine->regions[SNAV_ANCHORS].used =
        engine->sides[SNAV_BACKWARD].anchor_end * (uint32_t)sizeof(snav_anchor);
    if (has_plan(engine)) {
        snav_plan *plan = snav_append(engine, SNAV_ANCHORS, sizeof *plan);
        if (!plan)
            return;
        memset(plan, 0, sizeof *plan); /* a first try */
        plan->rules = snav_turning_rules(engine);
    }
    search_without_lead_in(engine);
}

static void begin_check(snav *engine, snav_plan *plan) {
    snav_walk *walk = &engine->cursor.walk;
    snav_walk_begin(engine, walk, &engine->cursor.at);
    plan->is_faulty = false;
    if (!engine->ends.lead_in.is_used)
        plan->privacy = SNAV_YET_TO_LEAVE;
    plan->own_hops = 0;
    plan->back =
        (uint16_t)(walk->vertex == SNAV_NOWHERE ? SNAV_NO_BEARING : snav_way_back_at_start(engine));
    engine->ends.lead_in.penalty = engine->regions[SNAV_REJOIN_REGION].used = 0;
    engine->ends.lead_in.turns_first = false;
    engine->phase = SNAV_CHECKING;
}

/* The entries that fit in the bound which the image stores, if it does. A released image promised
 * that bound before there were trees. */
static uint32_t entries_in_bound(snav *engine) {
    uint32_t bound = snav_stored_bound(engine);
    if (!bound)
        return SNAV_NOWHERE;
    uint32_t taken =
        SNAV_STATE_BYTES + LEAST_BUCKET_BYTES + SNAV_MIN_CACHE_SLOTS * engine->cache.slot_bytes +
        engine->regions[SNAV_ANCHORS].used + SNAV_LEAD_IN_BYTES - (uint32_t)sizeof(snav_plan);
    uint32_t least = taken + LEAST_ENTRIES * (uint32_t)sizeof(snav_branch);
    return ((bound > least ? bound : least) - taken) / (uint32_t)sizeof(snav_branch);
}

void snav_lead_in_examine(snav *engine, const snav_extent *extent) {
    snav_plan *plan = snav_plan_of(engine);
    plan->extent = *extent;
    uint32_t entries = entries_in_bound(engine);
    if (entries < extent->entries)
        plan->extent.entries = (uint16_t)entries;
    if (entries >= ENTRIES_OF_A_WIDE_MARGIN)
        plan->extent.most_hops = 0;
    plan->sectors = plan->retries = 0;
    plan->best = SNAV_NOWHERE;
    plan->best_label = plan->spoiled_label = SNAV_NO_LABEL;
    begin_check(engine, plan);
}

void snav_lead_in_link(snav *engine) {
    const snav_lead_in *lead_in = &engine->ends.lead_in;
    snav_plan *plan = snav_plan_of(engine);
    if (lead_in->is_used) {
        engine->best += lead_in->weight;
        engine->start_link = SNAV_LINK_ANCHOR | lead_in->seed;
    }
    if (!has_plan(engine)) {
        engine->phase = SNAV_FOUND;
    } else if (plan->purpose == SNAV_FIRST_TRY) {
        snav_lead_in_examine(engine, &turning);
    } else {
        begin_check(engine, plan);
    }
}

SNAV_OUTLINE static void begin_growing(snav *engine, snav_plan *plan) {
    if (plan->purpose == SNAV_BEST_TRY) {
        plan->spoiled_label = plan->best_label;
        plan->best_label = SNAV_NO_LABEL;
        plan->best = SNAV_NOWHERE;
        plan->retries++;
    }
    snav_lead_tree_plant(engine, plan);
    engine->phase = SNAV_GROWING;
}

void snav_lead_in_miss(snav *engine) {
    if (engine->ends.lead_in.is_used) {
        engine->regions[SNAV_REJOIN_REGION].used = 0;
        begin_growing(engine, snav_plan_of(engine));
    } else {
        snav_fail(engine, engine->overflowed || engine->best != SNAV_NOWHERE ? SNAV_COST_OVERFLOW
                                                                             : SNAV_NO_ROUTE);
    }
}

/* Takes the tree's aim and its guesses from the first route. */
static void take_aim(snav *engine, snav_plan *plan) {
    const snav_rejoin *first = snav_rejoins(engine);
    const snav_rejoin *aim = snav_rejoins_end(engine);
    const snav_position *target = &engine->sides[SNAV_BACKWARD].position;
    plan->aim = *target;
    plan->pace = plan->crow_pace = 0;
    if (aim-- == first)
        return;
    if (aim - first > plan->extent.aim)
        aim = first + plan->extent.aim;
    snav_position position;
    snav_vertex_position(engine, first->vertex, &position);
    snav_vertex_position(engine, aim->vertex, &plan->aim);
    plan->crow_pace = snav_fraction(first->rest, snav_distance(&position, target) + 1u);
    plan->pace = snav_fraction(first->rest - aim->rest, snav_distance(&position, &plan->aim) + 1u);
    if (plan->pace > plan->crow_pace)
        plan->pace = plan->crow_pace;
    plan->pace -= plan->pace >> 2; /* a guess that is too high would hide the best way */
}

static void finish_check(snav *engine, snav_plan *plan) {
    if (plan->purpose != SNAV_PROBE && !plan->is_faulty) {
        engine->phase = SNAV_FOUND;
        if (snav_detour_of(engine)) {
            engine->detour->stage = SNAV_DETOUR_AT_ROUTE;
            engine->phase = SNAV_DETOURING;
        }
        return;
    }
    if (plan->purpose == SNAV_FIRST_TRY)
        take_aim(engine, plan);
    begin_growing(engine, plan);
}

static void note_fault(snav *engine, snav_plan *plan) {
    plan->is_faulty = true;
    engine->regions[SNAV_REJOIN_REGION].used = 0;
}

/* Returns false if there are enough. */
SNAV_OUTLINE static bool add_rejoin(snav *engine, const snav_plan *plan, uint32_t vertex,
                                    uint32_t rest, uint32_t bearing) {
    if (engine->regions[SNAV_REJOIN_REGION].used >= snav_most_rejoins(plan) * sizeof(snav_rejoin))
        return false;
    snav_rejoin *rejoin = snav_append(engine, SNAV_REJOIN_REGION, sizeof *rejoin);
    if (rejoin)
        *rejoin = (snav_rejoin){vertex, rest, bearing};
    return true;
}

/* The target's vertex, or the end of its road by which the route did not come. Without that, a way
 * round would drive past the target in order to rejoin. */
static void add_last_rejoins(snav *engine, const snav_plan *plan, uint32_t came_by) {
    snav_edge edge;
    uint32_t seed = 2 * engine->sides[SNAV_BACKWARD].anchor_end;
    while (seed-- > 2 * snav_first_anchor(engine, SNAV_BACKWARD))
        if (snav_seed_edge(engine, SNAV_BACKWARD, seed, &edge) && edge.other != came_by)
            add_rejoin(engine, plan, edge.other, edge.weight, SNAV_NO_BEARING);
}

/* The search chose this U-turn without asking for room or paying for it. So it stands only where
 * the tree has chosen it too, or where there is no other way. */
SNAV_OUTLINE static void check_u_turn(snav *engine, snav_plan *plan, uint32_t vertex) {
    bool is_chosen = plan->purpose == SNAV_BEST_TRY || plan->is_last_resort;
    bool is_forced = !plan->own_hops; /* if the lead-in ends at a dead end */
    plan->privacy = SNAV_YET_TO_LEAVE;
    uint32_t room = snav_room_to_turn(engine, vertex, plan->back);
    if (is_chosen ? room < SNAV_ROOM_AT_JUNCTION : !is_forced || room < SNAV_DEAD_END)
        note_fault(engine, plan);
}

void snav_lead_in_check(snav *engine) {
    snav_plan *plan = snav_plan_of(engine);
    snav_lead_in *lead_in = &engine->ends.lead_in;
    snav_walk *walk = &engine->cursor.walk;
    snav_hop *hop = &engine->cursor.hop;
    uint32_t vertex = walk->vertex;
    uint32_t rest = engine->best - walk->cost;
    bool is_own = walk->stage >= SNAV_BEFORE_MEETING;
    if (!snav_walk_next(engine, walk, hop)) {
        uint32_t came_by = hop->from;
        finish_check(engine, plan);
        /* Their order is the layout's, so they come after the aim is taken. */
        add_last_rejoins(engine, plan, came_by);
        return;
    }
    snav_passage passage;
    snav_pass_hop(engine, hop, &passage);
    if (passage.out == SNAV_NO_BEARING)
        return;
    if (plan->back >= SNAV_NO_BEARING && snav_faces_a_way(engine) &&
        (engine->turns_at_once || vertex != SNAV_NOWHERE))
        lead_in->turns_first =
            snav_magnitude(snav_turn(engine->request.heading, passage.out)) >= ABOUT_TURN;
    if (!(plan->rules & SNAV_TURNS_ANYWHERE) && plan->own_hops < HOPS_TO_CHECK &&
        snav_leads_back(plan->back, passage.out) && snav_faces_a_way(engine) | lead_in->is_used) {
        lead_in->penalty += plan->rules & SNAV_TURN_PENALTY;
        if (is_own)
            check_u_turn(engine, plan, vertex);
    }
    plan->back = (uint16_t)passage.back;
    if (is_own || !lead_in->is_used)
        plan->privacy = (uint8_t)snav_privacy_after(engine, plan->privacy, hop->level);
    if (plan->privacy == SNAV_PASSED_THROUGH && !plan->is_last_resort) {
        plan->privacy = SNAV_IN_THE_OPEN;
        note_fault(engine, plan);
    }
    bool wants_rejoins = plan->is_faulty || plan->purpose == SNAV_PROBE;
    if (passage.blocked & plan->heeded)
        note_fault(engine, plan);
    else if (is_own && wants_rejoins)
        wants_rejoins = add_rejoin(engine, plan, vertex, rest, passage.out);
    plan->own_hops += is_own;
    if (!plan->heeded && !wants_rejoins &&
        (plan->own_hops >= HOPS_TO_CHECK || plan->rules & SNAV_TURNS_ANYWHERE))
        finish_check(engine, plan);
}

void snav_lead_in_grow(snav *engine) {
    snav_plan *plan = snav_plan_of(engine);
    if (snav_lead_tree_grow(engine, plan))
        return;
    uint32_t label = plan->retries > MOST_RETRIES ? SNAV_NO_LABEL : plan->best_label;
    plan->purpose = SNAV_BEST_TRY;
    if (plan->extent.probes && plan->probe_guess < plan->best) {
        plan->extent.probes--;
        plan->purpose = SNAV_PROBE;
        label = plan->probe_label;
    }
    if (label != SNAV_NO_LABEL) {
        snav_lead_tree_take(engine, plan, label);
        snav_search_begin(engine);
    } else if (plan->heeded) {
        engine->detour->stage = SNAV_DETOUR_AT_LOSS;
        engine->phase = SNAV_DETOURING;
    } else if (plan->is_last_resort) {
        snav_fail(engine, SNAV_NO_ROUTE);
    } else {
        /* A tight turn is better than no route. */
        plan->is_last_resort = true;
        plan->purpose = SNAV_FIRST_TRY;
        search_without_lead_in(engine);
    }
}
