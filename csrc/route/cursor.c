#include "cursor.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/ids.h"
#include "../image/road.h"
#include "slope.h"
#include "unroll.h"

static uint32_t whole_part(uint64_t value) {
    uint64_t rounded = (value + 0x8000) >> 16;
    return rounded >> 32 ? 0xFFFFFFFFu : (uint32_t)rounded;
}

/* How far one gets at the style's pace for the hop's weight, if none of that goes on waiting. */
static uint32_t length_by_weight(const snav_cursor *cursor) {
    return whole_part(snav_multiply(cursor->hop.weight, cursor->style.length_per_weight));
}

static void take_hop(snav *engine, snav_cursor *cursor) {
    uint32_t style = cursor->started ? cursor->hop.road.style : SNAV_NOWHERE;
    cursor->arrived = !snav_walk_next(engine, &cursor->walk, &cursor->hop);
    if (cursor->arrived)
        return;
    if (cursor->hop.road.style != style)
        snav_style_read(engine, cursor->hop.road.style, &cursor->style);
    if (cursor->style.length_per_weight)
        cursor->due = (uint16_t)whole_part(
            cursor->duration + snav_multiply(length_by_weight(cursor), cursor->style.pace));
}

/* A part of an edge bears the same share of its wait as of its weight. */
static uint32_t stated_wait(const snav_cursor *cursor) {
    const snav_hop *hop = &cursor->hop;
    uint32_t wait = cursor->style.wait;
    return hop->from == SNAV_NOWHERE || hop->to == SNAV_NOWHERE ? wait * hop->share >> 15 : wait;
}

/* Moves along one straight piece. Returns whether the hop goes on. Its wait falls on its last. */
static bool take_piece(snav *engine, snav_cursor *cursor) {
    snav_road *road = &cursor->hop.road;
    const snav_style *style = &cursor->style;
    bool bends = snav_road_advance(engine, road);
    bool has_shapes = engine->image_flags & SNAV_HAS_SHAPES;
    uint64_t wait = bends ? 0 : stated_wait(cursor) << 16;
    /* Without shapes, the weight tells a road's length better than its chord does. */
    bool by_weight = style->length_per_weight && !has_shapes;
    uint32_t length = by_weight ? length_by_weight(cursor) : snav_distance(&cursor->at, &road->at);
    uint64_t time = snav_multiply(length, style->pace);
    if (!by_weight || !(style->flags & SNAV_ROAD_WAIT_IN_WEIGHT))
        time += wait;
    else if (wait)
        length -= snav_portion(length, snav_fraction(wait, time));
    if (style->length_per_weight && has_shapes && !bends) {
        /* The wait is whatever the weight has left over, which rounding can make a little less than
         * nothing. Time never runs backward. */
        uint32_t late = (uint16_t)(whole_part(cursor->duration + time) - cursor->due);
        if (late >> 15)
            time += (uint64_t)(0x10000 - late) << 16;
        else
            time -= late << 16 < time ? late << 16 : time;
    }
    uint64_t decimetres = snav_multiply(length, SNAV_DECIMETRES_PER_UNIT);
    cursor->length += decimetres;
    cursor->duration += time;
    cursor->at = road->at;
    if (engine->image_flags & SNAV_HAS_HEIGHTS)
        snav_slope_advance(cursor, (uint32_t)(decimetres >> 12), time);
    return bends;
}

/* A grade needs the length of the whole hop, which a copy goes ahead to measure. */
SNAV_OUTLINE static void measure_slope(snav *engine, snav_cursor *cursor) {
    snav_cursor ahead = *cursor;
    ahead.length = 0;
    while (take_piece(engine, &ahead))
        continue;
    snav_slope_begin(engine, cursor, ahead.length);
}

bool snav_cursor_next(snav *engine, snav_cursor *cursor, snav_point *point) {
    bool has_heights = engine->image_flags & SNAV_HAS_HEIGHTS;
    bool is_at_bend = false;
    uint32_t vertex = SNAV_NOWHERE;
    if (!cursor->started) {
        memset(cursor, 0, sizeof *cursor);
        snav_walk_begin(engine, &cursor->walk, &cursor->at);
        vertex = cursor->walk.vertex;
        if (has_heights)
            cursor->slope.height = snav_height_at(engine, &cursor->walk, vertex);
    } else if (cursor->walk.turns_first) {
        cursor->walk.turns_first = false;
        is_at_bend = true;
    } else if (cursor->arrived) {
        return false;
    } else {
        is_at_bend = take_piece(engine, cursor);
        if (!is_at_bend)
            vertex = cursor->hop.to;
    }
    if (!is_at_bend) {
        take_hop(engine, cursor);
        cursor->started = true;
        if (has_heights && !cursor->arrived)
            measure_slope(engine, cursor);
    }
    memset(point, 0, sizeof *point);
    point->position.lat = cursor->at.lat;
    point->position.lon = cursor->at.lon;
    point->distance_dm = whole_part(cursor->length);
    point->duration_ds = whole_part(cursor->duration);
    if (vertex != SNAV_NOWHERE) {
        point->is_vertex = 1;
        point->vertex = snav_vertex_id(engine, vertex);
    }
    return !engine->fault;
}
