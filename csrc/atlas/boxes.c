#include "boxes.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/pager.h"
#include "../image/stream.h"
#include "aside.h"

#define TREE_WIDTH_WORDS 3

void snav_read_words(snav *engine, snav_stream *stream, void *words, uint32_t size,
                     uint32_t width_count) {
    for (uint32_t i = 0; i < size >> 2; i++) {
        uint32_t word = snav_read(engine, stream, 32);
        if (i < width_count && word > 31)
            word = snav_corrupt(engine);
        memcpy((uint8_t *)words + 4 * i, &word, sizeof word);
    }
}

static uint32_t count_above(uint32_t count) {
    return ((count - 1) >> SNAV_TREE_SHIFT) + 1;
}

static void find_top_level(snav_tree *tree) {
    tree->top_level = 0;
    for (uint32_t count = tree->leaf_count; count > 1u << SNAV_TREE_SHIFT; tree->top_level++)
        count = count_above(count);
}

void snav_tree_read(snav *engine, snav_stream *stream, snav_tree *tree) {
    snav_read_words(engine, stream, tree, offsetof(snav_tree, section), TREE_WIDTH_WORDS);
    tree->section = stream->section;
    /* A leaf takes more than 16 bytes. */
    if (tree->leaf_count >> (engine->page_shift - 4) >= engine->page_count)
        tree->leaf_count = snav_corrupt(engine);
    find_top_level(tree);
}

SNAV_OUTLINE void snav_tree_of_graph(snav *engine, snav_tree *tree) {
    tree->box_bits = engine->map.box_bits;
    tree->box_shift = engine->map.box_shift;
    tree->boxes = 0;
    tree->leaf_count = engine->sections[SNAV_SECTION_GRAPH].page_count;
    tree->south = engine->map.south;
    tree->west = engine->map.west;
    tree->section = SNAV_SECTION_TREE;
    find_top_level(tree);
}

bool snav_tree_box(snav *engine, const snav_tree *tree, uint32_t level, uint32_t leaf,
                   snav_box *box) {
    uint32_t first = 0;
    for (uint32_t count = tree->leaf_count; level--; count = count_above(count)) {
        first += count;
        leaf >>= SNAV_TREE_SHIFT;
    }
    snav_stream stream;
    snav_stream_open(&stream, tree->section, tree->boxes + (first + leaf) * 4 * tree->box_bits);
    uint32_t sides[4];
    for (uint32_t i = 0; i < 4; i++)
        sides[i] = (snav_read(engine, &stream, tree->box_bits) + (i >> 1)) << tree->box_shift;
    box->south_west.lon = (int32_t)(tree->west + sides[0]);
    box->south_west.lat = (int32_t)(tree->south + sides[1]);
    box->north_east.lon = (int32_t)(tree->west + sides[2] - 1);
    box->north_east.lat = (int32_t)(tree->south + sides[3] - 1);
    return sides[0] < sides[2] && !engine->fault;
}

/* It needs no stack, since a leaf's number tells the way back up. */
uint32_t snav_tree_walk(snav *engine, const snav_tree *tree, const snav_box *wanted, uint32_t *leaf,
                        uint8_t *level) {
    snav_box box;
    uint32_t height = *level, found = SNAV_NOWHERE;
    if (snav_tree_box(engine, tree, height, *leaf, &box) && snav_boxes_touch(&box, wanted)) {
        if (height) {
            --*level;
            return SNAV_NOWHERE;
        }
        found = *leaf;
    }
    *leaf += 1u << SNAV_TREE_SHIFT * height;
    while (height < tree->top_level && !snav_low_bits(*leaf, SNAV_TREE_SHIFT * (height + 1)))
        height++;
    *level = (uint8_t)height;
    return found;
}

void snav_tree_open_leaf(snav *engine, const snav_tree *tree, uint32_t leaf, snav_stream *stream) {
    snav_stream_open(stream, tree->section, tree->directory + leaf * tree->address_bits);
    stream->address = snav_read(engine, stream, tree->address_bits);
}

void snav_move_by_units(snav *engine, snav_position *at, uint32_t east, uint32_t north,
                        uint32_t shift) {
    at->lon = snav_wrap((int32_t)((uint32_t)at->lon + (east << shift)));
    at->lat = (int32_t)((uint32_t)at->lat + (north << shift));
    if (!snav_on_earth(at))
        at->lat = at->lon = snav_corrupt(engine);
}

bool snav_box_take(const snav_box *given, snav_box *box) {
    *box = *given;
    if (!snav_on_earth(&box->south_west) || !snav_on_earth(&box->north_east))
        return false;
    if (box->north_east.lon < box->south_west.lon)
        box->north_east.lon += SNAV_FULL_TURN;
    return box->south_west.lat <= box->north_east.lat;
}

