/* The menu. */
#ifndef NAVIGATOR_MENU_SCREEN_H
#define NAVIGATOR_MENU_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen menu_screen(void);

#endif
