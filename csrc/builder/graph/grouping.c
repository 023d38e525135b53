#include "grouping.h"

void grouping_sort(const int32_t *key, int32_t count, int32_t key_count, int32_t *first,
                   int32_t *order) {
    for (int32_t item = 0; item < count; item++)
        first[key[item]]++;
    for (int32_t k = 0; k < key_count; k++)
        first[k + 1] += first[k];
    for (int32_t item = count - 1; item >= 0; item--)
        order[--first[key[item]]] = item;
}
