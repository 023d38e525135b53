/* The ride: how far and how long the traveller has moved, where they set out, and its recording.
 *
 * A ride begins when the traveller moves. It ends on arrival, from the menu, or after hours at
 * rest, and it goes on through a power cut. */
#ifndef NAVIGATOR_RIDE_H
#define NAVIGATOR_RIDE_H

#include "store.h"
#include "traveller.h"

/* Where the day's first ride began. Rides that follow on from an arrival keep it. */
typedef struct outing {
    snav_position start;
    snav_position arrival; /* of the last ride, if it may be followed on from */
    uint32_t arrived_s;
    uint8_t has_start;
    uint8_t has_arrival;
    uint8_t reserved[2];
} outing;

typedef struct ride {
    outing outing;
    snav_position counted; /* up to where the distance is */
    uint32_t distance_dm;
    uint32_t moving_s;
    uint32_t spare_ms; /* of moving, less than a second */
    uint32_t fixed_ms; /* of the last fix */
    uint32_t clock_s;  /* the time, or without a date a count that goes on from the last point */
    uint32_t clock_ms; /* when that was so */
    uint32_t moved_s;  /* these two by that clock */
    uint32_t recorded_s;
    bool is_open;
    bool is_recording; /* it is open, and the traveller is not parked */
    bool is_lingering; /* round the place of arrival, which begins no ride */
} ride;

/* Takes up what the journal holds. */
SNAV_PRIVATE void recall_ride(ride *own, const store *kept, uint32_t now_ms);

/* After each fix. The height may be NULL. */
SNAV_FRAMED void extend_ride(ride *own, store *kept, const traveller *self,
                             const int32_t *height_dm);

/* Writes what waits, for the fixes have stopped. */
SNAV_PRIVATE void pause_ride(const ride *own, store *kept);

/* The figures stay until the next begins. */
SNAV_PRIVATE void end_ride(ride *own, store *kept, const traveller *self, bool has_arrived);

#endif
