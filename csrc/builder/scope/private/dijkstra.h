/* A reusable Dijkstra search, whose cost follows what it touches and not the size of the graph. */
#ifndef SCOPENAV_BUILDER_SCOPE_DIJKSTRA_H
#define SCOPENAV_BUILDER_SCOPE_DIJKSTRA_H

#include <stdbool.h>
#include <stdlib.h>

#include "../scope.h"

/* Sums are clamped here, far above the highest cost of a route. */
#define FARTHEST (UINT32_MAX - 1)

typedef struct {
    uint32_t slack; /* UINT32_MAX less the distance, so that fresh zero pages mean "not reached" */
    int32_t via;    /* the caller's note of how the vertex was reached */
} label;

typedef struct {
    label *labels;
    int32_t *reached;
    int32_t reached_count;
    uint64_t *heap; /* distance << 32 | vertex; outdated entries are dropped as they come up */
    size_t heap_size;
} dijkstra;

bool dijkstra_open(dijkstra *search, const scope_graph *graph);

static inline void dijkstra_close(dijkstra *search) {
    free(search->labels);
    free(search->reached);
    free(search->heap);
}

/* UINT32_MAX if the vertex has not been reached. */
static inline uint32_t dijkstra_distance(const dijkstra *search, int32_t vertex) {
    return UINT32_MAX - search->labels[vertex].slack;
}

static inline void heap_lift(uint64_t *heap, size_t hole, uint64_t entry) {
    for (; hole > 0 && heap[(hole - 1) / 2] > entry; hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = entry;
}

/* Returns whether the distance is an improvement. */
bool dijkstra_relax(dijkstra *search, int32_t vertex, uint64_t distance, int32_t via);

void dijkstra_start(dijkstra *search, int32_t source);

/* Returns the nearest vertex that is not yet settled, or -1 if none is nearer than `limit`. */
int32_t dijkstra_settle_below(dijkstra *search, uint64_t limit);

static inline int32_t dijkstra_settle(dijkstra *search) {
    return dijkstra_settle_below(search, UINT64_MAX);
}

/* The edges that leave a vertex, in the graph or in its reverse. */
typedef struct {
    const int32_t *first;
    const int32_t *edge; /* NULL where a slot is the edge itself */
    const int32_t *near_end;
    const int32_t *far_end;
    const uint8_t *highest; /* the highest level among them */
} direction;

direction direction_of(const scope_graph *graph, bool backward);

static inline int32_t edge_at(const direction *way, int32_t slot) {
    return way->edge ? way->edge[slot] : slot;
}

void note_level(const scope_graph *graph, int32_t edge);

/* Promotes both directions of a road, and returns the number of edges that changed. */
int32_t promote_road(const scope_graph *graph, int32_t edge, int32_t level);

#endif
