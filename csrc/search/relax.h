/* Relaxation: offering a vertex a label. */
#ifndef SNAV_RELAX_H
#define SNAV_RELAX_H

#include "../image/graph.h"
#include "scope.h"

/* Offers edge->other the label that `from` has after the edge. `link` is the new label's; a road
 * link comes without its ordinal, which is found here. */
SNAV_PRIVATE void snav_relax(snav *engine, uint32_t side, const snav_label *from,
                             const snav_edge *edge, uint32_t link);

#endif
