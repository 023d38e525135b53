#include "slope.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../search/anchor.h"

uint32_t snav_height_at(snav *engine, const snav_walk *walk, uint32_t vertex) {
    if (vertex != SNAV_NOWHERE)
        return snav_vertex_height(engine, vertex);
    const snav_anchor *anchor = snav_anchor_at(engine, walk->anchor);
    snav_edge edge;
    if (!snav_anchor_edge(engine, anchor, &edge))
        return 0;
    uint32_t part = snav_fraction(anchor->offset, edge.weight);
    uint32_t tail = snav_vertex_height(engine, anchor->vertex);
    return tail - snav_portion(tail, part) +
           snav_portion(snav_vertex_height(engine, edge.other), part);
}

void snav_slope_begin(snav *engine, snav_cursor *cursor, uint64_t length) {
    snav_slope *slope = &cursor->slope;
    /* Aiming from the height that was reached keeps rounding from adding up. */
    uint32_t end = snav_height_at(engine, &cursor->walk, cursor->hop.to);
    slope->descends = end < slope->height;
    uint32_t rise = slope->descends ? slope->height - end : end - slope->height;
    slope->grade = snav_fraction(rise, length >> 6);
    slope->extra_pace = 0;
    if (!(cursor->style.flags & SNAV_ROAD_FERRY))
        slope->extra_pace =
            (int16_t)snav_extra_pace(engine, ((slope->grade >> 20) + 1) >> 1, slope->descends);
}

void snav_slope_advance(snav_cursor *cursor, uint32_t length, uint64_t time) {
    snav_slope *slope = &cursor->slope;
    uint32_t rise = (uint32_t)(snav_multiply(length, slope->grade) >> 25);
    if (slope->descends) {
        slope->height -= rise;
        slope->descent += rise;
    } else {
        slope->height += rise;
        slope->ascent += rise;
    }
    uint64_t change = snav_multiply(length, 2 * snav_magnitude(slope->extra_pace));
    if (slope->extra_pace >= 0)
        cursor->duration += change;
    else /* no hill more than doubles a road's speed */
        cursor->duration -= change < time >> 1 ? change : time >> 1;
}

void snav_get_climb(const snav *engine, snav_climb *climb) {
    const snav_slope *slope = &engine->cursor.slope;
    memset(climb, 0, sizeof *climb);
    if (!slope->height)
        return;
    climb->height_dm = (int32_t)snav_height_dm(slope->height) - SNAV_HEIGHT_DEPTH_DM;
    climb->ascent_dm = snav_height_dm(slope->ascent);
    climb->descent_dm = snav_height_dm(slope->descent);
}
