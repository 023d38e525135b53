/* The menu. It opens at finding by name, with Home and what concerns the trip above that. */
#ifndef NAVIGATOR_MENU_SCREEN_H
#define NAVIGATOR_MENU_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen menu_screen(void);

#endif
