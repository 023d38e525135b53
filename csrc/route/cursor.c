#include "cursor.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/ids.h"
#include "../image/road.h"
#include "unroll.h"

static void take_hop(snav *engine, snav_cursor *cursor) {
    uint32_t style = cursor->started ? cursor->hop.road.style : SNAV_NOWHERE;
    cursor->arrived = !snav_walk_next(engine, &cursor->walk, &cursor->hop);
    if (!cursor->arrived && cursor->hop.road.style != style)
        snav_style_read(engine, cursor->hop.road.style, &cursor->style);
}

static uint32_t whole_part(uint64_t value) {
    uint64_t rounded = (value + 0x8000) >> 16;
    return rounded >> 32 ? 0xFFFFFFFFu : (uint32_t)rounded;
}

/* Moves along one straight piece. Returns whether the hop goes on. */
static bool take_piece(snav *engine, snav_cursor *cursor) {
    snav_road *road = &cursor->hop.road;
    bool bends = snav_road_advance(engine, road);
    /* Without shapes, the weight tells a road's length better than its chord does. */
    uint32_t length =
        cursor->style.length_per_weight
            ? whole_part(snav_multiply(cursor->hop.weight, cursor->style.length_per_weight))
            : snav_distance(&cursor->at, &road->at);
    cursor->length += snav_multiply(length, SNAV_DECIMETRES_PER_UNIT);
    cursor->duration += snav_multiply(length, cursor->style.pace);
    cursor->at = road->at;
    return bends;
}

bool snav_cursor_next(snav *engine, snav_cursor *cursor, snav_point *point) {
    uint32_t vertex = SNAV_NOWHERE;
    if (!cursor->started) {
        memset(cursor, 0, sizeof *cursor);
        snav_walk_begin(engine, &cursor->walk, &cursor->at);
        vertex = cursor->walk.vertex;
        take_hop(engine, cursor);
        cursor->started = true;
    } else if (cursor->arrived) {
        return false;
    } else if (!take_piece(engine, cursor)) {
        vertex = cursor->hop.to;
        take_hop(engine, cursor);
    }
    memset(point, 0, sizeof *point);
    point->position = cursor->at;
    point->distance_dm = whole_part(cursor->length);
    point->duration_ds = whole_part(cursor->duration);
    if (vertex != SNAV_NOWHERE) {
        point->is_vertex = 1;
        point->vertex = snav_vertex_id(engine, vertex);
    }
    return !engine->fault;
}
