/* The search of an image with a hierarchy. The sides run one after the other, and neither looks at
 * the other but to meet it or to stop. So each is a prefix of its run alone, whose RAM the builder
 * can bound for every start.
 *
 * Saturated labels on `inf` roads wait in the lagging queue, and all others in the leading one. A
 * lagging label can beat a leading one only on an `inf` road, so they advance only when a leading
 * label is about to settle on one, and only until they have reached it or its cost. Once no
 * leading label is left, they run to the boundary and climb the hierarchy. */
#ifndef SNAV_SOLO_H
#define SNAV_SOLO_H

#include "../engine/engine.h"

SNAV_PRIVATE void snav_solo_begin(snav *engine, uint32_t side);

/* Scans one vertex of engine->side. Returns false once it has none left below the best cost. */
SNAV_FRAMED bool snav_solo_step(snav *engine);

#endif
