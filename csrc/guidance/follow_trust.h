/* Trust: whether a fix is where the traveller can be, given the fixes before it.
 *
 * There is no clock, so the measure is the track's own *pace*, the length of its longer steps. A
 * fix beyond reach of the last believed one is a *suspect*. Suspects that agree with each other
 * make a run, which is believed once it is long enough. Lengths are in decimetres. */
#ifndef SNAV_FOLLOW_TRUST_H
#define SNAV_FOLLOW_TRUST_H

#include "follow_match.h"

typedef struct snav_trust {
    uint8_t suspects;       /* since the last believed fix */
    uint8_t agreeing;       /* the length of their run */
    uint8_t strides;        /* long, even steps along the route in a row */
    bool has_origin;        /* whether `believed` is set */
    bool has_leapt;         /* whether the latest fix broke with the one before */
    bool is_elsewhere;      /* whether its run did, with a place that was known */
    snav_position believed; /* the last fix that was believed */
    snav_position latest;
    uint32_t pace; /* 0 until a fix has been believed */
    uint32_t run_pace;
    uint32_t longest;      /* of the run's steps, or the pace if that is more */
    uint32_t away;         /* between those two fixes */
    uint32_t last_match;   /* how far along the route the latest fix lay, or SNAV_NOWHERE, */
    uint32_t last_advance; /* and how much further that was than the one before */
} snav_trust;

/* The longest step that is no surprise at a pace. */
SNAV_PRIVATE uint32_t snav_reach_at(uint32_t pace);

/* Starts from a place where the traveller is known to be. With NULL, the first fix is a suspect. */
SNAV_PRIVATE void snav_trust_begin(snav_trust *trust, const snav_position *origin, uint32_t pace);

/* Takes a fix, which came after `skipped` that were never looked at. */
SNAV_PRIVATE void snav_trust_fix(snav_trust *trust, const snav_position *fix, uint32_t skipped);

/* Takes that fix's distance along the route, or SNAV_NOWHERE if it is off it. */
SNAV_PRIVATE void snav_trust_match(snav_trust *trust, uint32_t distance);

/* Whether the latest fix is worth showing, though it may yet prove wrong. */
SNAV_PRIVATE bool snav_is_likely(const snav_trust *trust);

#endif
