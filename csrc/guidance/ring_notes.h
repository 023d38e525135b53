/* The exits of roundabouts, where the image's own roads would give a wrong count. */
#ifndef SNAV_RING_NOTES_H
#define SNAV_RING_NOTES_H

#include "../engine/engine.h"

#define SNAV_NO_NOTE 256u
#define SNAV_AGAINST_TRAFFIC 128u

/* Returns what RING says of an edge along a roundabout or off one, or SNAV_NO_NOTE. */
SNAV_FRAMED uint32_t snav_ring_note(snav *engine, uint32_t from, uint32_t to, bool is_exit);

/* Returns the number of a mini-roundabout's exit, by the bearings of the arms that lead in and out.
 * That is 0 if it has none, and SNAV_NO_NOTE if RING does not list the arms. */
SNAV_FRAMED uint32_t snav_mini_exit(snav *engine, uint32_t vertex, uint32_t entry, uint32_t exit);

#endif
