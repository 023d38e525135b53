#include "estimator.h"

#include "../paint/numbers.h"

#define WORK_PER_ESTIMATE_STEP 8
/* The engine is not taken from a traveller who will be at a manoeuvre within so many seconds. */
#define BUSY_TRAVELLER_S 12

SNAV_PRIVATE void forget_estimates(estimator *own) {
    own->count = 0;
    own->running = NULL;
}

SNAV_PRIVATE void want_estimate(estimator *own, const snav_position *place) {
    if (own->count < MOST_ESTIMATES) {
        own->places[own->count] = *place;
        own->ways[own->count++] = (estimate){0};
    }
}

/* Returns the first that is still to be done, with its request filled in, or NULL. */
static estimate *next_estimate(estimator *own, itinerary *plan, const traveller *self,
                               snav_request *request) {
    for (int32_t i = 0; i < own->count; i++)
        if (!own->ways[i].is_done) {
            request->from = self->fix.position;
            request->to = own->places[i];
            request->heading = self->fix.has_heading ? self->fix.heading : 0;
            request->flags = self->fix.has_heading ? SNAV_HEADING : 0;
            return own->ways + i;
        }
    for (int32_t i = 0; i < plan->stop_count; i++)
        if (!plan->stops[i].onward.is_done) {
            request->from = plan->stops[i].position;
            request->to = *after_stop(plan, i);
            return &plan->stops[i].onward;
        }
    return NULL;
}

static int walk_route(snav *engine, estimate *so_far) {
    int status = snav_step(engine, WORK_PER_ESTIMATE_STEP);
    for (int32_t left = WORK_PER_ESTIMATE_STEP; left && status == SNAV_OK; left--) {
        snav_point point;
        snav_climb climb;
        if ((status = snav_next(engine, &point)) == SNAV_OK) {
            snav_get_climb(engine, &climb);
            *so_far =
                (estimate){point.distance_dm, point.duration_ds, climb.ascent_dm, SNAV_OK, true};
        }
    }
    return status == SNAV_OK ? SNAV_BUSY : status;
}

SNAV_FRAMED bool advance_estimates(estimator *own, trip *journey, map_choice *map,
                                   const traveller *self) {
    if (own->running) {
        const int status = walk_route(map->engine, &own->so_far);
        if (status == SNAV_BUSY || has_map_failed(map, status))
            return true;
        *own->running =
            status == SNAV_END ? own->so_far : (estimate){0, 0, 0, (int16_t)status, true};
        own->running = NULL;
        own->has_changed = true;
        return true;
    }
    snav_request request = {0};
    const bool is_turn_near =
        is_guiding(journey, SNAV_ON_ROUTE) && is_moving(self) &&
        journey->progress.to_next_dm < quotient(BUSY_TRAVELLER_S * self->motion.speed_cm_s, 10);
    if (!map->engine || is_turn_near ||
        !(own->running = next_estimate(own, &journey->plan, self, &request)))
        return false;
    interrupt_trip(journey, true);
    route_round_blocks(journey, map->engine, &request);
    return true;
}
