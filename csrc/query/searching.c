#include "searching.h"

#include "../image/pager.h"
#include "../search/aimed.h"
#include "../search/meeting.h"
#include "../search/queue.h"
#include "../search/scan.h"
#include "../search/settled.h"
#include "../search/solo.h"

void snav_search_begin(snav *engine) {
    snav_forget_search(engine);
    snav_queues_clear(engine);
    snav_meet_on_edge(engine);
    engine->uses_s_reach = engine->image_flags & SNAV_HAS_S_REACH;
    if (engine->hierarchy)
        snav_solo_begin(engine, SNAV_FORWARD);
    else
        snav_aimed_begin(engine);
    engine->phase = SNAV_SEARCHING;
}

bool snav_search_step(snav *engine) {
    if (engine->hierarchy ? snav_solo_step(engine) : snav_aimed_step(engine))
        return true;
    if (engine->hierarchy) {
        snav_settled_prune(engine);
        if (engine->side == SNAV_FORWARD) {
            snav_solo_begin(engine, SNAV_BACKWARD);
            return true;
        }
    }
    if (engine->best > SNAV_MAX_COST - engine->ends.lead_in.weight)
        return false;
    snav_queues_clear(engine);
    snav_link_begin(engine);
    engine->phase = SNAV_LINKING;
    return true;
}