void snav_box_extend(snav_box *box, const snav_position *point) {
    if (point->lat < box->south_west.lat)
        box->south_west.lat = point->lat;
    if (point->lat > box->north_east.lat)
        box->north_east.lat = point->lat;
    if (point->lon < box->south_west.lon)
        box->south_west.lon = point->lon;
    if (point->lon > box->north_east.lon)
        box->north_east.lon = point->lon;
}

/* Between two spans of a circle. Unsigned, since an image may give any numbers. */
static uint32_t gap_between(int32_t low, int32_t high, int32_t other_low, int32_t other_high) {
    uint32_t ahead = (uint32_t)other_low - (uint32_t)low;
    /* The first may begin up to a turn beyond longitude 180. */
    for (uint32_t turns = 2; turns-- && (int32_t)ahead < 0;)
        ahead += SNAV_FULL_TURN;
    int32_t after = (int32_t)(ahead - ((uint32_t)high - (uint32_t)low));
    int32_t before =
        (int32_t)(SNAV_FULL_TURN - ahead - ((uint32_t)other_high - (uint32_t)other_low));
    int32_t gap = after < before ? after : before;
    return gap < 0 ? 0 : (uint32_t)gap;
}

uint32_t snav_gap_east(const snav_box *a, const snav_box *b) {
    return gap_between(a->south_west.lon, a->north_east.lon, b->south_west.lon, b->north_east.lon);
}

uint32_t snav_gap_north(const snav_box *a, const snav_box *b) {
    return gap_between(a->south_west.lat, a->north_east.lat, b->south_west.lat, b->north_east.lat);
}

bool snav_boxes_touch(const snav_box *a, const snav_box *b) {
    return a->south_west.lat <= b->north_east.lat && b->south_west.lat <= a->north_east.lat &&
           !snav_gap_east(a, b);
}

void snav_box_of_piece(const snav_piece *piece, snav_box *box) {
    int32_t east = snav_wrap(piece->to.lon - piece->from.lon);
    bool is_northward = piece->from.lat < piece->to.lat;
    box->south_west.lat = is_northward ? piece->from.lat : piece->to.lat;
    box->north_east.lat = is_northward ? piece->to.lat : piece->from.lat;
    box->south_west.lon = east < 0 ? piece->to.lon : piece->from.lon;
    box->north_east.lon = box->south_west.lon + (int32_t)snav_magnitude(east);
}

bool snav_piece_touches(const snav_piece *piece, const snav_box *box) {
    const snav_position *from = &piece->from, *to = &piece->to;
    const int32_t south = box->south_west.lat, north = box->north_east.lat;
    const int32_t west = box->south_west.lon, east = box->north_east.lon;
    /* Most pieces are settled without a thought of longitude 180. */
    if (to->lat < south ? from->lat < south : to->lat > north && from->lat > north)
        return false;
    if (west <= to->lon && to->lon <= east)
        return true;
    snav_box own;
    snav_box_of_piece(piece, &own);
    return snav_boxes_touch(&own, box);
}

uint32_t snav_box_distance(const snav_box *box, const snav_position *point) {
    snav_box spot = {*point, *point};
    /* Degrees of longitude are shortest on the way to the edge that is nearer a pole. */
    uint32_t south =
        snav_magnitude((int32_t)((uint32_t)point->lat + (uint32_t)box->south_west.lat));
    uint32_t north =
        snav_magnitude((int32_t)((uint32_t)point->lat + (uint32_t)box->north_east.lat));
    uint32_t cosine = snav_cosine((int32_t)((south > north ? south : north) >> 1));
    snav_vector way = {(int32_t)snav_portion(snav_gap_east(box, &spot), cosine),
                       (int32_t)snav_gap_north(box, &spot)};
    return snav_length(way);
}

int snav_map_box(snav *engine, snav_box *box) {
    int32_t query_fault = snav_set_query_aside(engine);
    snav_position *corner = &box->north_east;
    snav_tree tree;
    snav_tree_of_graph(engine, &tree);
    corner->lat = (int32_t)tree.south;
    corner->lon = (int32_t)tree.west;
    box->south_west = *corner;
    for (uint32_t leaf = 0; leaf < tree.leaf_count;
         leaf += 1u << SNAV_TREE_SHIFT * tree.top_level) {
        snav_box part;
        if (snav_tree_box(engine, &tree, tree.top_level, leaf, &part))
            snav_box_extend(box, &part.north_east);
    }
    /* Boxes are rounded outward. */
    corner->lat = corner->lat < SNAV_QUARTER_TURN ? corner->lat : SNAV_QUARTER_TURN;
    corner->lon = corner->lon < SNAV_HALF_TURN ? corner->lon : SNAV_HALF_TURN;
    if (!snav_on_earth(&box->south_west))
        snav_corrupt(engine);
    return snav_resume_query(engine, query_fault, SNAV_OK);
}
