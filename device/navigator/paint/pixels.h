/* Turns a painted strip into a screen's pixels, in place. */
#ifndef NAVIGATOR_PIXELS_H
#define NAVIGATOR_PIXELS_H

#include "canvas.h"

/* There must be room for one more dab after the strip. Returns the number of bytes. */
SNAV_PRIVATE uint32_t finish_strip(const canvas *strip, uint32_t format, bool is_night);

#endif
