/* The list of what a search has found, as finding by name and Nearby share it. */
#ifndef NAVIGATOR_RESULTS_H
#define NAVIGATOR_RESULTS_H

#include "display.h"

/* Asks for one more than the rows in sight, so that the list can show that it goes on. */
SNAV_PRIVATE void want_results(display *ui);

/* Takes the one in the chosen row. Returns the screen to show next. */
SNAV_FRAMED uint8_t choose_result(display *ui);

/* From `top` down. */
SNAV_PRIVATE void add_results(display *ui, int32_t top);

#endif
