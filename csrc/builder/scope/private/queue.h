/* The queue of a Dijkstra search. A heap would take half of such a search's time, so the near
 * distances each have a list of their own, in a ring, and only the others wait in a heap. */
#ifndef SCOPENAV_BUILDER_SCOPE_QUEUE_H
#define SCOPENAV_BUILDER_SCOPE_QUEUE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#define RING_SIZE 4096u

typedef struct {
    int32_t vertex;
    uint32_t next; /* in its list, or 0 */
} queue_entry;

typedef struct {
    queue_entry *entries; /* all that were added since it was cleared, from index 1 */
    size_t end, room;
    size_t in_ring;
    uint64_t now;   /* the ring holds the distances from here on */
    uint64_t *heap; /* distance << 32 | vertex */
    size_t heap_size;
    uint64_t occupied[RING_SIZE / 64]; /* a bit for each list */
    uint32_t first[RING_SIZE];
} queue;

/* Makes room for `count` more entries. A queue starts as zeros. */
bool queue_reserve(queue *self, size_t count);

static inline void queue_close(queue *self) {
    free(self->entries);
    free(self->heap);
}

void queue_clear(queue *self);

void queue_add_far(queue *self, int32_t vertex, uint64_t distance);
uint64_t queue_take_far(queue *self);

/* Chooses without a branch, since a search's choices are too hard for a processor to guess. */
static inline uint32_t either(bool takes_first, uint32_t first, uint32_t second) {
    return second ^ ((first ^ second) & (0u - takes_first));
}

static inline void queue_add_if(queue *self, bool wanted, int32_t vertex, uint64_t distance) {
    if (distance - self->now >= RING_SIZE) {
        if (wanted)
            queue_add_far(self, vertex, distance);
        return;
    }
    uint32_t list = (uint32_t)distance % RING_SIZE, first = self->first[list];
    self->entries[self->end] = (queue_entry){vertex, first};
    self->first[list] = either(wanted, (uint32_t)self->end, first);
    self->occupied[list / 64] |= (uint64_t)wanted << list % 64;
    self->end += wanted;
    self->in_ring += wanted;
}

static inline uint32_t lowest_bit(uint64_t bits) {
#ifdef __GNUC__
    return (uint32_t)__builtin_ctzll(bits);
#else
    uint32_t place = 0;
    for (uint32_t width = 32; width; width /= 2)
        if (!(bits >> place << (64 - width)))
            place += width;
    return place;
#endif
}

/* Takes the nearest entry if it is nearer than `limit`, and returns its vertex, or -1. */
static inline int32_t queue_take(queue *self, uint64_t limit, uint64_t *distance) {
    uint64_t least = UINT64_MAX;
    if (self->in_ring) {
        uint64_t bits;
        for (least = self->now; !(bits = self->occupied[least % RING_SIZE / 64] >> least % 64);)
            least = (least | 63) + 1;
        least += lowest_bit(bits);
    }
    if (self->heap_size && self->heap[0] >> 32 < least) {
        *distance = self->heap[0] >> 32;
        return *distance < limit ? (int32_t)(queue_take_far(self) & UINT32_MAX) : -1;
    }
    if (least >= limit)
        return -1;
    uint32_t list = (uint32_t)least % RING_SIZE;
    queue_entry entry = self->entries[self->first[list]];
    self->first[list] = entry.next;
    self->occupied[list / 64] ^= (uint64_t)!entry.next << list % 64;
    self->in_ring--;
    self->now = *distance = least;
    return entry.vertex;
}

#endif
