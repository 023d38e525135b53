/* A trip before it starts: its length, time and climb, and what to do with it. */
#ifndef NAVIGATOR_OFFER_SCREEN_H
#define NAVIGATOR_OFFER_SCREEN_H

#include "display.h"

SNAV_PRIVATE screen offer_screen(void);

#endif
