/* A query's life: locating its ends, searching, and linking the route. */
#include <string.h>

#include "../engine/geometry.h"
#include "../image/ids.h"
#include "../image/turning.h"
#include "../search/anchor.h"
#include "../search/meeting.h"
#include "../search/snap.h"
#include "lead_in.h"
#include "searching.h"

#define KNOWN_REQUEST_FLAGS                                                                        \
    (SNAV_FROM_VERTEX | SNAV_TO_VERTEX | SNAV_HEADING | SNAV_INSTRUCTIONS | SNAV_TO_VIA |          \
     SNAV_FROM_FIX)

/* Snapping takes a page at a time, and a lead-in opens every road that it looks at. Either is the
 * work of many vertices. */
#define UNITS_OF_A_LONG_STEP 8u

typedef char counts_begin_stats[sizeof(snav_counts) == offsetof(snav_stats, reserved) ? 1 : -1];

static bool is_valid(const snav_request *request) {
    uint32_t flags = request->flags;
    return !(flags & ~(uint32_t)KNOWN_REQUEST_FLAGS) &&
           (flags & (SNAV_FROM_VERTEX | SNAV_FROM_FIX) || snav_on_earth(&request->from)) &&
           (flags & SNAV_TO_VERTEX || snav_on_earth(&request->to)) &&
           (!(flags & SNAV_HEADING) || request->heading < 360);
}

int snav_route(snav *engine, const snav_request *request) {
    memset(&engine->request, 0, sizeof *engine - offsetof(snav, request));
    snav_pager_reset(engine);
    engine->request = *request;
    engine->side = engine->vacant_queue = engine->queued[0] = engine->queued[1] = 0;
    engine->phase = request->flags & SNAV_FROM_FIX ? SNAV_AWAITING_FIX : SNAV_LOCATING;
    engine->fault = is_valid(request) ? SNAV_OK : SNAV_BAD_CALL;
    return engine->fault;
}

/* Starts on one end of the route. Returns whether it needs snapping. */
static bool locate(snav *engine, uint32_t side) {
    const snav_request *request = &engine->request;
    snav_anchors_clear(engine, side);
    if (!(request->flags & (side == SNAV_FORWARD ? SNAV_FROM_VERTEX : SNAV_TO_VERTEX))) {
        if (side == SNAV_FORWARD && snav_faces_a_way(engine) &&
            snav_turning_rules(engine) & SNAV_TURNS_ANYWHERE)
            engine->turns_at_once = true;
        snav_snap_begin(engine, side, false);
        return true;
    }
    uint32_t vertex = SNAV_NOWHERE;
    if (snav_vertex_with_id(
            engine, side == SNAV_FORWARD ? request->from_vertex : request->to_vertex, &vertex) &&
        snav_vertex_position(engine, vertex, &engine->sides[side].position))
        snav_anchor_add_vertex(engine, side, vertex);
    return false;
}

static void finish_end(snav *engine) {
    if (engine->side == SNAV_FORWARD) {
        engine->side = SNAV_BACKWARD;
        engine->phase = SNAV_LOCATING;
    } else if (engine->detour) {
        engine->detour->stage = SNAV_DETOUR_AT_ENDS;
        engine->phase = SNAV_DETOURING;
    } else {
        snav_lead_in_begin(engine);
    }
}

static void advance_query(snav *engine) {
    uint32_t phase = engine->phase;
    if (phase == SNAV_LINKING) {
        if (!snav_link_step(engine))
            snav_lead_in_link(engine);
    } else if (phase == SNAV_CHECKING) {
        snav_lead_in_check(engine);
    } else if (phase == SNAV_GROWING) {
        snav_lead_in_grow(engine);
    } else if (phase == SNAV_DETOURING) {
        engine->detour->advance(engine);
    } else if (phase == SNAV_LOCATING ? locate(engine, engine->side)
                                      : snav_snap_step(engine, engine->side)) {
        engine->phase = SNAV_SNAPPING;
    } else if (!engine->fault) {
        finish_end(engine);
    }
}

int snav_step(snav *engine, uint32_t work) {
    if (engine->phase <= SNAV_AWAITING_FIX)
        return engine->fault == SNAV_CANCELLED ? SNAV_CANCELLED : SNAV_BAD_CALL;
    while (work && !engine->fault && engine->phase != SNAV_FOUND) {
        work--;
        if (engine->phase == SNAV_SEARCHING) {
            if (!snav_search_step(engine))
                snav_lead_in_miss(engine);
            continue;
        }
        if (engine->phase == SNAV_SNAPPING || engine->phase >= SNAV_GROWING)
            work -= work < UNITS_OF_A_LONG_STEP ? work : UNITS_OF_A_LONG_STEP - 1;
        advance_query(engine);
    }
    if (engine->fault)
        return engine->fault;
    return engine->phase == SNAV_FOUND ? SNAV_OK : SNAV_BUSY;
}

void snav_cancel(snav *engine) {
    engine->fault = SNAV_OK;
    snav_fail(engine, SNAV_CANCELLED);
}

int snav_cost(const snav *engine, uint32_t *cost) {
    int status = snav_route_status(engine);
    if (!status)
        *cost = engine->best + engine->ends.lead_in.penalty;
    return status;
}

void snav_get_stats(const snav *engine, snav_stats *stats) {
    memset(stats, 0, sizeof *stats);
    memcpy(stats, &engine->stats, sizeof engine->stats);
    snav_pager_usage(engine, stats);
}
