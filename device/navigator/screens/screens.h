/* The one switch between the screens. */
#ifndef NAVIGATOR_SCREENS_H
#define NAVIGATOR_SCREENS_H

#include "display.h"

SNAV_PRIVATE screen current_screen(const display *ui);
SNAV_PRIVATE void show_screen(display *ui, uint8_t id);
SNAV_FRAMED void press(display *ui, uint32_t key);

/* Leaves a screen whose keys have been left alone. */
SNAV_PRIVATE void expire_screen(display *ui);

/* Fills the scene, and gives the sheet its area if the screen has a map. */
SNAV_PRIVATE void compose(display *ui);

#endif
