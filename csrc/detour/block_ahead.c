/* Which road a traveller means when they say that the way ahead is blocked. */
#include "../engine/geometry.h"
#include "../guidance/follow.h"
#include "../image/road.h"
#include "../route/cursor.h"
#include "../search/anchor.h"
#include "detour.h"

/* Whether the hop ends where its road only goes on. */
static bool runs_into_same_road(snav *engine, uint32_t from, uint32_t to) {
    snav_stroll stroll;
    stroll.vertex = from;
    stroll.steps = 0;
    for (uint32_t ordinal = 0; snav_edge_at(engine, from, ordinal, &stroll.edge); ordinal++)
        if (stroll.edge.other == to)
            return snav_stroll_on(engine, &stroll);
    return false;
}

/* The vertex behind a start inside an edge. */
static uint32_t tail_of_hop(snav *engine, const snav_cursor *cursor) {
    const snav_anchor *anchor = snav_anchor_at(engine, cursor->walk.anchor);
    snav_edge edge;
    if (cursor->hop.from != SNAV_NOWHERE)
        return cursor->hop.from;
    if (anchor->vertex != cursor->hop.to || !snav_anchor_edge(engine, anchor, &edge))
        return anchor->vertex;
    return edge.other;
}

/* The follower's probe is free between two fixes, and the route is about to be dropped. */
static void find_road_ahead(snav *engine, snav_follower *follower, snav_position *block) {
    snav_cursor *cursor = &follower->probe;
    uint32_t wanted = follower->tracker.shown.distance + SNAV_BLOCK_AHEAD;
    snav_point point;
    *cursor = follower->base;
    *block = cursor->at;
    for (;;) {
        snav_position from = cursor->at;
        uint32_t tail = tail_of_hop(engine, cursor);
        uint32_t head = cursor->hop.to;
        if (!snav_cursor_next(engine, cursor, &point))
            return;
        snav_mark_piece(from, &point.position, block);
        if (point.is_vertex && point.distance_dm > wanted &&
            !runs_into_same_road(engine, tail, head))
            return;
    }
}

int snav_block_ahead(snav *engine, snav_blocks *blocks) {
    int status = snav_route_status(engine);
    if (status)
        return status;
    snav_follower *follower = snav_follower_of(engine);
    if (engine->following.stage < SNAV_WAITING || follower->tracker.state == SNAV_ARRIVED ||
        blocks->count >= SNAV_MAX_BLOCKS)
        return SNAV_BAD_CALL;
    snav_heed_blocks(engine, blocks);
    find_road_ahead(engine, follower, &blocks->at[blocks->count]);
    if (engine->fault)
        return engine->fault;
    blocks->count++;
    snav_fix fix = engine->following.fix;
    snav_reroute(engine, &fix, follower->tracker.trust.pace);
    return SNAV_OK;
}
