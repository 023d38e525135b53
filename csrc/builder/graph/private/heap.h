/* The growing queue of the builder's searches. A vertex is pushed again when its key improves, and
 * the search skips the stale entry. */
#ifndef SCOPENAV_BUILDER_HEAP_H
#define SCOPENAV_BUILDER_HEAP_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    int64_t key;
    int32_t vertex;
} heap_entry;

typedef struct {
    heap_entry *entries;
    size_t count, room;
    bool failed; /* memory ran out, and an entry was lost */
} heap;

void heap_push(heap *h, int64_t key, int32_t vertex);

heap_entry heap_pop(heap *h);

#endif
