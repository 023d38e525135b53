/* The connected components of a graph that is given as a list of edges. */
#ifndef SCOPENAV_BUILDER_COMPONENTS_H
#define SCOPENAV_BUILDER_COMPONENTS_H

#include <stdint.h>

/* Ignores direction. Labels count from 0, in the order of the components' lowest vertices. */
void components_weak(int32_t vertex_count, int32_t edge_count, const int32_t *tail,
                     const int32_t *head, int32_t *label);

/* Labels count from 0, and do not depend on the order of the edges. No edge leads to a higher one.
 * Returns -1 if memory runs out. */
int components_strong(int32_t vertex_count, int32_t edge_count, const int32_t *tail,
                      const int32_t *head, int32_t *label);

#endif
