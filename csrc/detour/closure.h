/* Closures: the road that a block's position stands for, from junction to junction. */
#ifndef SNAV_CLOSURE_H
#define SNAV_CLOSURE_H

#include "../image/graph.h"

/* No route can pass along a road without passing each of its pieces, so one stands for them all. It
 * is the same in both directions, and in every copy that turn restrictions have made. */
typedef struct snav_closure {
    snav_position ends[2]; /* of that piece */
    snav_position point;   /* on it */
} snav_closure;

/* A walk along one road. */
typedef struct snav_stroll {
    uint32_t vertex;
    snav_edge edge; /* by which it leaves */
    uint32_t steps;
} snav_stroll;

/* Puts a block on a piece, unless that has no length. It is near the end, so that it is still ahead
 * of one who drives on up to the barrier, but clear of the other roads there. */
SNAV_PRIVATE void snav_mark_piece(snav_position from, const snav_position *to,
                                  snav_position *block);

/* Sets the piece, from the anchors that snapping has found. Their order is the layout's, so where
 * several roads pass through the point, the positions of their pieces decide. */
SNAV_FRAMED void snav_closure_find_piece(snav *engine, snav_closure *closure);

/* Whether an anchor lies on the piece, as one in each copy of the road does. */
SNAV_FRAMED bool snav_closure_holds(snav *engine, const snav_closure *closure, uint32_t anchor);

/* Moves on to the road's next edge. Returns false at a junction or a dead end. */
SNAV_FRAMED bool snav_stroll_on(snav *engine, snav_stroll *stroll);

/* Whether a point lies on the stroll's edge, other than at its two ends. */
SNAV_FRAMED bool snav_stroll_passes(snav *engine, const snav_stroll *stroll,
                                    const snav_position *point);

#endif
