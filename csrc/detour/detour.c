#include "detour.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../query/arms.h"
#include "../query/lead_in.h"
#include "../query/lead_tree.h"
#include "../route/unroll.h"
#include "../search/settled.h"
#include "../search/snap.h"

typedef char blocking_fits[sizeof(snav_blocking) <= sizeof((snav_blocks *)0)->state ? 1 : -1];

enum {
    SNAPPING_BLOCK = SNAV_DETOUR_OWN_STAGES,
    STROLLING,
    SEEKING_USUAL_END,
    JUDGING,
    FIXING_LEAD_IN
};

typedef struct snav_attempt {
    uint16_t hops_before; /* the block, at which the tree has its root */
    /* No further attempt follows a detour that adds at most this, or the cost over 2^share. */
    uint16_t enough;
    uint8_t share;
    snav_extent extent;
} snav_attempt;

/* The first two fit in 14 KiB, and all in 32. */
#define ATTEMPT_COUNT 6u
static const snav_attempt attempts[ATTEMPT_COUNT] = {
    {24, 300, 5, {.entries = 512, .aim = 16, .probes = 1}},
    {48, 900, 4, {.entries = 576, .thinning = 2, .aim = 40, .probes = 3}},
    {96, 900, 4, {.entries = 1408, .thinning = 2, .aim = 60, .probes = 3}},
    {4, 900, 3, {.entries = 1408, .aim = 24, .probes = 2}},
    {200, 900, 2, {.entries = 1408, .thinning = 6, .aim = 24, .probes = 2}},
    {UINT16_MAX, 0, 0, {.entries = 1408, .thinning = 4, .aim = 170, .probes = 4}},
};

static snav_blocking *blocking_of(const snav *engine) {
    return (snav_blocking *)(void *)engine->detour;
}

static uint32_t blocks_on_piece(snav *engine, const snav_position *from, const snav_position *to,
                                const snav_position *start) {
    const snav_blocking *blocking = blocking_of(engine);
    uint32_t blocked = 0;
    for (uint32_t i = 0; i < blocking->detour.count; i++) {
        const snav_closure *closure = &blocking->closures[i];
        bool is_reversed = snav_same_position(to, &closure->ends[0]);
        if (!snav_same_position(from, &closure->ends[is_reversed]) ||
            !snav_same_position(to, &closure->ends[!is_reversed]))
            continue;
        /* One who starts on the road may leave it away from the block. If they stand at the block
         * itself, it is in front of them. */
        uint32_t faces_it =
            snav_faces_a_way(engine) &&
            snav_magnitude(snav_turn(engine->request.heading, snav_bearing(from, to))) < 90;
        if (!start || snav_distance(&closure->point, to) < snav_distance(start, to) + faces_it)
            blocked |= 1u << i;
    }
    return blocked;
}

static void begin_attempt(snav *engine, snav_blocking *blocking, uint32_t attempt) {
    blocking->attempt = (uint8_t)attempt;
    snav_lead_in_begin(engine);
}

static void begin_first_attempt(snav *engine, snav_blocking *blocking) {
    blocking->best_cost = SNAV_NOWHERE;
    blocking->is_settled = false;
    begin_attempt(engine, blocking, 0);
}

/* A block is snapped as if it were the target, with its anchors after those of both ends. */
static void find_next_block(snav *engine, snav_blocking *blocking) {
    snav_side *sides = engine->sides;
    if (blocking->block < blocking->detour.count) {
        engine->request.to = snav_blocks_of(engine)->at[blocking->block];
        sides[SNAV_FORWARD].anchor_end = blocking->anchor_ends[SNAV_BACKWARD];
        snav_anchors_clear(engine, SNAV_BACKWARD);
        if (snav_on_earth(&engine->request.to))
            snav_snap_begin(engine, SNAV_BACKWARD, true);
        else
            snav_fail(engine, SNAV_BAD_CALL);
        engine->request.to = blocking->detour.position;
        blocking->detour.stage = SNAPPING_BLOCK;
        return;
    }
    sides[SNAV_FORWARD].anchor_end = blocking->anchor_ends[SNAV_FORWARD];
    sides[SNAV_BACKWARD].anchor_end = blocking->anchor_ends[SNAV_BACKWARD];
    sides[SNAV_BACKWARD].position = blocking->target;
    blocking->unblocked_cost = SNAV_NOWHERE;
    blocking->has_shut_usual_end = false;
    begin_first_attempt(engine, blocking);
}

