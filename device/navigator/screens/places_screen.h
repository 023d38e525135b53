/* Home, the saved places and the recent destinations, in one list. */
#ifndef NAVIGATOR_PLACES_SCREEN_H
#define NAVIGATOR_PLACES_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen places_screen(void);

#endif
