#include "queue.h"

#include <string.h>

#include "../image/pager.h"

#define USUAL_WORDS (SNAV_LABEL_FIXED_WORDS + 1)

SNAV_INLINE uint32_t *heap_of(const snav *engine, uint32_t queue) {
    return (uint32_t *)engine->regions[SNAV_QUEUES + queue].start;
}

SNAV_INLINE snav_side *user_of(snav *engine, uint32_t queue) {
    return (engine->hierarchy ? engine->side : queue) ? engine->sides + 1 : engine->sides;
}

SNAV_INLINE bool comes_before(const uint32_t *a, const uint32_t *b) {
#if SNAV_ON_DESKTOP
    return ((uint64_t)a[SNAV_LABEL_KEY] << 32 | a[SNAV_LABEL_COST]) <
           ((uint64_t)b[SNAV_LABEL_KEY] << 32 | b[SNAV_LABEL_COST]);
#else
    return a[SNAV_LABEL_KEY] < b[SNAV_LABEL_KEY] ||
           (a[SNAV_LABEL_KEY] == b[SNAV_LABEL_KEY] && a[SNAV_LABEL_COST] < b[SNAV_LABEL_COST]);
#endif
}

typedef struct usual_label {
    uint32_t words[USUAL_WORDS];
} usual_label;

SNAV_INLINE void copy_label(uint32_t *to, const uint32_t *from, uint32_t words) {
    *(usual_label *)to = *(const usual_label *)from;
    if (words > USUAL_WORDS)
        memcpy(to + USUAL_WORDS, from + USUAL_WORDS, (words - USUAL_WORDS) * sizeof *to);
}

/* Adds `change`, 1 or -1, to the counts that a label belongs to. */
static void count_label(snav *engine, uint32_t queue, const uint32_t *label, uint32_t change) {
    snav_side *side = user_of(engine, queue);
    uint32_t *count = &side->on_boundary, *most = &engine->stats.max_queue_boundary;
    bool is_saturated = snav_saturated(engine, label + SNAV_LABEL_FIXED_WORDS);
    if (!is_saturated)
        side->unsaturated += change;
    if (!is_saturated || !snav_is_boundary(engine, label[SNAV_LABEL_VERTEX])) {
        count = &side->cellular;
        most = &engine->stats.max_queue_cellular;
    }
    if ((*count += change) > *most)
        *most = *count;
}

/* Puts a label at `place` or above. */
SNAV_OUTLINE static void sift_up(uint32_t *heap, uint32_t place, const uint32_t *label,
                                 uint32_t words) {
    for (const uint32_t *from = NULL; from != label; place = (place - 1) >> 1) {
        from = place ? heap + ((place - 1) >> 1) * words : label;
        if (!comes_before(label, from))
            from = label;
        copy_label(heap + place * words, from, words);
    }
}

/* Moves labels up into the hole at the top of a heap, and returns the place that is left. */
SNAV_INLINE uint32_t *sink_hole(uint32_t *hole, const uint32_t *end, const uint32_t *label,
                                uint32_t words, bool is_usual) {
    /* The way from a label to its first child doubles at each level. */
    for (uint32_t step = words; (uint32_t)(end - hole) > step;) {
        uint32_t *child = hole + step;
        uint32_t second = child + words < end && comes_before(child + words, child) ? words : 0;
        child += second;
        step = 2 * step + second;
        if (!comes_before(child, label))
            break;
        if (is_usual)
            copy_label(hole, child, words);
        else
            memcpy(hole, child, words * sizeof *hole);
        hole = child;
    }
    return hole;
}

/* Nearly every scope fits in one word, and a known size makes the loop much shorter. */
SNAV_OUTLINE static void sift_down(uint32_t *heap, const uint32_t *end, const uint32_t *label,
                                   uint32_t words) {
    copy_label(words == USUAL_WORDS ? sink_hole(heap, end, label, USUAL_WORDS, true)
                                    : sink_hole(heap, end, label, words, false),
               label, words);
}

bool snav_queue_push(snav *engine, uint32_t queue, const snav_label *label) {
    uint32_t words = engine->label_words;
    uint32_t count = engine->queued[queue];
    if (engine->vacant_queue == queue + 1) {
        uint32_t *heap = heap_of(engine, queue);
        engine->vacant_queue = 0;
        sift_down(heap, heap + (count + 1) * words, (const uint32_t *)label, words);
    } else if (snav_append(engine, SNAV_QUEUES + queue, words * 4)) {
        sift_up(heap_of(engine, queue), count, (const uint32_t *)label, words);
    } else {
        return false;
    }
    engine->queued[queue] = count + 1;
    count_label(engine, queue, (const uint32_t *)label, 1);
    return true;
}

void snav_queue_pop(snav *engine, uint32_t queue, snav_label *label) {
    uint32_t *top = heap_of(engine, queue);
    copy_label((uint32_t *)label, top, engine->label_words);
    count_label(engine, queue, top, 0u - 1);
    top[SNAV_LABEL_KEY] = top[SNAV_LABEL_COST] = 0; /* so that no label rises past it */
    engine->queued[queue]--;
    engine->vacant_queue = queue + 1;
}

void snav_queue_mend(snav *engine) {
    if (!engine->vacant_queue)
        return;
    snav_region *region = &engine->regions[SNAV_QUEUES + engine->vacant_queue - 1];
    engine->vacant_queue = 0;
    region->used -= engine->label_words * 4;
    const uint32_t *last = (const uint32_t *)(region->start + region->used);
    if (region->used)
        sift_down((uint32_t *)region->start, last, last, engine->label_words);
}

uint32_t snav_queue_find(const snav *engine, uint32_t queue, uint32_t vertex) {
    const uint32_t *vertices = heap_of(engine, queue) + SNAV_LABEL_VERTEX;
    uint32_t words = engine->label_words;
    uint32_t place = engine->queued[queue] + (engine->vacant_queue == queue + 1);
    while (place-- && vertices[place * words] != vertex)
        continue;
    return place;
}

void snav_queue_improve(snav *engine, uint32_t queue, uint32_t place, const snav_label *label) {
    count_label(engine, queue, snav_queue_at(engine, queue, place), 0u - 1);
    sift_up(heap_of(engine, queue), place, (const uint32_t *)label, engine->label_words);
    count_label(engine, queue, (const uint32_t *)label, 1);
}

void snav_queue_remove(snav *engine, uint32_t queue, uint32_t vertex) {
    snav_queue_mend(engine);
    uint32_t words = engine->label_words;
    uint32_t place = snav_queue_find(engine, queue, vertex);
    uint32_t *heap = heap_of(engine, queue);
    count_label(engine, queue, heap + place * words, 0u - 1);
    for (; place; place = (place - 1) >> 1)
        memcpy(heap + place * words, heap + ((place - 1) >> 1) * words, words * sizeof *heap);
    heap[SNAV_LABEL_KEY] = heap[SNAV_LABEL_COST] = 0;
    heap[SNAV_LABEL_VERTEX] = SNAV_NOWHERE;
    engine->queued[queue]--;
    engine->vacant_queue = queue + 1;
}

void snav_queues_clear(snav *engine) {
    for (uint32_t queue = 0; queue < 2; queue++)
        engine->queued[queue] = engine->regions[SNAV_QUEUES + queue].used = 0;
    engine->vacant_queue = engine->regions[SNAV_CLIMB].used = 0;
    /* The slack of one search's queues would be lost to the cache. */
    snav_pager_trim(engine);
}
