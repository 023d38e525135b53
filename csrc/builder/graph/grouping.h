/* Counting sort. */
#ifndef SCOPENAV_BUILDER_GROUPING_H
#define SCOPENAV_BUILDER_GROUPING_H

#include <stdint.h>

/* `order` lists the items by key, and those of key k start at first[k]. `first` has key_count + 1
 * entries and starts as zeros. */
void grouping_sort(const int32_t *key, int32_t count, int32_t key_count, int32_t *first,
                   int32_t *order);

#endif
