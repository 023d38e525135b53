/* The heights of vertices, and what a grade does to the pace. Only with SNAV_HAS_HEIGHTS. */
#ifndef SNAV_HEIGHTS_H
#define SNAV_HEIGHTS_H

#include "../engine/engine.h"

/* A height counts 256ths of a decimetre, from this many decimetres below the sea. */
#define SNAV_HEIGHT_SHIFT 8
#define SNAV_HEIGHT_DEPTH_DM 8192

SNAV_PRIVATE uint32_t snav_vertex_height(snav *engine, uint32_t vertex);

/* The deciseconds that a decimetre takes beyond those on the flat, times 2^11. `steepness` is in
 * 256ths of rise over run. */
SNAV_PRIVATE int32_t snav_extra_pace(snav *engine, uint32_t steepness, bool descends);

#endif
