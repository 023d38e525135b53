#include "plan.h"

snav_plan *snav_plan_of(const snav *engine) {
    return (snav_plan *)(void *)snav_anchor_at(engine, engine->sides[SNAV_BACKWARD].anchor_end);
}

snav_detour *snav_detour_of(const snav *engine) {
    return engine->detour && engine->detour->count ? engine->detour : NULL;
}

bool snav_faces_a_way(const snav *engine) {
    return (engine->request.flags & (SNAV_HEADING | SNAV_FROM_VERTEX)) == SNAV_HEADING;
}
