/* The figures of the ride and the trip, two to a row, and the hills ahead. The next manoeuvre stays
 * above them. Where the rows do not all fit, they scroll. */
#ifndef NAVIGATOR_FIGURES_SCREEN_H
#define NAVIGATOR_FIGURES_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen figures_screen(void);

#endif
