/* The trip: stops on the way, then a destination or a course, and how far along the traveller is.
 * The engine follows one leg at a time. */
#ifndef NAVIGATOR_TRIP_H
#define NAVIGATOR_TRIP_H

#include "maps.h"

#define STOP_NAME_BYTES 64
#define NO_EXIT_TURN INT16_MIN
#define NO_COURSE_INDEX UINT32_MAX

/* The length of a way. */
typedef struct estimate {
    uint32_t distance_dm;
    uint32_t duration_ds;
    uint32_t ascent_dm;
    int16_t status; /* why there is no way, or SNAV_OK */
    uint16_t is_done;
} estimate;

typedef struct stop {
    snav_position position;
    estimate onward; /* to what follows it */
} stop;

/* What the journal keeps of a trip, beside the names. */
typedef struct itinerary {
    snav_position destination;
    stop stops[SNAV_MAX_STOPS]; /* the next first */
    uint8_t stop_count;
    uint8_t is_course;
    uint8_t is_reversed;
    uint8_t reserved;
} itinerary;

/* How far a course has been ridden. */
typedef struct course_mark {
    uint32_t id;
    uint32_t done_dm;
} course_mark;

typedef struct trip {
    snav_blocks blocks; /* the engine points into it, so a new trip does not clear all of it */
    itinerary plan;
    snav_course course;
    snav_course_info course_info; /* as of the last progress */
    course_mark mark;
    uint32_t course_index;  /* NO_COURSE_INDEX until the name is found among the files */
    snav_waypoint waypoint; /* the course's next, if has_waypoint */
    snav_progress progress;
    uint32_t length_dm; /* of the route that the progress is on */
    uint32_t length_ds;
    int16_t exit_turn; /* of the next roundabout, in degrees to the right, or NO_EXIT_TURN */
    int status;
    uint16_t earlier_reroutes; /* before the engine was last given the trip */
    uint8_t state;             /* snav_trip_state */
    bool is_begun;             /* the engine has been given it */
    bool is_busy;
    bool is_in_mid_step; /* the last fix has been begun on */
    bool is_course_open;
    bool course_heeds_blocks; /* it may have been opened before there was a map */
    bool has_waypoint;
    bool is_recalled;    /* from the journal, until its first progress */
    bool wants_block;    /* of the road ahead, as soon as the follower is at rest */
    bool has_ended_ride; /* by arriving, which it does once */
    bool has_begun_anew; /* these six since the navigator last looked */
    bool has_progressed;
    bool has_reached_stop;
    bool has_refused_block;
    bool has_changed;
    bool is_unsaved;
    char name[SNAV_NAME_BYTES];
    char stop_names[SNAV_MAX_STOPS][STOP_NAME_BYTES];
} trip;

/* A NULL position ends the trip. The name may be NULL. */
SNAV_PRIVATE void set_destination(trip *journey, const snav_position *position, const char *name);

SNAV_PRIVATE bool has_courses(const snav_navigator_config *config);
SNAV_PRIVATE void set_course(trip *journey, const snav_navigator_config *config, uint32_t index,
                             bool is_reversed);

/* Makes a place the next stop. There must be room for it. */
SNAV_PRIVATE void add_stop(trip *journey, const snav_position *position, const char *name);

SNAV_PRIVATE void drop_next_stop(trip *journey);

/* Takes back the last. */
SNAV_PRIVATE void drop_block(trip *journey);

/* Starts a query that keeps off the blocked roads. */
SNAV_PRIVATE void route_round_blocks(trip *journey, snav *engine, const snav_request *request);

/* Whether there is a trip, and it has not arrived. */
SNAV_PRIVATE bool is_under_way(const trip *journey);

/* Whether this leg is the course, and not a route. */
SNAV_PRIVATE bool is_on_course(const trip *journey);

SNAV_PRIVATE bool is_guiding(const trip *journey, uint32_t follow_state);

/* Where this leg ends, unless it is the course, and what that is called. */
SNAV_PRIVATE const snav_position *end_of_leg(const trip *journey);
SNAV_PRIVATE const char *name_of_leg(const trip *journey);

/* The next stop after one, or the destination. */
SNAV_PRIVATE const snav_position *after_stop(const itinerary *plan, int32_t index);

/* From the start of the route that the progress is on, which may be a way back to a course. */
SNAV_PRIVATE uint32_t distance_on_route(const trip *journey);

/* From this leg's start to the traveller, while guiding. */
SNAV_PRIVATE uint32_t distance_done(const trip *journey);

/* As the map or the course has it, in tenths of a second; 0 if that is not known. */
SNAV_PRIVATE int32_t time_to_next(const trip *journey);

/* While has_waypoint. */
SNAV_PRIVATE uint32_t distance_to_waypoint(const trip *journey);

/* Of all the legs together, while guiding. */
SNAV_PRIVATE estimate what_is_left(const trip *journey);

/* Begins the leg again from the next fix, with any course opened anew. */
SNAV_PRIVATE void restart_leg(trip *journey);

/* Begins again once the engine is free, since its map was closed or it serves another query. */
SNAV_PRIVATE void interrupt_trip(trip *journey, bool has_lost_engine);

SNAV_PRIVATE void feed_trip(trip *journey, const map_choice *map, const snav_fix *fix);

/* Returns false if there is nothing to do. */
SNAV_FRAMED bool follow_trip(trip *journey, map_choice *map, const traveller *self);

/* For a name in the trip's progress. */
SNAV_PRIVATE void read_trip_name(trip *journey, const map_choice *map, uint32_t name,
                                 char text[SNAV_NAME_BYTES]);

#endif
