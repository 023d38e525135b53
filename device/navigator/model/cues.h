/* When to sound which cue. They are timed by the speed, and each is given once. */
#ifndef NAVIGATOR_CUES_H
#define NAVIGATOR_CUES_H

#include "trip.h"

/* Powers of two. */
#define QUEUED_CUES 4
#define CUED_MANOEUVRES 4

typedef struct cued_manoeuvre {
    snav_position position; /* as long as the route is the same, the distance tells them apart */
    uint32_t distance_dm;
    uint8_t manoeuvre;
    uint8_t given; /* the last snav_cue that it has had, or been let off */
} cued_manoeuvre;

typedef struct cues {
    cued_manoeuvre cued[CUED_MANOEUVRES]; /* the latest, in a ring */
    uint32_t waypoint_dm;                 /* of the last that was cued, plus 1 */
    uint32_t cruising_cm_s; /* the highest recent speed, or at first that of the route */
    uint32_t last_cm_s;
    uint32_t last_ms; /* these two of the last fix too */
    uint32_t last_left_dm;
    int32_t lead_cm;    /* how much further the speeds have brought the traveller than the fixes */
    uint32_t joined_dm; /* where the route was last joined */
    uint8_t queue[QUEUED_CUES];
    uint8_t queued; /* these three count round */
    uint8_t taken;
    uint8_t newest;
    uint8_t owed;           /* the "now" that a manoeuvre near the end has yet to get */
    uint8_t fixes_on_route; /* these two in a row */
    uint8_t fixes_off_route;
    bool may_stray; /* the route has been followed since the last cue for leaving it */
    bool has_strayed;
    bool was_told_to_turn; /* round, since then */
    bool has_arrived;
    bool is_turn_near; /* between a manoeuvre's first cue and the manoeuvre */
    bool has_sounded;  /* since the navigator last looked */
} cues;

SNAV_PRIVATE void sound(cues *own, uint32_t cue);

/* As snav_navigator_next_cue. */
SNAV_PRIVATE uint32_t take_cue(cues *own);

/* After each progress. `has_rerouted` is for a route that replaces one which the traveller left. */
SNAV_FRAMED void give_cues(cues *own, const trip *journey, const traveller *self, bool keeps_left,
                           bool has_rerouted);

/* For a route that has been given up, while the next is sought or if there is none. */
SNAV_PRIVATE void cue_lost_route(cues *own);

/* As snav_cue_pitch. */
SNAV_PRIVATE int32_t pitch_of(uint32_t cue, uint32_t ms);

#endif
