/* Distances, times and failures, as the screens word them. */
#ifndef NAVIGATOR_WORDS_H
#define NAVIGATOR_WORDS_H

#include "../model/model.h"
#include "page.h"

#define FIGURE_BYTES 24

/* Returns the place of the terminating zero. */
SNAV_PRIVATE char *put_number(char *to, uint32_t number);

/* Writes the number, with no more digits than can be taken in at a glance, and returns its unit. */
SNAV_PRIVATE const char *put_distance_figure(const page *out, char *to, uint32_t dm);

SNAV_PRIVATE void put_distance(const page *out, char to[FIGURE_BYTES], uint32_t dm);
SNAV_PRIVATE void put_duration(char to[FIGURE_BYTES], uint32_t ds);
/* As put_distance_figure, but with a tenth at any length, so that it is seen to grow. */
SNAV_PRIVATE const char *put_ridden(const page *out, char *to, uint32_t dm);

/* In metres or feet, after the sign for a climb. Returns the place of the space before the unit. */
SNAV_PRIVATE char *put_climb(const page *out, char *to, uint32_t dm);

/* As 9:05, or 14:30. */
SNAV_PRIVATE char *put_hours_and_minutes(char *to, uint32_t minutes);

/* The time of day in so many seconds, or dashes if it is not known. */
SNAV_PRIVATE void put_clock(const model *state, char to[FIGURE_BYTES], uint32_t later_s);

/* As UTC, or +5:30. */
SNAV_PRIVATE void put_zone(char to[FIGURE_BYTES], int32_t zone);

/* Writes the number, and returns its unit. */
SNAV_PRIVATE const char *put_speed(const page *out, char to[FIGURE_BYTES], uint32_t cm_s);

/* As much of a way's length, time and climb as fits a width, or why there is no way. */
SNAV_PRIVATE void put_estimate(const page *out, char to[3 * FIGURE_BYTES], const estimate *way,
                               uint32_t face, int32_t width);

SNAV_PRIVATE message map_failure(int status);
SNAV_PRIVATE message course_failure(int status);
SNAV_PRIVATE message trip_failure(int status);
SNAV_PRIVATE message fix_failure(const traveller *self);

#endif
