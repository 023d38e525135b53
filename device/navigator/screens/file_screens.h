/* Choosing a file: one screen for the maps, and one for the courses. */
#ifndef NAVIGATOR_FILE_SCREENS_H
#define NAVIGATOR_FILE_SCREENS_H

#include "display.h"

SNAV_PRIVATE screen maps_screen(void);
SNAV_PRIVATE screen courses_screen(void);

#endif
