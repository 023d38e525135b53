/* The trip: a route to a destination, or a course, and how far along it the traveller is. */
#ifndef NAVIGATOR_TRIP_H
#define NAVIGATOR_TRIP_H

#include "maps.h"

typedef struct trip {
    snav_course course;
    snav_course_info course_info; /* as of the last progress */
    uint32_t course_index;
    snav_progress progress;
    snav_position destination;
    int status;
    uint8_t state; /* snav_trip_state */
    bool is_begun; /* the engine has been given it */
    bool is_busy;
    bool is_in_mid_step; /* the last fix has been begun on */
    bool is_course;
    bool is_course_open;
    bool has_changed; /* since the navigator last looked */
    char name[SNAV_NAME_BYTES];
} trip;

/* A NULL position ends the trip. The name may be NULL. */
SNAV_PRIVATE void set_destination(trip *journey, const snav_position *position, const char *name);

SNAV_PRIVATE bool has_courses(const snav_navigator_config *config);
SNAV_PRIVATE void set_course(trip *journey, const snav_navigator_config *config, uint32_t index);

/* Begins again once there is a map, since one has been closed. */
SNAV_PRIVATE void interrupt_trip(trip *journey, bool has_lost_engine);

SNAV_PRIVATE void feed_trip(trip *journey, const map_choice *map, const snav_fix *fix);

/* Returns false if there is nothing to do. */
SNAV_FRAMED bool follow_trip(trip *journey, map_choice *map, const traveller *self);

SNAV_PRIVATE bool is_guiding(const trip *journey, uint32_t follow_state);

/* For a name in the trip's progress. */
SNAV_PRIVATE void read_trip_name(trip *journey, const map_choice *map, uint32_t name,
                                 char text[SNAV_NAME_BYTES]);

#endif
