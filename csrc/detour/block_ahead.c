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

static bool forks_at(snav *engine, uint32_t vertex) {
    uint32_t exits = 0;
    snav_edge edge;
    for (uint32_t ordinal = 0; snav_edge_at(engine, vertex, ordinal, &edge); ordinal++)
        exits += edge.ways & SNAV_LEAVES;
    return exits > 1;
}

/* The follower's probe is free between two fixes, and the route is about to be dropped. */
static void find_road_ahead(snav *engine, snav_follower *follower, snav_position *block) {
    snav_cursor *cursor = &follower->probe;
    uint32_t here = follower->tracker.shown.distance;
    bool has_forked = false;
    snav_point point;
    *cursor = follower->base;
    *block = cursor->at;
    for (;;) {
        snav_position from = cursor->at;
        uint32_t tail = tail_of_hop(engine, cursor);
        uint32_t head = cursor->hop.to;
        /* Nobody can turn on these, so one who asks for a way round means a road further on. */
        bool is_inescapable =
            cursor->style.flags & SNAV_ROAD_ROUNDABOUT ||
            (cursor->style.flags & (SNAV_ROAD_MOTORWAY | SNAV_ROAD_RAMP) && !has_forked);
        if (!snav_cursor_next(engine, cursor, &point))
            return;
        snav_mark_piece(from, &point.position, block);
        if (!point.is_vertex || point.distance_dm < here ||
            snav_same_position(&from, &point.position))
            continue;
        if (!is_inescapable && point.distance_dm > here + SNAV_BLOCK_AHEAD &&
            !runs_into_same_road(engine, tail, head))
            return;
        has_forked |= forks_at(engine, head);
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
