/* Setting the clock. The receiver gives UTC, so all that is set is the time zone. */
#ifndef NAVIGATOR_ZONE_SCREEN_H
#define NAVIGATOR_ZONE_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen zone_screen(void);

#endif
