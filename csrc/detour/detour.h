/* Detours: routes that keep off blocked roads.
 *
 * No road can be taken out of the hierarchy. So the route is found as usual, and where it meets a
 * block, it is kept up to a little before that and then mended with a lead-in. Each further block
 * that it meets makes the lead-in longer. An attempt that gives a poor route, or none, is followed
 * by one that looks further. */
#ifndef SNAV_DETOUR_H
#define SNAV_DETOUR_H

#include "../query/plan.h"
#include "closure.h"

typedef struct snav_blocking {
    snav_detour detour;
    uint8_t block; /* that is being found */
    uint8_t attempt;
    uint8_t best_attempt;
    bool is_settled; /* on the present attempt, since no other is better */
    bool strolls_back;
    bool has_shut_usual_end;
    uint16_t anchor; /* of the block, from which the stroll began */
    /* Of the route, before its first block. Joins do not count, since equal routes differ in them.
     */
    uint32_t clear_hops;
    uint32_t best_cost;
    uint32_t unblocked_cost;
    uint32_t usual_end; /* of the target's road: the vertex by which the unblocked route comes */
    /* The ends' own, while snapping serves the blocks. */
    uint32_t anchor_ends[2];
    snav_position target;
    snav_stroll stroll;
    snav_closure closures[SNAV_MAX_BLOCKS];
} snav_blocking;

/* A traveller who is nearer than this to a junction, in decimetres, means the road after it. */
#define SNAV_BLOCK_AHEAD 300u

/* The caller's struct, while the engine heeds one. */
static inline const snav_blocks *snav_blocks_of(const snav *engine) {
    return (const snav_blocks *)(void *)((uint8_t *)engine->detour - offsetof(snav_blocks, state));
}

#endif
