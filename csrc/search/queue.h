/* Two queues of labels, each a binary heap by key, then by cost. Without a hierarchy each side has
 * one. With it the sides run in turn, and each uses both: see solo.h.
 *
 * The second rule settles every tied predecessor of a vertex before the vertex, without which goal
 * direction would change its sigma. */
#ifndef SNAV_QUEUE_H
#define SNAV_QUEUE_H

#include "scope.h"

/* The least label of a queue that is not empty. Like any queued label, it moves when regions grow,
 * and has only the budget words in use. */
SNAV_INLINE const uint32_t *snav_queue_top(const snav *engine, uint32_t queue) {
    return (const uint32_t *)engine->regions[SNAV_QUEUES + queue].start;
}

enum { SNAV_LABEL_KEY, SNAV_LABEL_COST, SNAV_LABEL_VERTEX };

/* With a hierarchy, a key is twice the cost, plus this if the vertex may touch an `inf` road. */
#define SNAV_KEY_BY_INF_ROAD 1u
enum { SNAV_LEADING, SNAV_LAGGING };

SNAV_INLINE const uint32_t *snav_queue_at(const snav *engine, uint32_t queue, uint32_t place) {
    return snav_queue_top(engine, queue) + place * engine->label_words;
}

SNAV_PRIVATE bool snav_queue_push(snav *engine, uint32_t queue, const snav_label *label);

/* Leaves the top vacant, since the next label pushed usually belongs near it. Call
 * snav_queue_mend, which fills it if none was, before looking at the top again. */
SNAV_PRIVATE void snav_queue_pop(snav *engine, uint32_t queue, snav_label *label);
SNAV_PRIVATE void snav_queue_mend(snav *engine);

/* Returns the place of a vertex, or SNAV_NOWHERE. */
SNAV_PRIVATE uint32_t snav_queue_find(const snav *engine, uint32_t queue, uint32_t vertex);

/* Replaces the label at `place` by one that comes no later. */
SNAV_PRIVATE void snav_queue_improve(snav *engine, uint32_t queue, uint32_t place,
                                     const snav_label *label);

SNAV_PRIVATE void snav_queues_clear(snav *engine);

/* Takes out a queued vertex, and leaves the top vacant. */
SNAV_PRIVATE void snav_queue_remove(snav *engine, uint32_t queue, uint32_t vertex);

#endif
