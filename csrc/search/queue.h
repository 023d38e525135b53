/* Each side's queue of labels: a binary heap by key, then by cost.
 *
 * The second rule settles every tied predecessor of a vertex before the vertex, without which goal
 * direction would change its sigma. */
#ifndef SNAV_QUEUE_H
#define SNAV_QUEUE_H

#include "scope.h"

/* The least label of a queue that is not empty. Like any queued label, it moves when regions grow,
 * and has only the budget words in use. */
SNAV_INLINE const uint32_t *snav_queue_top(const snav *engine, uint32_t side) {
    return (const uint32_t *)engine->regions[SNAV_QUEUES + side].start;
}

enum { SNAV_LABEL_KEY, SNAV_LABEL_COST, SNAV_LABEL_VERTEX };

SNAV_PRIVATE bool snav_queue_push(snav *engine, uint32_t side, const snav_label *label);

/* Leaves the top vacant, since the next label pushed usually belongs near it. Call
 * snav_queue_mend, which fills it if none was, before looking at the top again. */
SNAV_PRIVATE void snav_queue_pop(snav *engine, uint32_t side, snav_label *label);
SNAV_PRIVATE void snav_queue_mend(snav *engine, uint32_t side);

/* Returns the place of a queued vertex. */
SNAV_PRIVATE uint32_t snav_queue_find(const snav *engine, uint32_t side, uint32_t vertex);

SNAV_PRIVATE uint32_t snav_queue_cost(const snav *engine, uint32_t side, uint32_t place);

/* A lower cost replaces the label at `place`; the same cost only merges the budgets. */
SNAV_PRIVATE void snav_queue_improve(snav *engine, uint32_t side, uint32_t place,
                                     snav_label *label);

#endif
