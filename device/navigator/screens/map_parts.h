/* What the screens with a map share: zooming, and the steps of composing one. */
#ifndef NAVIGATOR_MAP_PARTS_H
#define NAVIGATOR_MAP_PARTS_H

#include "display.h"

#define NEAREST_PIXEL_DM 5

SNAV_PRIVATE void zoom(display *ui, bool is_out);

/* Adds the panels, and returns the middle of what they leave to the map. Aim the camera next. */
SNAV_PRIVATE spot begin_map(display *ui);

/* Adds the traveller, the speed and the scale, which no pin may hide. */
SNAV_PRIVATE void finish_map(display *ui);

#endif
