/* What the search never reads of a road: its style, its name and its shape.
 *
 * Of a road's two records, the one in the later page owns these. */
#ifndef SNAV_ROAD_H
#define SNAV_ROAD_H

#include "graph.h"

/* Steps through the roads that a page owns, in the order of their records. */
typedef struct snav_road_list {
    snav_stream stream;
    uint32_t page;
    uint32_t palette_address;
    uint32_t stops_address;
    uint8_t palette_bits;
    uint8_t stop_bits;
    uint8_t next_record;
    /* The road last stepped to. */
    uint32_t tail;
    snav_edge edge;
    uint32_t palette_entry;
    uint32_t bends;
    uint32_t bends_address;
    uint32_t delta_bits;
} snav_road_list;

SNAV_FRAMED void snav_road_list_open(snav *engine, snav_road_list *list, uint32_t page);

/* Returns false after the last road, or on a fault. */
SNAV_PRIVATE bool snav_road_list_next(snav *engine, snav_road_list *list);

/* Opens the shape of the list's road, from its tail, or from its head if `reversed`. */
SNAV_PRIVATE bool snav_road_list_shape(snav *engine, const snav_road_list *list, bool reversed,
                                       snav_road *road);

/* Sets the name and style of the list's road. */
SNAV_FRAMED void snav_road_list_label(snav *engine, snav_road_list *list, snav_road *road);

/* Opens the road that a page's record owns, with its name and style. */
SNAV_PRIVATE bool snav_road_open_owned(snav *engine, uint32_t page, uint32_t record, bool reversed,
                                       snav_road *road);

/* Opens one of a vertex's roads, leading away from it, with its name and style. */
SNAV_PRIVATE bool snav_road_open(snav *engine, uint32_t vertex, const snav_edge *edge,
                                 snav_road *road);

/* Moves road->at to the next bend. If there is none, moves it to the end and returns false. */
SNAV_PRIVATE bool snav_road_advance(snav *engine, snav_road *road);

SNAV_PRIVATE void snav_style_read(snav *engine, uint32_t style, snav_style *read);

#endif
