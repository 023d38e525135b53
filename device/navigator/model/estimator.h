/* The real length, time and climb of ways that are not being followed: to the places on the screen,
 * and onward from each stop. There is one engine, so the trip lends it and then begins again. */
#ifndef NAVIGATOR_ESTIMATOR_H
#define NAVIGATOR_ESTIMATOR_H

#include "trip.h"

#define MOST_ESTIMATES 5

typedef struct estimator {
    snav_position places[MOST_ESTIMATES];
    estimate ways[MOST_ESTIMATES]; /* from the traveller to each */
    int32_t count;
    estimate *running; /* the one that has the engine, or NULL */
    estimate so_far;
    bool has_changed; /* since the navigator last looked */
} estimator;

/* Drops those to places, and gives up any that is running. */
SNAV_PRIVATE void forget_estimates(estimator *own);

/* Asks for the way to one more place, if there is room. */
SNAV_PRIVATE void want_estimate(estimator *own, const snav_position *place);

/* The way to the place of that number, or NULL unless one has been found. */
INLINE const estimate *estimate_to(const estimator *own, int32_t index) {
    const bool is_found =
        index < own->count && own->ways[index].is_done && !own->ways[index].status;
    return is_found ? own->ways + index : NULL;
}

/* Returns false if there is nothing to do. */
SNAV_FRAMED bool advance_estimates(estimator *own, trip *journey, map_choice *map,
                                   const traveller *self);

#endif
