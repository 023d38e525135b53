/* A contraction hierarchy: vertices are taken out one by one, least important first, and a shortcut
 * replaces each shortest path through one. */
#ifndef SCOPENAV_BUILDER_CONTRACTION_H
#define SCOPENAV_BUILDER_CONTRACTION_H

#include <stdint.h>

typedef struct {
    int64_t weight;
    int32_t tail, head;
    int32_t first, second; /* the two arcs that a shortcut joins; -1 for an edge of the graph */
    int32_t edge_count;    /* that it stands for; 0 once a shorter arc has replaced it */
} contraction_arc;

typedef struct contraction contraction;

/* The graph has no loops or parallel edges, and they become the first arcs. Returns NULL if memory
 * runs out. */
contraction *contraction_new(int32_t vertex_count, int32_t edge_count, const int32_t *tail,
                             const int32_t *head, const int32_t *weight);
void contraction_free(contraction *state);

/* Takes out up to `count` more vertices and gives each its rank. Returns how many are left, or -1
 * if memory runs out. */
int32_t contraction_advance(contraction *state, int32_t count, int32_t *rank);

int32_t contraction_arcs(const contraction *state, const contraction_arc **arcs);

/* Lists the edges that some arcs stand for, one arc after another. */
void contraction_unpack(const contraction_arc *arcs, int64_t count, const int32_t *wanted,
                        int32_t *edges);

#endif
