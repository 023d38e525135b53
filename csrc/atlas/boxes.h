/* Boxes, and trees of them in an image.
 *
 * Here a box's east is never less than its west: across longitude 180, it runs on beyond that. */
#ifndef SNAV_BOXES_H
#define SNAV_BOXES_H

#include "../engine/engine.h"

/* A box for each leaf, then one round each eight of those, and so on; word for word as stored. */
typedef struct snav_tree {
    uint32_t box_bits;
    uint32_t box_shift;
    uint32_t address_bits;
    uint32_t boxes; /* addresses, of the first box and of the directory of the leaves */
    uint32_t directory;
    uint32_t leaf_count;
    uint32_t south;
    uint32_t west;
    /* These are not stored. */
    uint32_t section;
    uint32_t top_level;
} snav_tree;

/* Reads words, of which the first `width_count` must be below 32. */
SNAV_PRIVATE void snav_read_words(snav *engine, snav_stream *stream, void *words, uint32_t size,
                                  uint32_t width_count);

SNAV_PRIVATE void snav_tree_read(snav *engine, snav_stream *stream, snav_tree *tree);

/* The spatial index, whose leaves are the graph's pages. */
SNAV_PRIVATE void snav_tree_of_graph(snav *engine, snav_tree *tree);

/* Reads the box that holds a leaf at a level. Returns false if it is empty, or on a fault. */
SNAV_PRIVATE bool snav_tree_box(snav *engine, const snav_tree *tree, uint32_t level, uint32_t leaf,
                                snav_box *box);

/* Tries the box of `level` that starts at `leaf`, and moves both on. Returns the leaf if it is one
 * that touches `wanted`, else SNAV_NOWHERE. A walk begins at the top level, with leaf 0. */
SNAV_PRIVATE uint32_t snav_tree_walk(snav *engine, const snav_tree *tree, const snav_box *wanted,
                                     uint32_t *leaf, uint8_t *level);

SNAV_PRIVATE void snav_tree_open_leaf(snav *engine, const snav_tree *tree, uint32_t leaf,
                                      snav_stream *stream);

/* Moves a position by so many units of 2^shift microdegrees, which an image has given. */
SNAV_PRIVATE void snav_move_by_units(snav *engine, snav_position *at, uint32_t east, uint32_t north,
                                     uint32_t shift);

SNAV_INLINE uint32_t snav_unzigzag(uint32_t stored) {
    return stored >> 1 ^ (0u - (stored & 1));
}

/* Takes a caller's box. Returns whether it is one. */
SNAV_PRIVATE bool snav_box_take(const snav_box *given, snav_box *box);

SNAV_PRIVATE void snav_box_extend(snav_box *box, const snav_position *point);

/* How far apart two boxes lie, in microdegrees each way. */
SNAV_PRIVATE uint32_t snav_gap_east(const snav_box *a, const snav_box *b);
SNAV_PRIVATE uint32_t snav_gap_north(const snav_box *a, const snav_box *b);

SNAV_PRIVATE bool snav_boxes_touch(const snav_box *a, const snav_box *b);

SNAV_PRIVATE void snav_box_of_piece(const snav_piece *piece, snav_box *box);

SNAV_PRIVATE bool snav_piece_touches(const snav_piece *piece, const snav_box *box);

/* No point of the box is nearer than this. */
SNAV_PRIVATE uint32_t snav_box_distance(const snav_box *box, const snav_position *point);

#endif
