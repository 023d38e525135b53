/* Joining roads end to end, into the long strokes of an overview. */
#ifndef SCOPENAV_BUILDER_STROKES_H
#define SCOPENAV_BUILDER_STROKES_H

#include <stdint.h>

/* Road r has the ends 2r and 2r + 1. Junction j has the ends ends[first[j]] to before
 * ends[first[j + 1]]; `east` and `north` are a unit vector along the road from each end. Pairs the
 * ends of each junction, straightest first. An end without a partner gets -1. */
void strokes_pair(int32_t junction_count, const int64_t *first, const int32_t *ends,
                  const float *east, const float *north, int32_t *partner);

/* Lists the end by which each road is entered, stroke by stroke, and marks where each stroke
 * starts. Uses `partner` up. */
void strokes_walk(int32_t road_count, int32_t *partner, int32_t *entered, uint8_t *starts);

#endif
