/* The kinds of place that Nearby can list. */
#ifndef NAVIGATOR_KINDS_SCREEN_H
#define NAVIGATOR_KINDS_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen kinds_screen(void);

#endif