static void begin_blocks(snav *engine, snav_blocking *blocking) {
    uint32_t count = snav_blocks_of(engine)->count;
    if (count > SNAV_MAX_BLOCKS) {
        snav_fail(engine, SNAV_BAD_CALL);
        return;
    }
    blocking->detour.count = (uint8_t)count;
    blocking->block = 0;
    blocking->anchor_ends[SNAV_FORWARD] = engine->sides[SNAV_FORWARD].anchor_end;
    blocking->anchor_ends[SNAV_BACKWARD] = engine->sides[SNAV_BACKWARD].anchor_end;
    blocking->detour.position = engine->request.to;
    blocking->target = engine->sides[SNAV_BACKWARD].position;
    find_next_block(engine, blocking);
}

/* Puts the stroll on the block's own edge, towards its head or back to its tail. */
static void begin_stroll(snav *engine, snav_blocking *blocking, bool back) {
    const snav_anchor *anchor = snav_anchor_at(engine, blocking->anchor);
    snav_stroll *stroll = &blocking->stroll;
    uint32_t ordinal;
    stroll->vertex = anchor->vertex;
    stroll->steps = 0;
    if (snav_anchor_edge(engine, anchor, &stroll->edge) && back &&
        snav_twin(engine, anchor->vertex, &stroll->edge, &ordinal)) {
        stroll->vertex = stroll->edge.other;
        snav_edge_at(engine, stroll->vertex, ordinal, &stroll->edge);
    }
    blocking->strolls_back = back;
    blocking->detour.stage = STROLLING;
}

/* Each copy of the road has its own strolls, since they may end at different junctions. */
static void stroll_from_anchor(snav *engine, snav_blocking *blocking, uint32_t anchor) {
    for (; anchor < engine->sides[SNAV_BACKWARD].anchor_end && anchor <= UINT16_MAX; anchor++) {
        if (snav_closure_holds(engine, &blocking->closures[blocking->block], anchor)) {
            blocking->anchor = (uint16_t)anchor;
            begin_stroll(engine, blocking, false);
            return;
        }
    }
    blocking->block++;
    find_next_block(engine, blocking);
}

static void snap_block(snav *engine, snav_blocking *blocking) {
    engine->request.to = snav_blocks_of(engine)->at[blocking->block];
    bool is_busy = snav_on_earth(&engine->request.to) ? snav_snap_step(engine, SNAV_BACKWARD)
                                                      : snav_fail(engine, SNAV_BAD_CALL);
    engine->request.to = blocking->detour.position;
    if (is_busy || engine->fault)
        return;
    snav_closure *closure = &blocking->closures[blocking->block];
    closure->point = engine->sides[SNAV_BACKWARD].position;
    snav_closure_find_piece(engine, closure);
    stroll_from_anchor(engine, blocking, blocking->anchor_ends[SNAV_BACKWARD]);
}

/* Looks for the route's ends on one more edge of the blocked road. */
static void stroll_along_block(snav *engine, snav_blocking *blocking) {
    snav_stroll *stroll = &blocking->stroll;
    if (snav_stroll_passes(engine, stroll, &blocking->target)) {
        snav_fail(engine, SNAV_NO_DETOUR);
    } else if (snav_faces_a_way(engine) && !engine->turns_at_once &&
               snav_stroll_passes(engine, stroll, &engine->sides[SNAV_FORWARD].position)) {
        /* The block makes a dead end of the traveller's road, so their start is snapped again. */
        engine->turns_at_once = true;
        engine->side = SNAV_FORWARD;
        engine->phase = SNAV_LOCATING;
    } else if (snav_stroll_on(engine, stroll)) {
        return;
    } else if (!blocking->strolls_back) {
        begin_stroll(engine, blocking, true);
    } else {
        stroll_from_anchor(engine, blocking, blocking->anchor + 1u);
    }
}

/* Even from the far end of a crescent, a search may take the blocked road to reach a target near
 * the other. So the target is given only that far end. Returns false if it has none. */
