/* What each side remembers of the vertices that it has reached, in one hash table.
 *
 * An inner vertex has a mark of four bits, in a block for its page: unseen, queued, or settled and
 * by which of its roads. Its cost is found again by following those roads to a vertex that has a
 * milestone, which holds a cost and a whole link. Every boundary vertex has a milestone. So has a
 * seed, a vertex whose road does not fit in a mark, and every 64th vertex along a path. */
#ifndef SNAV_SETTLED_H
#define SNAV_SETTLED_H

#include "../engine/engine.h"

/* A link says how a vertex was reached. Its low bits are a road's ordinal at the vertex, or the
 * boundary vertex or node before it, or twice an anchor's index, plus one if at that road's head.
 */
#define SNAV_LINK_ROAD 0u
#define SNAV_LINK_BOUNDARY 0x20000000u
#define SNAV_LINK_ANCHOR 0x40000000u
#define SNAV_LINK_NODE 0x60000000u
#define SNAV_LINK_KIND 0x60000000u
#define SNAV_LINK_VALUE 0x1FFFFFFFu
/* Marks a node of the hierarchy where a vertex could stand. A link to either adds
 * SNAV_LINK_BOUNDARY. */
#define SNAV_NODE 0x40000000u
/* A queued road link also counts the roads since the last milestone, above its ordinal. */
#define SNAV_LINK_ORDINAL 0xFFu
#define SNAV_LINK_HOP 0x100u
/* And it says whether the label has been on the boundary graph. */
#define SNAV_LINK_FLOODED 0x10000000u
#define SNAV_MILESTONE_HOPS 64u
/* No route is read from a flood's labels, so they settle with this, which leads nowhere. */
#define SNAV_LINK_OF_FLOOD 0x7FFFFFFFu

enum { SNAV_UNSEEN, SNAV_QUEUED, SNAV_FIRST_ROAD_MARK, SNAV_MILESTONE_MARK = 15 };

/* Milestones and blocks of marks move only when the table is pruned. A node counts as settled once
 * the search has climbed on from it. */
typedef struct snav_milestone {
    uint32_t cost : 31;
    uint32_t reached : 1;
    uint32_t link : 31;
    uint32_t settled : 1;
} snav_milestone;

#define SNAV_MILESTONE_BYTES 16u /* with its place in the table */

/* Whether a label of a search with a hierarchy belongs to the flood. */
SNAV_INLINE bool snav_is_flooded(uint32_t link) {
    return link - SNAV_LINK_FLOODED < SNAV_LINK_ANCHOR - SNAV_LINK_FLOODED;
}

/* Each of these returns NULL if there is none, or no room to add one. A milestone may be added
 * again. */
SNAV_PRIVATE snav_milestone *snav_milestone_find(const snav *engine, uint32_t side,
                                                 uint32_t vertex);
SNAV_PRIVATE snav_milestone *snav_milestone_add(snav *engine, uint32_t side, uint32_t vertex);
SNAV_PRIVATE uint8_t *snav_marks_find(const snav *engine, uint32_t side, uint32_t vertex);
SNAV_PRIVATE uint8_t *snav_marks_add(snav *engine, uint32_t side, uint32_t vertex,
                                     uint32_t vertex_count);

SNAV_PRIVATE snav_milestone *snav_node_find(const snav *engine, uint32_t side, uint32_t node);
SNAV_PRIVATE snav_milestone *snav_node_add(snav *engine, uint32_t side, uint32_t node);
SNAV_PRIVATE uint32_t snav_node_with(const snav_milestone *milestone);

/* A block starts with its page's vertex count, since a slot read from the image may lie beyond. */
SNAV_INLINE uint32_t snav_mark(const uint8_t *marks, uint32_t slot) {
    if (!marks || slot >= marks[0])
        return SNAV_UNSEEN;
    return (uint32_t)marks[1 + (slot >> 1)] >> ((slot & 1) << 2) & 15;
}

SNAV_INLINE void snav_set_mark(uint8_t *marks, uint32_t slot, uint32_t mark) {
    uint32_t shift = (slot & 1) << 2;
    if (slot < marks[0])
        marks[1 + (slot >> 1)] =
            (uint8_t)((marks[1 + (slot >> 1)] & (0xF0u >> shift)) | mark << shift);
}

SNAV_PRIVATE uint32_t snav_mark_of(const snav *engine, uint32_t side, uint32_t vertex);

/* Records the link of a vertex that has been queued, or replaces it. Returns the roads since the
 * last milestone. */
SNAV_PRIVATE uint32_t snav_settle(snav *engine, uint32_t side, uint32_t vertex, uint32_t cost,
                                  uint32_t link);

/* The link of a settled vertex or node. If `milestone` is given, sets it to the vertex's, or NULL.
 */
SNAV_PRIVATE uint32_t snav_link_of(snav *engine, uint32_t side, uint32_t vertex,
                                   const snav_milestone **milestone);

/* Once a side is done, drops what no route can pass: its flood, and the nodes that it did not climb
 * on from. Those are about half of all. */
SNAV_PRIVATE void snav_settled_prune(snav *engine);

#endif
