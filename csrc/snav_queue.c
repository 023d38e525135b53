#include "snav_queue.h"

#include "snav_pager.h"

static uint32_t *heap_of(const snav *engine, uint32_t side) {
    return (uint32_t *)engine->regions[SNAV_QUEUES + side].start;
}

static inline bool comes_before(const uint32_t *a, const uint32_t *b) {
    return a[SNAV_LABEL_KEY] != b[SNAV_LABEL_KEY] ? a[SNAV_LABEL_KEY] < b[SNAV_LABEL_KEY]
                                                  : a[SNAV_LABEL_COST] < b[SNAV_LABEL_COST];
}

static inline void copy_label(uint32_t *to, const uint32_t *from, uint32_t words) {
    to[0] = from[0];
    to[1] = from[1];
    to[2] = from[2];
    to[3] = from[3];
    to[4] = from[4];
    while (--words > SNAV_LABEL_FIXED_WORDS)
        to[words] = from[words];
}

/* Adds `change`, 1 or -1, to the counts that a label belongs to. */
static void count_label(snav *engine, uint32_t side_id, const uint32_t *label, uint32_t change) {
    snav_side *side = &engine->sides[side_id];
    side->queued += change;
    if (!snav_saturated(engine, label + SNAV_LABEL_FIXED_WORDS)) {
        side->unsaturated += change;
        side->cellular += change;
    } else if (!snav_is_boundary(engine, label[SNAV_LABEL_VERTEX])) {
        side->cellular += change;
    }
    if (side->cellular > engine->stats.max_queue_cellular)
        engine->stats.max_queue_cellular = side->cellular;
    if (side->queued - side->cellular > engine->stats.max_queue_boundary)
        engine->stats.max_queue_boundary = side->queued - side->cellular;
}

static void sift_up(uint32_t *heap, uint32_t words, uint32_t place, const uint32_t *label) {
    while (place) {
        uint32_t parent = (place - 1) >> 1;
        if (!comes_before(label, heap + parent * words))
            break;
        copy_label(heap + place * words, heap + parent * words, words);
        place = parent;
    }
    copy_label(heap + place * words, label, words);
}

bool snav_queue_push(snav *engine, uint32_t side, const snav_label *label) {
    if (!snav_append(engine, SNAV_QUEUES + side, engine->label_words * 4))
        return false;
    sift_up(heap_of(engine, side), engine->label_words, engine->sides[side].queued,
            (const uint32_t *)label);
    count_label(engine, side, (const uint32_t *)label, 1);
    return true;
}

void snav_queue_pop(snav *engine, uint32_t side, snav_label *label) {
    uint32_t *heap = heap_of(engine, side);
    uint32_t words = engine->label_words;
    copy_label((uint32_t *)label, heap, words);
    count_label(engine, side, heap, 0u - 1);
    engine->regions[SNAV_QUEUES + side].used -= words * 4;

    const uint32_t *last = heap + engine->sides[side].queued * words;
    uint32_t *hole = heap;
    while ((last - hole) > (hole - heap) + (ptrdiff_t)words) {
        uint32_t *child = hole + (hole - heap) + words;
        if (child + words < last && comes_before(child + words, child))
            child += words;
        if (!comes_before(child, last))
            break;
        copy_label(hole, child, words);
        hole = child;
    }
    copy_label(hole, last, words);
}

uint32_t snav_queue_find(const snav *engine, uint32_t side, uint32_t vertex) {
    const uint32_t *heap = heap_of(engine, side);
    uint32_t words = engine->label_words;
    uint32_t place = engine->sides[side].queued - 1;
    for (const uint32_t *label = heap + place * words; place && label[SNAV_LABEL_VERTEX] != vertex;
         label -= words)
        place--;
    return place;
}

uint32_t snav_queue_cost(const snav *engine, uint32_t side, uint32_t place) {
    return heap_of(engine, side)[place * engine->label_words + SNAV_LABEL_COST];
}

void snav_queue_improve(snav *engine, uint32_t side, uint32_t place, snav_label *label) {
    uint32_t *heap = heap_of(engine, side);
    const uint32_t *old = heap + place * engine->label_words;
    if (label->cost == old[SNAV_LABEL_COST])
        snav_budget_merge(engine, label->budget, old + SNAV_LABEL_FIXED_WORDS);
    count_label(engine, side, old, 0u - 1);
    sift_up(heap, engine->label_words, place, (const uint32_t *)label);
    count_label(engine, side, (const uint32_t *)label, 1);
}
