/* Tracking: what each fix means for one who travels along a line, be it a route or a course. The
 * line's owner gives the matcher its pieces, and the tracker its manoeuvres. */
#ifndef SNAV_FOLLOW_TRACK_H
#define SNAV_FOLLOW_TRACK_H

#include "follow_match.h"
#include "follow_trust.h"

#define SNAV_DOUBTFUL SNAV_METRES(30) /* a fix that misfits by more is a stray */
#define SNAV_REJOINED SNAV_METRES(20)
#define SNAV_WELL_PAST SNAV_METRES(30)
/* Where a line bends back to its end, a fix there may be matched this much earlier. */
#define SNAV_LAST_STRETCH SNAV_METRES(80)

/* What a roundabout has beyond its point. It is all 0 for any other manoeuvre. */
typedef struct snav_ring {
    uint16_t span; /* decimetres from its entry to its exit */
    int16_t turn;  /* degrees to the right, from the road into it to the road out */
} snav_ring;

/* The smallest fields come first, where a Cortex-M0 reaches them in one instruction. */
typedef struct snav_tracker {
    bool is_back;     /* noise can carry a waiting traveller past a junction, and back before it */
    bool has_met_end; /* a suspect of the present run has */
    bool has_lost_manoeuvres; /* its owner must then give them again from the first, and clear this
                               */
    uint8_t strays;
    uint8_t state; /* snav_follow_state */
    snav_ring passed_ring;
    snav_ring next_ring;
    snav_ring then_ring; /* the line's owner sets this with `then`, or the span once it is next */
    snav_trust trust;
    uint32_t reached; /* manoeuvres before this are behind */
    uint32_t leeway;  /* while the traveller is yet to reach a route that began away from them */
    uint32_t last_misfit;
    uint32_t usual_misfit; /* a running mean over some 16 fixes, times 16 */
    snav_place shown;      /* the matcher's place, or that of a likely suspect */
    snav_place end;
    snav_point passed;
    snav_point next;
    snav_point then;
    snav_matcher matcher;
} snav_tracker;

SNAV_PRIVATE bool snav_is_fix(const snav_fix *fix);

/* A trail is two earlier fixes, a stride apart. */
SNAV_PRIVATE void snav_trail_extend(snav_position *trail, const snav_position *fix, bool is_first);

/* Returns whether the fix or the trail tells the direction of travel. */
SNAV_PRIVATE bool snav_trail_heading(const snav_position *trail, const snav_fix *fix,
                                     uint16_t *heading);

/* Puts the traveller at a place. The line's end, the state and the trust stay as they are. */
SNAV_PRIVATE void snav_track_begin(snav_tracker *tracker, const snav_place *place);

/* Takes a fix for the matcher, which came after `skipped` that were never looked at. */
SNAV_PRIVATE void snav_track_fix(snav_tracker *tracker, const snav_fix *fix, uint32_t skipped,
                                 snav_position *trail);

/* Acts on the matcher's best place. Returns false if the traveller has left the line there. */
SNAV_FRAMED bool snav_track_judge(snav_tracker *tracker);

/* Returns whether the line's next point, or its next manoeuvre, is wanted in `then`. */
SNAV_PRIVATE bool snav_track_lacks_manoeuvre(snav_tracker *tracker);

/* Fills in all but the reroutes. */
SNAV_FRAMED void snav_track_report(const snav_tracker *tracker, snav_progress *progress);

#endif
