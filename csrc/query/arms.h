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

/* A road from end to end. One of no length has no bearings. */
typedef struct snav_passage {
    uint32_t out;     /* at its start */
    uint32_t back;    /* at its end, looking back */
    uint32_t blocked; /* a bit for each block on it */
    uint32_t style;
} snav_passage;

/* Spends the hop's road. */
SNAV_PRIVATE void snav_pass_hop(snav *engine, snav_hop *hop, snav_passage *passage);

SNAV_FRAMED bool snav_pass_edge(snav *engine, uint32_t vertex, const snav_edge *edge,
                                snav_passage *passage);

/* The way back for a start at a vertex. */
SNAV_PRIVATE uint32_t snav_way_back_at_start(const snav *engine);

SNAV_PRIVATE bool snav_leads_back(uint32_t back, uint32_t bearing);

/* Whether a road is closed to through traffic. */
static inline bool snav_is_private(const snav *engine, uint32_t level) {
    return !level && engine->map.level_count && !engine->map.scope[0].nu;
}

enum snav_room { SNAV_NO_ROOM, SNAV_ROOM_AT_JUNCTION, SNAV_DEAD_END };

/* Whether a car that has come to a vertex may turn round there. */
SNAV_FRAMED uint32_t snav_room_to_turn(snav *engine, uint32_t vertex, uint32_t back);

#endif
