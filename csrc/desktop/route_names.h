/* All the names of a route in two calls, since a call from Python costs more than a name does. */
#ifndef SCOPENAV_DESKTOP_ROUTE_NAMES_H
#define SCOPENAV_DESKTOP_ROUTE_NAMES_H

#include "../scopenav.h"

/* Lists the distinct names that some points use, ascending, and returns their count. `names` has
 * room for three a point. The points may lie at any alignment. */
uint32_t desktop_names_used(const char *points, uint32_t count, uint32_t *names);

/* Writes each name with its terminating zero, into SNAV_NAME_BYTES a name. Returns the bytes
 * written, or a negative status. */
int64_t desktop_spell_names(snav *engine, const uint32_t *names, uint32_t count, char *text);

#endif
