/* Chooses the names on the map: of streets at near scales, and of towns at far ones. */
#ifndef NAVIGATOR_NAMES_H
#define NAVIGATOR_NAMES_H

#include "../screens/display.h"

/* Whether the scale is one for the names of towns. */
SNAV_PRIVATE bool names_towns(const display *ui);

/* After the roads. Returns SNAV_OK if there are towns to read, and otherwise SNAV_END. */
SNAV_PRIVATE int begin_names(display *ui);

/* Takes one town. After the last, it places their names and returns SNAV_END. */
SNAV_PRIVATE int read_town(display *ui);

#endif
