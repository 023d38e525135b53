/* Lead-ins: routes that obey a rule which the search cannot, such as where a car may turn round.
 *
 * A lead-in is a path from the start to a vertex from which an ordinary search breaks no rule. It
 * is found in rounds, which take turns with the same memory:
 *
 *     search -> check the route -> grow a tree -> search from one of its labels -> check ...
 *
 * A route that passes the check is the answer. One that fails is still right from its last fault
 * on, so its vertices from there are rejoins, whose cost to the target is known. The tree finds the
 * best way to any of them. A few probes, which are searches from the tree's rim, add the rejoins of
 * routes that go quite another way. The last search starts at the best rejoin. */
#ifndef SNAV_LEAD_IN_H
#define SNAV_LEAD_IN_H

#include "plan.h"

/* Once both ends are known: begins the first search. */
SNAV_PRIVATE void snav_lead_in_begin(snav *engine);

/* These two follow a search that has found no route, and one that has linked its route. */
SNAV_PRIVATE void snav_lead_in_miss(snav *engine);
SNAV_PRIVATE void snav_lead_in_link(snav *engine);

/* Checks the linked route from its start, for a tree with this extent. It is a first try. */
SNAV_PRIVATE void snav_lead_in_examine(snav *engine, const snav_extent *extent);

/* One step of the phase SNAV_CHECKING, and one of SNAV_GROWING. */
SNAV_PRIVATE void snav_lead_in_check(snav *engine);
SNAV_PRIVATE void snav_lead_in_grow(snav *engine);

#endif
