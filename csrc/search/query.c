/* A query's life: locating its ends, searching, and linking the route. */
#include <string.h>

#include "../engine/geometry.h"
#include "../image/ids.h"
#include "aimed.h"
#include "anchor.h"
#include "meeting.h"
#include "queue.h"
#include "snap.h"
#include "solo.h"

#define KNOWN_REQUEST_FLAGS                                                                        \
    (SNAV_FROM_VERTEX | SNAV_TO_VERTEX | SNAV_HEADING | SNAV_INSTRUCTIONS | SNAV_TO_VIA |          \
     SNAV_FROM_FIX)

/* Snapping takes a page at a time, which is the work of many vertices. */
#define UNITS_TO_SNAP 8u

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
        snav_snap_begin(engine, side);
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
    } else if (!engine->fault) {
        snav_pager_trim(engine);
        snav_meet_on_edge(engine);
        engine->uses_s_reach = engine->image_flags & SNAV_HAS_S_REACH;
        if (engine->hierarchy)
            snav_solo_begin(engine, SNAV_FORWARD);
        else
            snav_aimed_begin(engine);
        engine->phase = SNAV_SEARCHING;
    }
}

static void finish_search(snav *engine) {
    if (engine->hierarchy && engine->side == SNAV_FORWARD) {
        snav_solo_begin(engine, SNAV_BACKWARD);
    } else if (engine->best > SNAV_MAX_COST) {
        snav_fail(engine, engine->overflowed || engine->best != SNAV_NOWHERE ? SNAV_COST_OVERFLOW
                                                                             : SNAV_NO_ROUTE);
    } else {
        snav_queues_clear(engine);
        snav_link_begin(engine);
        engine->phase = SNAV_LINKING;
    }
}

static void advance_query(snav *engine) {
    if (engine->phase == SNAV_SEARCHING) {
        if (!(engine->hierarchy ? snav_solo_step(engine) : snav_aimed_step(engine)))
            finish_search(engine);
    } else if (engine->phase == SNAV_LINKING) {
        if (!snav_link_step(engine))
            engine->phase = SNAV_FOUND;
    } else if (engine->phase == SNAV_LOCATING ? locate(engine, engine->side)
                                              : snav_snap_step(engine, engine->side)) {
        engine->phase = SNAV_SNAPPING;
    } else {
        finish_end(engine);
    }
}

int snav_step(snav *engine, uint32_t work) {
    if (engine->phase <= SNAV_AWAITING_FIX)
        return engine->fault == SNAV_CANCELLED ? SNAV_CANCELLED : SNAV_BAD_CALL;
    while (work && !engine->fault && engine->phase != SNAV_FOUND) {
        uint32_t units = engine->phase == SNAV_SNAPPING ? UNITS_TO_SNAP : 1;
        work -= units < work ? units : work;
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
        *cost = engine->best;
    return status;
}

void snav_get_stats(const snav *engine, snav_stats *stats) {
    *stats = engine->stats;
    snav_pager_usage(engine, stats);
}
