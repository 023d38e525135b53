/* The houses of a street that was found. Until a number is typed, the street itself is first. */
#ifndef NAVIGATOR_HOUSE_LIST_H
#define NAVIGATOR_HOUSE_LIST_H

#include "display.h"

SNAV_PRIVATE int32_t house_row_count(const finder *find);

/* Asks for those that are in sight once the list has followed its chosen row. */
SNAV_PRIVATE void want_houses(display *ui);

/* Takes the one in the chosen row. Returns the screen to show next. */
SNAV_FRAMED uint8_t choose_house(display *ui);

/* From `top` down. */
SNAV_PRIVATE void add_houses(display *ui, int32_t top);

#endif
