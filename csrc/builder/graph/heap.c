#include "private/heap.h"

void heap_push(heap *h, int64_t key, int32_t vertex) {
    if (h->count == h->room) {
        heap_entry *grown = realloc(h->entries, (2 * h->room + 64) * sizeof *grown);
        if (!grown) {
            h->failed = true;
            return;
        }
        h->entries = grown;
        h->room = 2 * h->room + 64;
    }
    size_t at = h->count++;
    for (; at && h->entries[(at - 1) / 2].key > key; at = (at - 1) / 2)
        h->entries[at] = h->entries[(at - 1) / 2];
    h->entries[at] = (heap_entry){key, vertex};
}

heap_entry heap_pop(heap *h) {
    heap_entry *entries = h->entries, least = entries[0], moved = entries[--h->count];
    size_t at = 0;
    for (size_t child = 1; child < h->count; at = child, child = 2 * at + 1) {
        child += entries[child + 1].key < entries[child].key; /* at worst, this reads `moved` */
        if (entries[child].key >= moved.key)
            break;
        entries[at] = entries[child];
    }
    entries[at] = moved;
    return least;
}
