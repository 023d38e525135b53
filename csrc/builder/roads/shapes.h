/* Thinning the shapes of roads. */
#ifndef SCOPENAV_BUILDER_SHAPES_H
#define SCOPENAV_BUILDER_SHAPES_H

#include <stdint.h>

/* Line i has the points first[i] to first[i + 1], its two ends included, in microdegrees: as they
 * are, and as the image will round them. Marks few points, such that the rounded line through them
 * passes within `tolerance` microdegrees of latitude of every true point. The ends are kept, but
 * not marked. `cosine` is that of each line's latitude. */
void shapes_thin(int32_t line_count, const int64_t *first, const double *cosine, const int32_t *lat,
                 const int32_t *lon, const int32_t *rounded_lat, const int32_t *rounded_lon,
                 double tolerance, uint8_t *keep);

#endif
