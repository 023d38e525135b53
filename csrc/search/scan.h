/* The steps of S-Dijkstra that do not depend on how the two sides are run. */
#ifndef SNAV_SCAN_H
#define SNAV_SCAN_H

#include "../image/graph.h"
#include "boundary.h"
#include "scope.h"

/* A seed is twice an anchor's index, plus one if it is at the head of the anchor's road. Gives the
 * edge from the anchor to there, or returns false if the side cannot go that way. After a lead-in,
 * the start's only seed is its end. */
SNAV_PRIVATE bool snav_seed_edge(snav *engine, uint32_t side, uint32_t seed, snav_edge *edge);

/* Drops all that both sides have found, but keeps their anchors. */
SNAV_PRIVATE void snav_forget_search(snav *engine);

/* Queues a side's seeds. */
SNAV_FRAMED void snav_seed(snav *engine, uint32_t side);

/* Settles the top of a queue and relaxes its roads, unless its cell must open first. Returns true
 * instead for a saturated label on the boundary, which the caller carries on. Either way, the
 * queue is then to be mended. */
SNAV_PRIVATE bool snav_scan(snav *engine, uint32_t side, uint32_t queue, snav_label *label);

/* Relaxes such a label's boundary edges, and its roads into open cells. */
SNAV_PRIVATE void snav_scan_boundary(snav *engine, uint32_t side, const snav_label *label,
                                     snav_boundary_edges *edges);

#endif
