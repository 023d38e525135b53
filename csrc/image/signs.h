/* What stands at a few junctions: the signs of the roads that leave them, and mini-roundabouts. */
#ifndef SNAV_SIGNS_H
#define SNAV_SIGNS_H

#include "../engine/engine.h"

static inline uint32_t snav_handle_bits(const snav *engine) {
    return engine->map.page_bits + engine->map.slot_bits;
}

/* Opens a table at its first row for `vertex` or a later one. Returns how many may be its. */
SNAV_PRIVATE uint32_t snav_seek_rows(snav *engine, snav_stream *table, uint32_t tag,
                                     uint32_t vertex, uint32_t row_bits);

/* Both are names for snav_name, or 0. */
typedef struct snav_sign {
    uint32_t exit;        /* the number of a motorway exit, such as "12a" */
    uint32_t destination; /* such as "A1 / E80: Lisboa, Coimbra" */
} snav_sign;

/* Reads the sign for the road of a style that leads from one vertex to another. `to` may be
 * SNAV_NOWHERE, as it is for a hop that ends inside its road. */
SNAV_FRAMED void snav_sign_read(snav *engine, uint32_t from, uint32_t to, uint32_t style,
                                snav_sign *sign);

enum snav_circling { SNAV_NO_CIRCLING, SNAV_CIRCLES_ANTICLOCKWISE, SNAV_CIRCLES_CLOCKWISE };

/* Returns the snav_circling of traffic at a vertex. */
SNAV_FRAMED uint32_t snav_mini_roundabout(snav *engine, uint32_t vertex);

#endif
