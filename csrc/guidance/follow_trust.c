#include "follow_trust.h"

/* The length of a run that is believed; that of a journey's first, which contradicts nothing; and
 * that of one that is shown. */
#define CONVINCING 6
#define CONVINCING_AT_FIRST 3
#define LIKELY 3
/* Fixes that come seldom are never within reach at first. They convince by striding along the
 * route, which wild fixes do not. */
#define LEAST_STRIDE SNAV_METRES(50)
#define CONVINCING_STRIDES 4
#define CONVINCING_STRIDES_AT_FIRST 2
#define LIKELY_STRIDES 2
/* A fix a second, with its noise, seldom makes a greater pace than this. Beyond it, steps vary
 * more, since the speed changes between them. */
#define DENSE_PACE SNAV_METRES(40)
#define LEAST_REACH SNAV_METRES(90)
#define MOST_PACE 0xFFFFu

uint32_t snav_reach_at(uint32_t pace) {
    return pace < DENSE_PACE ? LEAST_REACH : LEAST_REACH + 5 * (pace - DENSE_PACE) / 2;
}

void snav_trust_begin(snav_trust *trust, const snav_position *origin, uint32_t pace) {
    trust->pace = trust->run_pace = pace;
    trust->last_match = SNAV_NOWHERE;
    trust->has_origin = origin;
    if (origin)
        trust->believed = trust->latest = *origin;
}

/* The pace rises fast and falls slowly, so that it outlasts a wait at the lights. */
static uint32_t pace_after(uint32_t pace, uint32_t step) {
    return step > pace ? pace + ((step - pace) >> 1) : pace - ((pace - step) >> 5);
}

static void believe(snav_trust *trust, uint32_t pace) {
    trust->pace = trust->run_pace = pace < MOST_PACE ? pace | 1 : MOST_PACE;
    trust->believed = trust->latest;
    trust->has_origin = true;
    trust->suspects = 0;
}

void snav_trust_fix(snav_trust *trust, const snav_position *fix, uint32_t skipped) {
    uint32_t suspects = trust->suspects;
    uint32_t step = snav_decimetres(&trust->latest, fix);
    uint32_t away = snav_decimetres(&trust->believed, fix);
    uint32_t reach = snav_reach_at(trust->run_pace) + skipped * trust->run_pace;
    bool agrees = step <= reach;
    /* Leap after leap away from the believed place is how fixes that come seldom look. */
    bool sets_pace = agrees || (trust->has_leapt && away > trust->away);
    trust->latest = *fix;
    trust->away = away;
    /* The traveller has moved on meanwhile, but a run gains nothing by waiting for them. */
    uint32_t unseen = skipped + (agrees ? 0 : suspects);
    if (trust->has_origin && away <= snav_reach_at(trust->pace) + unseen * trust->pace) {
        trust->has_leapt = suspects;
        trust->is_elsewhere = false;
        believe(trust, suspects || skipped ? trust->pace : pace_after(trust->pace, step));
        return;
    }
    /* Receivers give 0,0 for want of a position, as often as they like. */
    trust->has_leapt = !suspects || !agrees || !(fix->lat | fix->lon);
    if (suspects && sets_pace && trust->run_pace < MOST_PACE)
        trust->run_pace = pace_after(trust->run_pace, step < 2 * reach ? step : 2 * reach);
    if (suspects < 2 * CONVINCING)
        trust->suspects++;
    if (trust->has_leapt) {
        trust->is_elsewhere = trust->has_origin || suspects;
        trust->agreeing = trust->is_elsewhere ? 0 : CONVINCING - CONVINCING_AT_FIRST;
    }
    /* The leaps before a run may have been wild, so only its own steps raise the pace for good. */
    if (trust->has_leapt)
        trust->longest = trust->pace;
    else if (step > trust->longest)
        trust->longest = step;
    if (++trust->agreeing == CONVINCING)
        believe(trust, trust->run_pace < trust->longest ? trust->run_pace : trust->longest);
}

void snav_trust_match(snav_trust *trust, uint32_t distance) {
    uint32_t advance = distance == SNAV_NOWHERE ? 0 : snav_excess(distance, trust->last_match);
    uint32_t before = trust->last_advance;
    if (advance < LEAST_STRIDE || !trust->suspects)
        trust->strides = 0;
    else
        trust->strides = advance <= snav_reach_at(before) ? trust->strides + 1 : 1;
    trust->last_match = distance;
    trust->last_advance = advance;
    if (trust->strides == (trust->pace ? CONVINCING_STRIDES : CONVINCING_STRIDES_AT_FIRST))
        believe(trust, advance < before ? advance : before);
}

bool snav_is_likely(const snav_trust *trust) {
    return !trust->pace || trust->agreeing >= LIKELY || trust->strides >= LIKELY_STRIDES;
}
