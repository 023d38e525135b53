#include "closure.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/road.h"
#include "../query/arms.h"
#include "../search/anchor.h"

#define ON_THE_ROAD 3u   /* length units that projecting a point may move it by */
#define MOST_STEPS 1000u /* which ends a ring that has no junction */
#define BEFORE_THE_END (8 * SNAV_UNITS_PER_METRE)

void snav_mark_piece(snav_position from, const snav_position *to, snav_position *block) {
    if (snav_same_position(&from, to))
        return;
    do {
        from.lat += (to->lat - from.lat) / 2;
        from.lon = snav_wrap(from.lon + snav_wrap(to->lon - from.lon) / 2);
    } while (snav_distance(&from, to) > BEFORE_THE_END);
    *block = from;
}

/* The piece on which an anchor lies, with its ends in order. */
static void find_piece(snav *engine, uint32_t index, snav_position *ends) {
    const snav_anchor anchor = *snav_anchor_at(engine, index);
    snav_road road;
    memset(ends, 0, 2 * sizeof *ends);
    if (!snav_road_open_owned(engine, snav_page_of(engine, anchor.vertex), anchor.record, false,
                              &road))
        return;
    for (uint32_t piece = 0; piece <= anchor.piece; piece++) {
        ends[0] = road.at;
        snav_road_advance(engine, &road);
    }
    bool descends = snav_precedes(&road.at, &ends[0]);
    ends[1] = ends[0];
    ends[!descends] = road.at;
}

void snav_closure_find_piece(snav *engine, snav_closure *closure) {
    uint32_t first = snav_first_anchor(engine, SNAV_BACKWARD);
    for (uint32_t i = first; i < engine->sides[SNAV_BACKWARD].anchor_end; i++) {
        snav_position ends[2];
        find_piece(engine, i, ends);
        bool deciding = snav_same_position(&ends[0], &closure->ends[0]);
        if (i == first || snav_precedes(&ends[deciding], &closure->ends[deciding]))
            memcpy(closure->ends, ends, sizeof ends);
    }
}

bool snav_closure_holds(snav *engine, const snav_closure *closure, uint32_t anchor) {
    snav_position ends[2];
    find_piece(engine, anchor, ends);
    return snav_same_position(&ends[0], &closure->ends[0]) &&
           snav_same_position(&ends[1], &closure->ends[1]);
}

/* Whether the graph has another vertex at the position of `other`, as seen from its neighbour. The
 * builder copies only junctions and the roads next to them. */
static bool has_copy(snav *engine, uint32_t vertex, uint32_t other) {
    snav_position wanted, position;
    snav_edge edge;
    snav_vertex_position(engine, other, &wanted);
    for (uint32_t ordinal = 0; snav_edge_at(engine, vertex, ordinal, &edge); ordinal++)
        if (edge.other != other && snav_vertex_position(engine, edge.other, &position) &&
            snav_same_position(&position, &wanted))
            return true;
    return false;
}

bool snav_stroll_on(snav *engine, snav_stroll *stroll) {
    uint32_t vertex = stroll->edge.other;
    uint32_t onward = SNAV_NO_BEARING;
    snav_passage passage;
    snav_edge edge;
    if (!snav_pass_edge(engine, stroll->vertex, &stroll->edge, &passage) ||
        has_copy(engine, stroll->vertex, vertex) || ++stroll->steps > MOST_STEPS)
        return false;
    uint32_t back = passage.back;
    for (uint32_t rank = 0; snav_next_arm(engine, vertex, &rank, &edge) &&
                            snav_pass_edge(engine, vertex, &edge, &passage);) {
        if (passage.out == back)
            continue;
        if (passage.out == SNAV_NO_BEARING ||
            (onward != SNAV_NO_BEARING && onward != passage.out) ||
            has_copy(engine, edge.other, vertex))
            return false;
        onward = passage.out;
        stroll->edge = edge;
    }
    stroll->vertex = vertex;
    return onward != SNAV_NO_BEARING;
}

bool snav_stroll_passes(snav *engine, const snav_stroll *stroll, const snav_position *point) {
    uint32_t cosine = snav_cosine(point->lat);
    snav_road road;
    bool more = snav_road_open(engine, stroll->vertex, &stroll->edge, &road);
    if (!more || snav_same_position(point, &road.end))
        return false;
    /* Each edge but the first begins inside the road. */
    if (snav_same_position(point, &road.at))
        return stroll->steps;
    while (more) {
        snav_position from = road.at;
        more = snav_road_advance(engine, &road);
        snav_position nearest = snav_project(point, &from, &road.at, cosine);
        if (snav_distance(point, &nearest) <= ON_THE_ROAD)
            return true;
    }
    return false;
}
