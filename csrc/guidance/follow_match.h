/* Matching: the place on the route that explains a fix best. Lengths here are in decimetres. */
#ifndef SNAV_FOLLOW_MATCH_H
#define SNAV_FOLLOW_MATCH_H

#include "../engine/engine.h"

#define SNAV_METRES(count) (10u * (count))

/* A place on the route. */
typedef struct snav_place {
    snav_position position;
    uint32_t distance; /* from the start, like the duration */
    uint32_t duration;
    uint32_t ascent; /* in a height's unit */
} snav_place;

typedef struct snav_matcher {
    bool anywhere; /* whether a place far ahead is as likely as a near one */
    bool has_shapes;
    snav_fix fix;
    snav_position matched_fix; /* the last that was on the route, */
    snav_place place;          /* and where */
    uint32_t furthest;         /* of all such places */
    uint32_t floor;            /* the route before this is behind for good */
    snav_position landmark;    /* an earlier fix, */
    uint32_t landmark_floor;   /* and the floor then */
    uint32_t moved;            /* from matched_fix to the fix */
    uint32_t cosine;
    /* The best place so far. */
    snav_place best;
    uint32_t misfit; /* its distance from the fix, and more if the headings differ */
    uint32_t cost;   /* that, and more if it lies further along than the fix has moved */
} snav_matcher;

static inline uint32_t snav_excess(uint32_t value, uint32_t limit) {
    return value > limit ? value - limit : 0;
}

SNAV_PRIVATE uint32_t snav_decimetres(const snav_position *a, const snav_position *b);

/* Sets all but the position of the place at a fraction of the way from `a` to `b`. */
SNAV_PRIVATE void snav_place_between(const snav_place *a, const snav_place *b, uint32_t fraction,
                                     snav_place *place);

/* Forgets all earlier places. */
SNAV_PRIVATE void snav_match_start_at(snav_matcher *matcher, const snav_place *place);

/* Starts on matcher->fix, at a place before the floor. */
SNAV_PRIVATE void snav_match_begin(snav_matcher *matcher, const snav_place *first, bool anywhere);

/* Tries the next piece of the route. Returns false once no later one can be better. */
SNAV_PRIVATE bool snav_match_piece(snav_matcher *matcher, const snav_place *a, const snav_place *b);

/* Takes the best place as the traveller's. */
SNAV_PRIVATE void snav_match_accept(snav_matcher *matcher);

#endif
