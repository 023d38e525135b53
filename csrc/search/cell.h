/* Open cells.
 *
 * A saturated label can beat an unsaturated one, and so change what is admissible beyond it. So
 * while a side has unsaturated labels, saturated ones walk the `inf` roads of every cell in which
 * it settles a vertex on such a road. All other cells are crossed on boundary edges, unread. */
#ifndef SNAV_CELL_H
#define SNAV_CELL_H

#include "../image/graph.h"
#include "scope.h"

SNAV_PRIVATE bool snav_cell_enter_another(snav *engine, uint32_t side, const snav_page *page);

/* Call before a vertex is settled. Returns true if that opened its cell, whose seeds may now come
 * first in the queue, or on a fault. */
SNAV_INLINE bool snav_cell_enter(snav *engine, uint32_t side, uint32_t vertex) {
    if (snav_is_boundary(engine, vertex))
        return false;
    const snav_page *page = snav_vertex_page(engine, vertex);
    return !page || ((page->cell | 1) + 1 != engine->sides[side].entered_cell &&
                     page->cell + 1 != engine->sides[side].entered_cell &&
                     snav_cell_enter_another(engine, side, page));
}

/* Relaxes the `inf` roads from a saturated boundary vertex into the cells that are open. */
SNAV_PRIVATE void snav_cell_relax_into_open(snav *engine, uint32_t side, const snav_label *label);

#endif
