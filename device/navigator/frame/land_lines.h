/* Reads the land in view, as lines for the sheet, and keeps the best places for names of waters. */
#ifndef NAVIGATOR_LAND_LINES_H
#define NAVIGATOR_LAND_LINES_H

#include "../map/sheet.h"

#define WATER_CANDIDATES 4

typedef struct land_lines {
    candidate waters[WATER_CANDIDATES]; /* the best first; a name of 0 ends them */
    spot last;                          /* where the last piece ended */
} land_lines;

/* The land is read before all else of a band, so it borrows the roads' view. */
SNAV_PRIVATE int begin_land(land_lines *land, snav_view *view, map_sheet *sheet, snav *engine);

/* Takes one piece. Returns SNAV_END after the last. */
SNAV_FRAMED int read_land(land_lines *land, snav_view *view, map_sheet *sheet, snav *engine);

#endif
