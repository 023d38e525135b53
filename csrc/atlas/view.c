#include "view.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/stream.h"
#include "aside.h"

#define OVERVIEW_TAG SNAV_TAG('O', 'V', 'E', 'R')
#define MAX_OVERVIEW_LEVELS 31u
#define STROKE_COUNT_BITS 4
#define CLASS_BITS 4
#define PIECE_COUNT_BITS 5
#define STEP_WIDTH_BITS 5
/* Without an overview, a map of more pages shows only its `inf` roads at far scales. */
#define FEW_PAGES 256u

typedef char sweep_fits[sizeof(snav_sweep) <= sizeof(snav_view) ? 1 : -1];

enum { ALL_ROADS, TOP_ROADS, STROKES };

void snav_sweep_graph(snav *engine, snav_sweep *sweep) {
    snav_tree_of_graph(engine, &sweep->tree);
    sweep->stage = SNAV_IN_TREE;
    sweep->source = ALL_ROADS;
    sweep->level = (uint8_t)sweep->tree.top_level;
    sweep->leaf = sweep->name = sweep->left = 0;
}

void snav_sweep_page(snav *engine, snav_sweep *sweep, uint32_t page, uint32_t name) {
    sweep->stage = SNAV_IN_LEAF;
    sweep->leaf = SNAV_NOWHERE;
    sweep->name = sweep->piece.name = name;
    snav_road_list_open(engine, &sweep->list, page);
}

static void try_box(snav *engine, snav_sweep *sweep) {
    uint32_t leaf = snav_tree_walk(engine, &sweep->tree, &sweep->box, &sweep->leaf, &sweep->level);
    if (leaf == SNAV_NOWHERE)
        return;
    sweep->stage = SNAV_IN_LEAF;
    if (sweep->source != STROKES) {
        snav_road_list_open(engine, &sweep->list, leaf);
        return;
    }
    snav_stroke *stroke = &sweep->stroke;
    snav_tree_open_leaf(engine, &sweep->tree, leaf, &stroke->stream);
    stroke->left_in_leaf = snav_read(engine, &stroke->stream, STROKE_COUNT_BITS) + 1;
}

static void move_in_stroke(snav *engine, snav_sweep *sweep, uint32_t east, uint32_t north) {
    snav_move_by_units(engine, &sweep->piece.to, east, north, sweep->unit_shift);
}

static uint32_t read_step(snav *engine, snav_stroke *stroke) {
    return snav_unzigzag(snav_read(engine, &stroke->stream, stroke->step_bits));
}

static bool open_stroke(snav *engine, snav_sweep *sweep) {
    snav_stroke *stroke = &sweep->stroke;
    snav_stream *stream = &stroke->stream;
    snav_piece *piece = &sweep->piece;
    if (!stroke->left_in_leaf--)
        return false;
    uint32_t head = snav_read(engine, stream, CLASS_BITS + PIECE_COUNT_BITS + STEP_WIDTH_BITS + 1);
    piece->road_class = (uint8_t)snav_low_bits(head, CLASS_BITS);
    head >>= CLASS_BITS;
    sweep->left = snav_low_bits(head, PIECE_COUNT_BITS) + 1;
    head >>= PIECE_COUNT_BITS;
    stroke->step_bits = snav_low_bits(head, STEP_WIDTH_BITS);
    piece->name = head >> STEP_WIDTH_BITS ? snav_read(engine, stream, engine->map.name_bits) : 0;
    piece->to.lon = (int32_t)sweep->tree.west;
    piece->to.lat = (int32_t)sweep->tree.south;
    uint32_t east = snav_read(engine, stream, sweep->position_bits);
    move_in_stroke(engine, sweep, east, snav_read(engine, stream, sweep->position_bits));
    return true;
}

static bool open_road(snav *engine, snav_sweep *sweep) {
    snav_road_list *list = &sweep->list;
    snav_road *road = &sweep->road;
    if (!snav_road_list_next(engine, list))
        return false;
    if (sweep->source == TOP_ROADS && list->edge.level != SNAV_UNBOUNDED)
        return true;
    if (sweep->name) {
        snav_road_list_label(engine, list, road);
        if (road->name != sweep->name)
            return true;
    }
    /* The head often lies in another page, so the road is opened as if it ended at its tail. */
    sweep->head = list->edge.other;
    list->edge.other = list->tail;
    snav_road_list_shape(engine, list, false, road);
    sweep->piece.to = road->at;
    sweep->left = road->bends + 1;
    return true;
}

/* The piece ends at the road's tail. The road's weight says how far from that its head can be. */
static bool may_reach_view(const snav *engine, const snav_sweep *sweep) {
    const snav_parameters *map = &engine->map;
    snav_box box;
    snav_box_of_piece(&sweep->piece, &box);
    uint32_t x = snav_gap_east(&box, &sweep->box) >> map->unit_shift;
    uint32_t y = snav_gap_north(&box, &sweep->box) >> map->unit_shift;
    const uint32_t *factors = map->bound[x < y];
    return (x | y) > map->bound_limit ||
           (factors[0] * x + factors[1] * y) >> map->bound_shift <= sweep->list.edge.weight;
}