static bool shut_usual_end(snav *engine, snav_blocking *blocking) {
    snav_position usual, tail;
    bool has_far_end = false;
    if (blocking->has_shut_usual_end || blocking->usual_end == SNAV_NOWHERE ||
        !snav_vertex_position(engine, blocking->usual_end, &usual))
        return false;
    blocking->has_shut_usual_end = true;
    for (uint32_t i = blocking->anchor_ends[SNAV_FORWARD]; i < blocking->anchor_ends[SNAV_BACKWARD];
         i++) {
        snav_anchor *anchor = snav_anchor_at(engine, i);
        if (anchor->record == SNAV_NO_RECORD ||
            !snav_vertex_position(engine, anchor->vertex, &tail))
            return false;
        anchor->ways &= snav_same_position(&tail, &usual) ? SNAV_ENTERS : SNAV_LEAVES;
        has_far_end |= anchor->ways != 0;
    }
    return has_far_end;
}

static void finish_attempt(snav *engine, snav_blocking *blocking, uint32_t cost) {
    uint32_t attempt = blocking->attempt;
    uint32_t unblocked = blocking->unblocked_cost;
    uint32_t small = unblocked >> attempts[attempt].share;
    if (cost < blocking->best_cost) {
        blocking->best_cost = cost;
        blocking->best_attempt = (uint8_t)attempt;
    }
    if (small < attempts[attempt].enough)
        small = attempts[attempt].enough;
    if (!blocking->is_settled && attempt + 1 < ATTEMPT_COUNT &&
        blocking->best_cost > unblocked + small) {
        begin_attempt(engine, blocking, attempt + 1);
    } else if (cost != SNAV_NOWHERE && cost == blocking->best_cost) {
        engine->phase = SNAV_FOUND;
    } else if (blocking->best_cost == SNAV_NOWHERE && shut_usual_end(engine, blocking)) {
        begin_first_attempt(engine, blocking);
    } else if (blocking->best_cost == SNAV_NOWHERE || blocking->is_settled) {
        snav_fail(engine, SNAV_NO_DETOUR);
    } else {
        blocking->is_settled = true;
        begin_attempt(engine, blocking, blocking->best_attempt);
    }
}

static uint32_t cost_of_route(const snav *engine) {
    return engine->best + engine->ends.lead_in.penalty;
}

/* The route has got round the blocks that were heeded so far, and may meet another. */
static void begin_judging(snav *engine, snav_blocking *blocking) {
    blocking->clear_hops = 0;
    blocking->detour.stage = JUDGING;
    snav_walk_begin(engine, &engine->cursor.walk, &engine->cursor.at);
    if (blocking->unblocked_cost == SNAV_NOWHERE) {
        blocking->unblocked_cost = cost_of_route(engine);
        blocking->usual_end = SNAV_NOWHERE;
        blocking->detour.stage = SEEKING_USUAL_END;
    }
}

static void seek_usual_end(snav *engine, snav_blocking *blocking) {
    if (snav_walk_next(engine, &engine->cursor.walk, &engine->cursor.hop))
        blocking->usual_end = engine->cursor.hop.from;
    else
        begin_judging(engine, blocking);
}

/* Whether a hop is the whole of the target's road, from its far end. */
static bool drives_past_target(snav *engine, const snav_blocking *blocking, const snav_hop *hop) {
    snav_position usual, end;
    snav_edge edge;
    if (hop->to == SNAV_NOWHERE || blocking->usual_end == SNAV_NOWHERE)
        return false;
    for (uint32_t i = blocking->anchor_ends[SNAV_FORWARD]; i < blocking->anchor_ends[SNAV_BACKWARD];
         i++) {
        const snav_anchor *anchor = snav_anchor_at(engine, i);
        bool is_from_tail = anchor->vertex == hop->from;
        if ((is_from_tail || anchor->vertex == hop->to) && anchor->record != SNAV_NO_RECORD &&
            anchor->ways & (is_from_tail ? SNAV_LEAVES : SNAV_ENTERS) &&
            snav_anchor_edge(engine, anchor, &edge) && edge.weight == hop->weight &&
            edge.other == (is_from_tail ? hop->to : hop->from))
            return snav_vertex_position(engine, blocking->usual_end, &usual) &&
                   snav_vertex_position(engine, hop->to, &end) && snav_same_position(&usual, &end);
    }
    return false;
}

