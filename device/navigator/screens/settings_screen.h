/* The settings. */
#ifndef NAVIGATOR_SETTINGS_SCREEN_H
#define NAVIGATOR_SETTINGS_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen settings_screen(void);

#endif
