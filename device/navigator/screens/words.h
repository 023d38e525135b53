/* Distances, times and failures, as the screens word them. */
#ifndef NAVIGATOR_WORDS_H
#define NAVIGATOR_WORDS_H

#include "../model/traveller.h"
#include "page.h"

#define FIGURE_BYTES 24

/* Returns the place of the terminating zero. */
SNAV_PRIVATE char *put_number(char *to, uint32_t number);

/* Writes the number, with no more digits than can be taken in at a glance, and returns its unit. */
SNAV_PRIVATE const char *put_distance_figure(const page *out, char *to, uint32_t dm);

SNAV_PRIVATE void put_distance(const page *out, char to[FIGURE_BYTES], uint32_t dm);
SNAV_PRIVATE void put_duration(char to[FIGURE_BYTES], uint32_t ds);
SNAV_PRIVATE message map_failure(int status);
SNAV_PRIVATE message course_failure(int status);
SNAV_PRIVATE message trip_failure(int status);
SNAV_PRIVATE message fix_failure(const traveller *self);

#endif
