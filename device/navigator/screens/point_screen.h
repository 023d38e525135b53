/* Pointing at a place on the map. */
#ifndef NAVIGATOR_POINT_SCREEN_H
#define NAVIGATOR_POINT_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen point_screen(void);

#endif
