/* A weighted graph as the searches for the boundary graph and for reach read it. */
#ifndef SCOPENAV_BUILDER_ARCS_H
#define SCOPENAV_BUILDER_ARCS_H

#include <stdint.h>

/* The arcs out of vertex v are first_out[v] to first_out[v + 1]. */
typedef struct {
    int32_t vertex_count;
    const int64_t *first_out;
    const int32_t *head;
    const int64_t *weight;
} arcs_graph;

#endif
