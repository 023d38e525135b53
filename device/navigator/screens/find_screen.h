/* Finding by name: a wheel of letters, and below it the results. */
#ifndef NAVIGATOR_FIND_SCREEN_H
#define NAVIGATOR_FIND_SCREEN_H

#include "display.h"

/* The code point that SNAV_KEY_SELECT would type, or 0. */
SNAV_PRIVATE uint32_t offered_letter(const display *ui);

SNAV_PRIVATE screen find_screen(void);

#endif