static void judge_hop(snav *engine, snav_blocking *blocking) {
    snav_detour *detour = &blocking->detour;
    snav_plan *plan = snav_plan_of(engine);
    snav_passage passage;
    if (!snav_walk_next(engine, &engine->cursor.walk, &engine->cursor.hop)) {
        if (!engine->fault)
            finish_attempt(engine, blocking, cost_of_route(engine));
        return;
    }
    snav_pass_hop(engine, &engine->cursor.hop, &passage);
    if (!passage.blocked) {
        blocking->clear_hops += passage.out != SNAV_NO_BEARING;
        if (plan->heeded && drives_past_target(engine, blocking, &engine->cursor.hop) &&
            shut_usual_end(engine, blocking))
            begin_first_attempt(engine, blocking);
        return;
    }
    if (passage.blocked & plan->heeded) {
        finish_attempt(engine, blocking, SNAV_NOWHERE);
        return;
    }
    uint32_t before = attempts[blocking->attempt].hops_before;
    plan->heeded |= (uint8_t)passage.blocked;
    blocking->clear_hops = blocking->clear_hops > before ? blocking->clear_hops - before : 0;
    plan->fixed_hops = 0;
    detour->root = (snav_branch){.back = SNAV_NO_BEARING, .record = SNAV_NO_RECORD};
    detour->root.parent = (uint16_t)engine->start_link; /* its seed */
    snav_walk_begin(engine, &engine->cursor.walk, &engine->cursor.at);
    detour->stage = FIXING_LEAD_IN;
}

static void begin_tree(snav *engine, const snav_blocking *blocking) {
    snav_extent extent = attempts[blocking->attempt].extent;
    if (snav_faces_a_way(engine) && !engine->turns_at_once && !snav_plan_of(engine)->fixed_hops)
        extent.by_road = SNAV_TURNING_ENTRIES / 2;
    snav_plan_of(engine)->purpose = SNAV_FIRST_TRY;
    snav_plan_of(engine)->is_last_resort = false;
    snav_lead_in_examine(engine, &extent);
}

/* Keeps one more hop of the route, up to the tree's root. Where the route has a lead-in already,
 * this writes what is there. */
static void fix_lead_in(snav *engine, snav_blocking *blocking) {
    snav_detour *detour = &blocking->detour;
    snav_plan *plan = snav_plan_of(engine);
    snav_walk *walk = &engine->cursor.walk;
    snav_hop *hop = &engine->cursor.hop;
    snav_passage passage;
    if (!blocking->clear_hops || !snav_walk_next(engine, walk, hop)) {
        begin_tree(engine, blocking);
        return;
    }
    if (hop->from != SNAV_NOWHERE && snav_lead_in_reserve(engine, plan->fixed_hops + 1))
        snav_lead_in_path(engine)[plan->fixed_hops++] = hop->record;
    snav_pass_hop(engine, hop, &passage);
    blocking->clear_hops -= passage.out != SNAV_NO_BEARING;
    detour->root.vertex = walk->vertex;
    detour->position = hop->road.end;
    detour->root.key = walk->cost;
    detour->root.privacy =
        snav_privacy_after(engine, SNAV_YET_TO_LEAVE, hop->level) || detour->root.privacy;
    if (passage.back != SNAV_NO_BEARING)
        detour->root.back = (uint16_t)passage.back;
}

static void advance_detour(snav *engine) {
    snav_blocking *blocking = blocking_of(engine);
    uint32_t stage = blocking->detour.stage;
    if (stage == SNAV_DETOUR_AT_ENDS)
        begin_blocks(engine, blocking);
    else if (stage == SNAPPING_BLOCK)
        snap_block(engine, blocking);
    else if (stage == STROLLING)
        stroll_along_block(engine, blocking);
    else if (stage == SNAV_DETOUR_AT_ROUTE)
        begin_judging(engine, blocking);
    else if (stage == SEEKING_USUAL_END)
        seek_usual_end(engine, blocking);
    else if (stage == JUDGING)
        judge_hop(engine, blocking);
    else if (stage == FIXING_LEAD_IN)
        fix_lead_in(engine, blocking);
    else
        finish_attempt(engine, blocking, SNAV_NOWHERE);
}

void snav_heed_blocks(snav *engine, snav_blocks *blocks) {
    if (engine->phase > SNAV_SNAPPING && engine->phase < SNAV_FOUND && !engine->fault) {
        snav_following following = engine->following;
        snav_request request = engine->request;
        snav_route(engine, &request);
        engine->following = following;
    }
    engine->detour = blocks ? (snav_detour *)(void *)blocks->state : NULL;
    if (blocks) {
        engine->detour->advance = advance_detour;
        engine->detour->bars = blocks_on_piece;
        engine->detour->count = 0;
    }
}
