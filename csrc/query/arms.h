/* Roads as the arms of a junction, and where they leave room to turn round.
 *
 * Arms are told apart by their bearings, since the graph may have several vertices for one junction
 * and several edges for one road. */
#ifndef SNAV_ARMS_H
#define SNAV_ARMS_H

#include "../image/graph.h"

/* A way back is a bearing or SNAV_NO_BEARING. It is rough if only the traveller's heading tells. */
#define SNAV_NO_BEARING 511u
#define SNAV_ROUGH 512u

/* A road's kind is the sum of these, and the lower, the sooner a driver would turn into it. */
enum { SNAV_DRIVEWAY = 1, SNAV_PRIVATE_ROAD = 2 };

/* A road from end to end. One of no length has no bearings. */
typedef struct snav_passage {
    uint32_t out;     /* at its start */
    uint32_t back;    /* at its end, looking back */
    uint32_t blocked; /* a bit for each block on it */
    uint32_t length;
    /* These are set only for a whole edge. */
    uint32_t flags; /* snav_road_flag */
    uint32_t kind;
} snav_passage;

/* Steps through a vertex's roads, with a `rank` that begins at 0. Unlike the order of their
 * records, this one is the same for every page size and cell size. */
SNAV_FRAMED bool snav_next_arm(snav *engine, uint32_t vertex, uint32_t *rank, snav_edge *edge);

/* Spends the hop's road. */
SNAV_PRIVATE void snav_pass_hop(snav *engine, snav_hop *hop, snav_passage *passage);

SNAV_FRAMED bool snav_pass_edge(snav *engine, uint32_t vertex, const snav_edge *edge,
                                snav_passage *passage);

/* The way back for a start at a vertex. */
SNAV_PRIVATE uint32_t snav_way_back_at_start(const snav *engine);

SNAV_PRIVATE bool snav_leads_back(uint32_t back, uint32_t bearing);

/* Private roads and dead ends have level 0. A route may begin and end on them, or enter them in
 * order to turn round, after which it begins anew. It never passes through. */
enum snav_privacy { SNAV_YET_TO_LEAVE, SNAV_IN_THE_OPEN, SNAV_GONE_IN, SNAV_PASSED_THROUGH };

/* After one more edge. */
SNAV_FRAMED uint32_t snav_privacy_after(const snav *engine, uint32_t privacy, uint32_t level);

/* What a car finds at a vertex: one of these, plus the worst kind of road by which it would go on
 * in order to turn round. That is a driveway only if it is on one, or if its street ends in one. */
enum snav_room { SNAV_KINDS = 3, SNAV_ROOM_AT_JUNCTION = 4, SNAV_DEAD_END = 8 };

SNAV_FRAMED uint32_t snav_room_to_turn(snav *engine, uint32_t vertex, uint32_t back);

#endif
