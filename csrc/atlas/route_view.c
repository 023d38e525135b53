/* The route in view. It is kept as a few stretches, each with a box and a cursor at its start, and
 * only those that touch the view are unrolled. They are cut up as they are unrolled, and the ones
 * that matter least are joined again, so they stay short near the view and grow long away from it.
 */
#include <string.h>

#include "../engine/geometry.h"
#include "../image/checksum.h"
#include "../image/stream.h"
#include "../route/cursor.h"
#include "aside.h"
#include "boxes.h"

#define POINTS_BETWEEN_CUTS 16u
#define POINTS_PER_CALL 4u
#define CLOSE_BY (100 * SNAV_UNITS_PER_METRE)

typedef struct snav_stretch {
    snav_box box;
    uint32_t end; /* the number of its last point; SNAV_NOWHERE until that is known */
    snav_cursor cursor;
} snav_stretch;

/* As many as there is room for, after the tracer's other fields. */
enum {
    MAX_STRETCHES = (sizeof(snav_route_view) - sizeof(snav_cursor) - 56) / sizeof(snav_stretch)
};

typedef struct snav_tracer {
    uint32_t route; /* a hash of the one that the stretches belong to */
    uint32_t count;
    uint32_t current;
    uint32_t point;     /* the number of the one at the cursor */
    uint32_t until_cut; /* 0 between stretches */
    bool was_in_view;
    snav_box view;
    snav_box seen; /* of the current stretch so far */
    snav_cursor cursor;
    snav_stretch stretches[MAX_STRETCHES];
} snav_tracer;

typedef char
    tracer_fits[sizeof(snav_tracer) <= sizeof(snav_route_view) && MAX_STRETCHES > 5 ? 1 : -1];

/* A request always has the same route, unless a blocked road gives it a lead-in. Never 0. */
static uint32_t hash_of_route(const snav *engine) {
    uint32_t words[sizeof engine->request / 4];
    memcpy(words, &engine->request, sizeof words);
    words[0] ^= engine->ends.lead_in.end * 0x9E3779B1u + engine->ends.lead_in.weight;
    return snav_checksum(words, sizeof words / 4, engine->image_id + engine->best) | 1;
}

static bool may_be_in_view(const snav_tracer *tracer, const snav_box *box) {
    /* A piece across longitude 180 runs outside the span of its ends. */
    return box->north_east.lon - box->south_west.lon > SNAV_HALF_TURN ||
           snav_boxes_touch(box, &tracer->view);
}

static uint32_t start_of(const snav_tracer *tracer, uint32_t stretch) {
    return stretch ? tracer->stretches[stretch - 1].end : 0;
}

static snav_box box_of_pair(const snav_stretch *pair) {
    snav_box box = pair[0].box;
    snav_box_extend(&box, &pair[1].box.south_west);
    snav_box_extend(&box, &pair[1].box.north_east);
    return box;
}

/* Roughly the logarithm of the points that joining adds to a view, over how soon it would. */
static uint32_t harm_of_joining(const snav_tracer *tracer, uint32_t first) {
    const snav_stretch *pair = &tracer->stretches[first];
    if (may_be_in_view(tracer, &pair[0].box) && may_be_in_view(tracer, &pair[1].box))
        return 0;
    snav_box box = box_of_pair(pair);
    uint32_t gap = snav_gap_east(&box, &tracer->view) + snav_gap_north(&box, &tracer->view);
    return 32 + snav_bits_for(pair[1].end - start_of(tracer, first)) -
           snav_bits_for(gap + CLOSE_BY);
}

/* Apart, or the compiler would turn the loops round it into calls of memmove. */
SNAV_OUTLINE static void copy_stretch(snav_stretch *to, const snav_stretch *from) {
    *to = *from;
}

static void join_stretches(snav_tracer *tracer) {
    uint32_t chosen = 0;
    uint32_t least = SNAV_NOWHERE;
    for (uint32_t i = 0; i + 1 < tracer->count; i++) {
        bool is_open = i == tracer->current || i + 1 == tracer->current;
        uint32_t harm = is_open ? SNAV_NOWHERE : harm_of_joining(tracer, i);
        if (harm < least) {
            least = harm;
            chosen = i;
        }
    }
    snav_stretch *pair = &tracer->stretches[chosen];
    pair->box = box_of_pair(pair);
    pair->end = pair[1].end;
    tracer->current -= chosen < tracer->current;
    for (tracer->count--; ++chosen < tracer->count; pair++)
        copy_stretch(pair + 1, pair + 2);
}

