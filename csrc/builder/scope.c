/* The loops of scope assignment, as one unit, so that the steps which they share are inlined. */

#include "scope/dead_ends.c"
#include "scope/detours.c"
#include "scope/dijkstra.c"
#include "scope/gaps.c"
#include "scope/graph.c"
#include "scope/promotion.c"
#include "scope/proper.c"
#include "scope/queue.c"
#include "scope/s_dijkstra.c"
#include "scope/search.c"
#include "scope/survey.c"
#include "scope/tree.c"