/* The overview starts with each style's class, in far fewer pages than the styles take. */
static void label_piece(snav *engine, snav_sweep *sweep) {
    snav_road *road = &sweep->road;
    snav_style style;
    snav_road_list_label(engine, &sweep->list, road);
    if (sweep->overview) {
        snav_stream classes;
        snav_stream_open(&classes, sweep->overview, 32 + CLASS_BITS * road->style);
        style.road_class = (uint8_t)snav_read(engine, &classes, CLASS_BITS);
    } else {
        snav_style_read(engine, road->style, &style);
    }
    sweep->piece.name = road->name;
    sweep->piece.road_class = style.road_class;
}

static int try_piece_in_view(snav *engine, snav_sweep *sweep) {
    snav_piece *piece = &sweep->piece;
    sweep->left--;
    piece->from = piece->to;
    if (sweep->source == STROKES) {
        uint32_t east = read_step(engine, &sweep->stroke);
        move_in_stroke(engine, sweep, east, read_step(engine, &sweep->stroke));
    } else {
        snav_road_advance(engine, &sweep->road);
        piece->to = sweep->road.at;
        if (!sweep->left && may_reach_view(engine, sweep))
            snav_vertex_position(engine, sweep->head, &piece->to);
    }
    piece->joins = sweep->was_in_view;
    /* The join between two vertices of a junction has no length, and is no road. */
    sweep->was_in_view =
        snav_piece_touches(piece, &sweep->box) &&
        (sweep->source == STROKES || !snav_same_position(&piece->from, &piece->to));
    if (!sweep->was_in_view)
        return SNAV_BUSY;
    if (sweep->source != STROKES && !piece->joins && !sweep->name)
        label_piece(engine, sweep);
    if (piece->name > engine->map.name_count)
        snav_corrupt(engine);
    return SNAV_OK;
}

int snav_sweep_step(snav *engine, snav_sweep *sweep) {
    if (sweep->left)
        return try_piece_in_view(engine, sweep);
    sweep->was_in_view = false;
    if (sweep->stage == SNAV_IN_LEAF) {
        if (!(sweep->source == STROKES ? open_stroke(engine, sweep) : open_road(engine, sweep)))
            sweep->stage = SNAV_IN_TREE;
    } else if (sweep->leaf < sweep->tree.leaf_count) {
        try_box(engine, sweep);
    } else {
        return SNAV_END;
    }
    return SNAV_BUSY;
}

/* The levels come from the coarsest to the finest. */
static void choose_source(snav *engine, snav_sweep *sweep, uint32_t pixel_dm) {
    if (!sweep->overview) {
        if (sweep->tree.leaf_count > FEW_PAGES)
            sweep->source = TOP_ROADS;
        return;
    }
    snav_stream stream;
    snav_stream_open(&stream, sweep->overview, 0);
    stream.address = snav_read(engine, &stream, 32);
    for (uint32_t left = snav_read(engine, &stream, 32) & MAX_OVERVIEW_LEVELS; left--;) {
        uint32_t words[3];
        snav_read_words(engine, &stream, words, sizeof words, 2);
        if (pixel_dm > words[2]) {
            sweep->position_bits = words[0];
            sweep->unit_shift = words[1];
            snav_tree_read(engine, &stream, &sweep->tree);
            sweep->source = STROKES;
            sweep->level = (uint8_t)sweep->tree.top_level;
            return;
        }
        stream.address += 8 * offsetof(snav_tree, section);
    }
}

int snav_view_roads(snav *engine, snav_view *view, const snav_box *box, uint32_t pixel_dm) {
    snav_sweep *sweep = SNAV_STATE_OF(snav_sweep, view);
    memset(sweep, 0, sizeof *sweep);
    if (!snav_box_take(box, &sweep->box))
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    snav_sweep_graph(engine, sweep);
    sweep->overview = snav_optional_section(engine, OVERVIEW_TAG);
    if (pixel_dm > SNAV_DETAIL_DM)
        choose_source(engine, sweep, pixel_dm);
    if (engine->fault)
        sweep->stage = SNAV_NOT_VIEWING;
    return snav_resume_query(engine, query_fault, SNAV_OK);
}

int snav_next_road(snav *engine, snav_view *view, snav_piece *piece) {
    snav_sweep *sweep = SNAV_STATE_OF(snav_sweep, view);
    if (sweep->stage != SNAV_IN_TREE && sweep->stage != SNAV_IN_LEAF)
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    int status = SNAV_BUSY;
    for (uint32_t left = SNAV_STEPS_PER_CALL; status == SNAV_BUSY && left && !engine->fault; left--)
        status = snav_sweep_step(engine, sweep);
    *piece = sweep->piece;
    if (engine->fault)
        sweep->stage = SNAV_NOT_VIEWING;
    return snav_resume_query(engine, query_fault, status);
}
