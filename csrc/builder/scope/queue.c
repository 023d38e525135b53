#include "private/queue.h"

bool queue_reserve(queue *self, size_t count) {
    /* An entry that is not wanted is written after the last, all the same. */
    size_t room = self->end + count + 2;
    if (room <= self->room)
        return true;
    room += room / 8;
    if (room > UINT32_MAX)
        return false;
    queue_entry *entries = realloc(self->entries, room * sizeof *entries);
    if (!entries)
        return false;
    self->entries = entries;
    uint64_t *heap = realloc(self->heap, room * sizeof *heap);
    if (!heap)
        return false;
    self->heap = heap;
    self->room = room;
    return true;
}

void queue_clear(queue *self) {
    for (uint32_t word = 0; self->in_ring && word < RING_SIZE / 64; word++)
        for (; self->occupied[word]; self->occupied[word] &= self->occupied[word] - 1)
            self->first[64 * word + lowest_bit(self->occupied[word])] = 0;
    self->end = 1;
    self->in_ring = self->heap_size = 0;
    self->now = 0;
}

static void heap_lift(uint64_t *heap, size_t hole, uint64_t entry) {
    for (; hole > 0 && heap[(hole - 1) / 2] > entry; hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = entry;
}

void queue_add_far(queue *self, int32_t vertex, uint64_t distance) {
    self->entries[self->end++] = (queue_entry){vertex, 0};
    heap_lift(self->heap, self->heap_size++, distance << 32 | (uint32_t)vertex);
}

uint64_t queue_take_far(queue *self) {
    uint64_t *heap = self->heap, least = heap[0];
    size_t size = --self->heap_size, hole = 0;
    /* Sinking the hole to a leaf needs no branch that is hard to predict. */
    for (size_t child = 1; child < size; child = 2 * hole + 1) {
        child += heap[child + 1] < heap[child];
        heap[hole] = heap[child];
        hole = child;
    }
    heap_lift(heap, hole, heap[size]);
    if (self->now < least >> 32)
        self->now = least >> 32;
    return least;
}
