/* The nearest places of one kind. */
#ifndef NAVIGATOR_NEARBY_SCREEN_H
#define NAVIGATOR_NEARBY_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen nearby_screen(void);

#endif
