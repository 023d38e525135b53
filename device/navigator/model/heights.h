/* The heights of what lies ahead on this leg, at even steps, in a window that slides along it. */
#ifndef NAVIGATOR_HEIGHTS_H
#define NAVIGATOR_HEIGHTS_H

#include "trip.h"

/* A power of two. */
#define HEIGHT_SAMPLES 128

typedef struct heights {
    int16_t samples[HEIGHT_SAMPLES]; /* in steps of 2 dm, each at its number round the ring */
    uint32_t step_dm;                /* 0 if there are no heights */
    uint32_t first;                  /* the numbers of those that are known, from the leg's start */
    uint32_t end;
    uint32_t from_dm; /* the piece of the route that was last read */
    uint32_t to_dm;
    int32_t from_height_dm;
    int32_t to_height_dm;
    bool is_complete; /* up to the leg's end */
} heights;

/* After each progress. With `is_new_route`, what was known is dropped. */
SNAV_PRIVATE void slide_heights(heights *own, const trip *journey, const map_choice *map,
                                bool is_new_route);

/* Returns false if there is nothing to do. */
SNAV_FRAMED bool advance_heights(heights *own, trip *journey, map_choice *map);

/* How far the heights are known beyond a distance from the leg's start; 0 if they are not. */
SNAV_PRIVATE uint32_t heights_reach(const heights *own, uint32_t at_dm);

/* In decimetres. Beyond what is known, it is that of the nearest sample. */
SNAV_PRIVATE int32_t height_at(const heights *own, uint32_t at_dm);

/* In per cent, uphill. */
SNAV_PRIVATE int32_t grade_at(const heights *own, uint32_t at_dm);

#endif
