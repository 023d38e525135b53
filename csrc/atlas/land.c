/* The land in a box.
 *
 * A long outline is stored as short rings. Each run of its edges is closed by a straight seam, and
 * the seams form a ring of their own. Every seam is thus there twice, which changes no count of
 * crossings from odd to even. A ring adds nothing outside its own box, so a view reads only the
 * rings near it, however large the area is. */
#include <string.h>

#include "../engine/geometry.h"
#include "../image/pager.h"
#include "../image/stream.h"
#include "aside.h"
#include "view.h"

#define LAND_TAG SNAV_TAG('L', 'A', 'N', 'D')
#define MAX_LAND_LAYERS 255u
#define SHAPE_COUNT_BITS 4
#define LAND_KIND_BITS 4
#define SEAM_BITS 2
#define SHAPE_STEP_BITS 5
#define SHAPE_WIDTH_BITS 5

enum { NO_SEAMS, LAST_IS_SEAM, ALL_ARE_SEAMS };

/* Word for word as stored, before its tree. */
typedef struct land_layer {
    uint32_t position_bits;
    uint32_t unit_shift;
    uint32_t least_dm; /* of the pixels that it serves */
    uint32_t most_dm;
} land_layer;

typedef struct land_sweep {
    uint8_t stage;
    uint8_t level; /* with `leaf`, the place in the walk of the tree */
    uint8_t layers_left;
    uint8_t shapes_left; /* in the open leaf */
    uint8_t pieces_left; /* of the open shape */
    uint8_t seams;
    uint8_t step_bits;
    bool was_given; /* of the last piece */
    uint32_t leaf;
    uint32_t pixel_dm;
    snav_piece piece;
    snav_position start; /* of the open shape */
    snav_box box;
    land_layer layer;
    snav_stream heads; /* at the next layer's */
    snav_stream shapes;
    snav_tree tree;
} land_sweep;

typedef char land_sweep_fits[sizeof(land_sweep) <= sizeof(snav_view) ? 1 : -1];

static bool is_land_edge(const snav_piece *piece) {
    return piece->land_kind < SNAV_FIRST_LAND_LINE;
}

static void try_layer(snav *engine, land_sweep *sweep) {
    land_layer *layer = &sweep->layer;
    sweep->layers_left--;
    snav_read_words(engine, &sweep->heads, layer, sizeof *layer, 2);
    if (sweep->pixel_dm < layer->least_dm || sweep->pixel_dm > layer->most_dm) {
        sweep->heads.address += 8 * offsetof(snav_tree, section);
        return;
    }
    snav_tree_read(engine, &sweep->heads, &sweep->tree);
    sweep->leaf = 0;
    sweep->level = (uint8_t)sweep->tree.top_level;
}

static void try_land_box(snav *engine, land_sweep *sweep) {
    uint32_t leaf = snav_tree_walk(engine, &sweep->tree, &sweep->box, &sweep->leaf, &sweep->level);
    if (leaf == SNAV_NOWHERE)
        return;
    snav_tree_open_leaf(engine, &sweep->tree, leaf, &sweep->shapes);
    sweep->shapes_left = (uint8_t)(snav_read(engine, &sweep->shapes, SHAPE_COUNT_BITS) + 1);
}

/* Returns the way east and north to the open shape's next point, in units. */
static inline snav_vector read_land_step(snav *engine, land_sweep *sweep) {
    const uint64_t pair =
        snav_read_pair(engine, &sweep->shapes, sweep->step_bits, sweep->step_bits);
    return (snav_vector){(int32_t)snav_unzigzag((uint32_t)pair),
                         (int32_t)snav_unzigzag((uint32_t)(pair >> 32))};
}

/* Most shapes of a leaf lie outside the view, and measuring one costs far less than drawing it. */
SNAV_OUTLINE static void skip_shape_out_of_view(snav *engine, land_sweep *sweep) {
    const snav_stream first_step = sweep->shapes;
    snav_vector at = {0, 0}, low = at, high = at;
    for (uint32_t left = sweep->pieces_left - (uint32_t)is_land_edge(&sweep->piece); left; left--) {
        const snav_vector step = read_land_step(engine, sweep);
        at.east = (int32_t)((uint32_t)at.east + (uint32_t)step.east);
        at.north = (int32_t)((uint32_t)at.north + (uint32_t)step.north);
        low.east = at.east < low.east ? at.east : low.east;
        low.north = at.north < low.north ? at.north : low.north;
        high.east = at.east > high.east ? at.east : high.east;
        high.north = at.north > high.north ? at.north : high.north;
    }
    const uint32_t shift = sweep->layer.unit_shift;
    const uint32_t width = (uint32_t)high.east - (uint32_t)low.east;
    if (width < (uint32_t)SNAV_QUARTER_TURN >> shift) {
        snav_box own = {sweep->start, sweep->start};
        snav_move_by_units(engine, &own.south_west, (uint32_t)low.east, (uint32_t)low.north, shift);
        snav_move_by_units(engine, &own.north_east, 0, (uint32_t)high.north, shift);
        own.north_east.lon = own.south_west.lon + (int32_t)(width << shift);
        if (!snav_boxes_touch(&own, &sweep->box)) {
            sweep->pieces_left = 0;
            return;
        }
    }
    sweep->shapes = first_step;
}

