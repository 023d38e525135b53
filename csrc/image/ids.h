/* The ids by which users know vertices: the input's own, or else their order in the image. */
#ifndef SNAV_IDS_H
#define SNAV_IDS_H

#include "../engine/engine.h"

SNAV_PRIVATE uint64_t snav_vertex_id(snav *engine, uint32_t vertex);

/* Fails with SNAV_NO_SUCH_VERTEX if no vertex has this id. */
SNAV_PRIVATE bool snav_vertex_with_id(snav *engine, uint64_t id, uint32_t *vertex);

#endif