/* Ends the current stretch at the cursor. Any rest of it keeps its box, so that the stretches are
 * sound whenever a view is given up. */
static void end_stretch(snav_tracer *tracer) {
    snav_stretch *stretch = &tracer->stretches[tracer->current++];
    if (tracer->point != stretch->end && !tracer->cursor.arrived) {
        for (snav_stretch *later = &tracer->stretches[tracer->count++]; later != stretch; later--)
            copy_stretch(later, later - 1);
        stretch[1].cursor = tracer->cursor;
    }
    stretch->box = tracer->seen;
    stretch->end = tracer->point;
    tracer->until_cut = 0;
    if (tracer->count == MAX_STRETCHES)
        join_stretches(tracer);
}

static int trace_step(snav *engine, snav_tracer *tracer, snav_piece *piece) {
    if (tracer->current == tracer->count)
        return SNAV_END;
    const snav_stretch *stretch = &tracer->stretches[tracer->current];
    if (!tracer->until_cut) {
        if (!may_be_in_view(tracer, &stretch->box)) {
            tracer->current++;
            tracer->was_in_view = false;
            return SNAV_BUSY;
        }
        tracer->cursor = stretch->cursor;
        tracer->point = start_of(tracer, tracer->current);
        tracer->seen.south_west = tracer->seen.north_east = tracer->cursor.at;
        tracer->until_cut = POINTS_BETWEEN_CUTS;
    }
    snav_point point;
    piece->from = tracer->cursor.at;
    if (!snav_cursor_next(engine, &tracer->cursor, &point))
        return SNAV_END;
    piece->to = point.position;
    piece->distance_dm = point.distance_dm;
    piece->joins = tracer->was_in_view;
    tracer->was_in_view = snav_piece_touches(piece, &tracer->view);
    snav_box_extend(&tracer->seen, &piece->to);
    tracer->point++;
    if (!--tracer->until_cut || tracer->point == stretch->end || tracer->cursor.arrived)
        end_stretch(tracer);
    return tracer->was_in_view ? SNAV_OK : SNAV_BUSY;
}

int snav_view_route(snav *engine, snav_route_view *view, const snav_box *box) {
    snav_tracer *tracer = SNAV_STATE_OF(snav_tracer, view);
    snav_box taken;
    if (snav_route_status(engine) || !snav_box_take(box, &taken))
        return SNAV_BAD_CALL;
    if (tracer->route != hash_of_route(engine)) {
        snav_stretch *whole = tracer->stretches;
        snav_point point;
        memset(tracer, 0, offsetof(snav_tracer, stretches) + sizeof *whole);
        whole->box.south_west.lon = -SNAV_HALF_TURN;
        whole->box.north_east.lon = SNAV_HALF_TURN;
        whole->end = SNAV_NOWHERE;
        if (snav_cursor_next(engine, &whole->cursor, &point))
            tracer->route = hash_of_route(engine);
        tracer->count = 1;
    }
    tracer->view = taken;
    tracer->current = tracer->until_cut = 0;
    tracer->was_in_view = false;
    return snav_resume_query(engine, SNAV_OK, SNAV_OK);
}

int snav_next_of_route(snav *engine, snav_route_view *view, snav_piece *piece) {
    snav_tracer *tracer = SNAV_STATE_OF(snav_tracer, view);
    if (snav_route_status(engine) || tracer->route != hash_of_route(engine))
        return SNAV_BAD_CALL;
    int status = SNAV_BUSY;
    memset(piece, 0, sizeof *piece);
    for (uint32_t left = POINTS_PER_CALL; status == SNAV_BUSY && left; left--)
        status = trace_step(engine, tracer, piece);
    if (engine->fault)
        tracer->route = 0;
    return snav_resume_query(engine, SNAV_OK, status);
}