static void open_shape(snav *engine, land_sweep *sweep) {
    snav_piece *piece = &sweep->piece;
    snav_stream *stream = &sweep->shapes;
    sweep->shapes_left--;
    sweep->was_given = false;
    piece->land_kind = (uint8_t)snav_read(engine, stream, LAND_KIND_BITS);
    uint32_t head = snav_read(engine, stream, SEAM_BITS + SHAPE_STEP_BITS + SHAPE_WIDTH_BITS);
    sweep->seams = (uint8_t)snav_low_bits(head, SEAM_BITS);
    sweep->pieces_left = (uint8_t)(snav_low_bits(head >> SEAM_BITS, SHAPE_STEP_BITS) + 1);
    sweep->step_bits = (uint8_t)(head >> (SEAM_BITS + SHAPE_STEP_BITS));
    piece->name = piece->land_kind == SNAV_LAND_WATER_NAME
                      ? snav_read(engine, stream, engine->map.name_bits)
                      : 0;
    if (piece->name > engine->map.name_count)
        snav_corrupt(engine);
    piece->to.lon = (int32_t)sweep->tree.west;
    piece->to.lat = (int32_t)sweep->tree.south;
    uint32_t east = snav_read(engine, stream, sweep->layer.position_bits);
    uint32_t north = snav_read(engine, stream, sweep->layer.position_bits);
    snav_move_by_units(engine, &piece->to, east, north, sweep->layer.unit_shift);
    sweep->start = piece->to;
    skip_shape_out_of_view(engine, sweep);
}

/* Returns whether the caller is to have the shape's next piece. */
static bool advance_in_shape(snav *engine, land_sweep *sweep) {
    snav_piece *piece = &sweep->piece;
    const bool is_edge = is_land_edge(piece);
    bool is_seam = sweep->seams == ALL_ARE_SEAMS;
    piece->from = piece->to;
    piece->joins = sweep->was_given;
    if (!--sweep->pieces_left && is_edge) {
        piece->to = sweep->start;
        is_seam = sweep->seams != NO_SEAMS;
    } else {
        const snav_vector step = read_land_step(engine, sweep);
        snav_move_by_units(engine, &piece->to, (uint32_t)step.east, (uint32_t)step.north,
                           sweep->layer.unit_shift);
    }
    /* Both rings of a seam that touches the box are read, so both can leave it out. */
    sweep->was_given = (is_edge && !is_seam) || snav_piece_touches(piece, &sweep->box) != is_edge;
    return sweep->was_given;
}

static int step_through_land(snav *engine, land_sweep *sweep) {
    if (sweep->pieces_left)
        return advance_in_shape(engine, sweep) ? SNAV_OK : SNAV_BUSY;
    if (sweep->shapes_left)
        open_shape(engine, sweep);
    else if (sweep->leaf < sweep->tree.leaf_count)
        try_land_box(engine, sweep);
    else if (sweep->layers_left)
        try_layer(engine, sweep);
    else
        return SNAV_END;
    return SNAV_BUSY;
}

int snav_view_land(snav *engine, snav_view *view, const snav_box *box, uint32_t pixel_dm) {
    land_sweep *sweep = SNAV_STATE_OF(land_sweep, view);
    memset(sweep, 0, sizeof *sweep);
    if (!snav_box_take(box, &sweep->box))
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    sweep->pixel_dm = pixel_dm;
    snav_stream_open(&sweep->heads, snav_optional_section(engine, LAND_TAG), 0);
    if (sweep->heads.section)
        sweep->layers_left = (uint8_t)(snav_read(engine, &sweep->heads, 32) & MAX_LAND_LAYERS);
    if (!engine->fault)
        sweep->stage = SNAV_IN_LAND;
    return snav_resume_query(engine, query_fault, SNAV_OK);
}

int snav_next_land(snav *engine, snav_view *view, snav_piece *piece) {
    land_sweep *sweep = SNAV_STATE_OF(land_sweep, view);
    if (sweep->stage != SNAV_IN_LAND)
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    int status = SNAV_BUSY;
    for (uint32_t left = SNAV_STEPS_PER_CALL; status == SNAV_BUSY && left && !engine->fault; left--)
        status = step_through_land(engine, sweep);
    *piece = sweep->piece;
    if (engine->fault)
        sweep->stage = SNAV_NOT_VIEWING;
    return snav_resume_query(engine, query_fault, status);
}
