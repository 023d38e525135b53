/* Names the large waters in view. */
#ifndef NAVIGATOR_WATER_NAMES_H
#define NAVIGATOR_WATER_NAMES_H

#include "../screens/display.h"
#include "land_lines.h"

/* After the route, which they keep off. */
SNAV_FRAMED void add_water_names(display *ui, const land_lines *land);

#endif
