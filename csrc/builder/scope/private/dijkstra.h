/* A reusable Dijkstra search, whose cost follows what it touches and not the size of the graph. */
#ifndef SCOPENAV_BUILDER_SCOPE_DIJKSTRA_H
#define SCOPENAV_BUILDER_SCOPE_DIJKSTRA_H

#include "../scope.h"
#include "queue.h"

/* Sums are clamped here, far above the highest cost of a route. */
#define FARTHEST (UINT32_MAX - 1)

typedef struct {
    uint32_t slack; /* UINT32_MAX less the distance, so that fresh zero pages mean "not reached" */
    int32_t via;    /* the caller's note of how the vertex was reached */
} label;

typedef struct {
    label *labels;
    queue waiting; /* outdated entries are dropped as they come up */
} dijkstra;

/* There is room to settle every vertex once. */
bool dijkstra_open(dijkstra *search, const scope_graph *graph);

/* Makes room to settle them all once more. */
bool dijkstra_reserve(dijkstra *search, const scope_graph *graph);

static inline void dijkstra_close(dijkstra *search) {
    free(search->labels);
    queue_close(&search->waiting);
}

/* UINT32_MAX if the vertex has not been reached. */
static inline uint32_t dijkstra_distance(const dijkstra *search, int32_t vertex) {
    return UINT32_MAX - search->labels[vertex].slack;
}

/* The vertices that have been reached, from the source on. Some are listed more than once. */
static inline size_t dijkstra_reached_count(const dijkstra *search) {
    return search->waiting.end - 1;
}

static inline int32_t dijkstra_reached(const dijkstra *search, size_t index) {
    return search->waiting.entries[index + 1].vertex;
}

/* Returns whether the distance is `allowed` and an improvement. */
static inline bool dijkstra_relax_if(dijkstra *search, bool allowed, int32_t vertex,
                                     uint64_t distance, int32_t via) {
    label *own = &search->labels[vertex];
    distance = distance < FARTHEST ? distance : FARTHEST;
    uint32_t slack = UINT32_MAX - (uint32_t)distance;
    bool improves = allowed & (slack > own->slack);
    own->slack = either(improves, slack, own->slack);
    own->via = (int32_t)either(improves, (uint32_t)via, (uint32_t)own->via);
    queue_add_if(&search->waiting, improves, vertex, distance);
    return improves;
}

static inline bool dijkstra_relax(dijkstra *search, int32_t vertex, uint64_t distance,
                                  int32_t via) {
    return dijkstra_relax_if(search, true, vertex, distance, via);
}

void dijkstra_start(dijkstra *search, int32_t source);

/* Returns the nearest vertex that is not yet settled, or -1 if none is nearer than `limit`. */
static inline int32_t dijkstra_settle_below(dijkstra *search, uint64_t limit) {
    for (;;) {
        uint64_t distance = 0;
        int32_t vertex = queue_take(&search->waiting, limit, &distance);
        if (vertex < 0 || distance == dijkstra_distance(search, vertex))
            return vertex;
    }
}

static inline int32_t dijkstra_settle(dijkstra *search) {
    return dijkstra_settle_below(search, UINT64_MAX);
}

/* The edges that leave a vertex, in the graph or in its reverse. */
typedef struct {
    const int32_t *first;
    const int32_t *edge; /* NULL where a slot is the edge itself */
    const int32_t *near_end;
    const int32_t *far_end;
    const int32_t *weight;
    const uint8_t *highest; /* the highest level among them */
} direction;

direction direction_of(const scope_graph *graph, bool backward);

static inline int32_t edge_at(const direction *way, int32_t slot) {
    return way->edge ? way->edge[slot] : slot;
}

/* Relaxes the usable edges of a vertex that was just settled. Each label notes its edge. */
static inline void dijkstra_scan(dijkstra *search, const direction *way, const uint8_t *usable,
                                 int32_t vertex) {
    uint64_t distance = dijkstra_distance(search, vertex);
    for (int32_t slot = way->first[vertex], end = way->first[vertex + 1]; slot < end; slot++) {
        int32_t edge = edge_at(way, slot);
        dijkstra_relax_if(search, usable[edge], way->far_end[edge],
                          distance + (uint64_t)way->weight[edge], edge);
    }
}

void note_level(const scope_graph *graph, int32_t edge);

/* Promotes both directions of a road, and returns the number of edges that changed. */
int32_t promote_road(const scope_graph *graph, int32_t edge, int32_t level);

#endif
