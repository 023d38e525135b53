/* The moving map. */
#ifndef NAVIGATOR_MAP_SCREEN_H
#define NAVIGATOR_MAP_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen map_screen(void);

#endif
