/* What surrounds the map: the next manoeuvre or a message above it, and the trip below. Each takes
 * its room from the map's area. */
#ifndef NAVIGATOR_PANELS_H
#define NAVIGATOR_PANELS_H

#include "display.h"

/* How far the road may be that is named below the map. */
#define ROAD_HERE_M 60

SNAV_PRIVATE void add_road_here(display *ui, uint32_t road, bool is_on_a_road);
SNAV_PRIVATE bool shows_road_here(const display *ui);
SNAV_PRIVATE void add_panels(display *ui);

/* For a screen without a map: one row at the top, if there is anything to say. Returns its height.
 */
SNAV_PRIVATE int32_t add_brief_guidance(display *ui);

#endif
