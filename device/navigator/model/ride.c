#include "ride.h"

#include "../map/camera.h"

/* A receiver's error would add much to the length of shorter steps. */
#define COUNTED_STRIDE_DM 150
#define FASTEST_DM_S 1000
#define LONGEST_STEP_MS 10000
#define PARKED_S 120
#define LONGEST_REST_S (4 * 3600)
#define LINGERING_M 150
#define SAME_OUTING_M 1000

SNAV_PRIVATE void recall_ride(ride *own, const store *kept, uint32_t now_ms) {
    snav_ride_point last;
    load(kept, KEY_START, &own->outing, sizeof own->outing);
    if (!is_on_earth(&own->outing.start) || !is_on_earth(&own->outing.arrival))
        memset(&own->outing, 0, sizeof own->outing);
    own->is_lingering = own->outing.has_arrival;
    own->clock_s = own->outing.arrived_s;
    if (kept->journal->calls.unfinished_ride(kept->journal, &last) == SNAV_OK) {
        own->is_open = true;
        own->distance_dm = last.distance_dm;
        own->moving_s = last.moving_s;
        own->clock_s = own->moved_s = own->recorded_s = last.time_s;
    }
    own->clock_s++;
    own->clock_ms = now_ms;
}

SNAV_PRIVATE void pause_ride(const ride *own, store *kept) {
    if (own->is_open && kept->journal)
        note_write(kept, kept->journal->calls.flush(kept->journal));
}

SNAV_PRIVATE void end_ride(ride *own, store *kept, const traveller *self, bool has_arrived) {
    outing *day = &own->outing;
    if (!own->is_open)
        return;
    if (kept->journal)
        note_write(kept, kept->journal->calls.end_ride(kept->journal));
    own->is_open = own->is_recording = false;
    own->is_lingering = has_arrived;
    day->has_arrival = has_arrived;
    day->arrival = self->fix.position;
    day->arrived_s = own->clock_s;
    save(kept, KEY_START, day, sizeof *day);
}

static void begin_ride(ride *own, store *kept, const snav_position *position) {
    outing *day = &own->outing;
    const bool follows_on = day->has_start && day->has_arrival &&
                            own->clock_s - day->arrived_s <= LONGEST_REST_S &&
                            !are_apart(&day->arrival, position, SAME_OUTING_M) &&
                            are_apart(&day->start, position, LINGERING_M);
    *day = (outing){.start = follows_on ? day->start : *position, .has_start = true};
    save(kept, KEY_START, day, sizeof *day);
    own->is_open = true;
    own->distance_dm = own->moving_s = own->spare_ms = own->recorded_s = 0;
}

static void record_point(ride *own, store *kept, const snav_position *position, uint32_t time_s,
                         const int32_t *height_dm) {
    const snav_ride_point point = {.position = *position,
                                   .time_s = time_s,
                                   .height_dm = height_dm ? *height_dm : 0,
                                   .distance_dm = own->distance_dm,
                                   .moving_s = own->moving_s,
                                   .has_height = height_dm != NULL};
    if (kept->journal && time_s > own->recorded_s)
        note_write(kept, kept->journal->calls.record(kept->journal, &point));
    own->recorded_s = time_s > own->recorded_s ? time_s : own->recorded_s;
}

/* Moving is known only after a fix or more, so the recording starts with those. */
static void start_recording(ride *own, store *kept, const motion *moves, const int32_t *height_dm) {
    uint32_t age = moves->straight_fixes ? moves->count - 1u : moves->count > 1;
    const recent_fix *first = recent_fix_of(moves, age);
    if (!own->is_open)
        begin_ride(own, kept, &first->position);
    own->is_recording = true;
    own->counted = first->position;
    own->fixed_ms = first->ms;
    for (; age; age--) {
        const recent_fix *earlier = recent_fix_of(moves, age);
        const uint32_t ago_s = rounded_quotient(recent_fix_of(moves, 0)->ms - earlier->ms, 1000);
        if (ago_s < own->clock_s)
            record_point(own, kept, &earlier->position, own->clock_s - ago_s, height_dm);
    }
}

static void count_step(ride *own, const traveller *self) {
    const uint32_t ms = self->fixed_ms - own->fixed_ms;
    const uint32_t dm = decimetres_between(&own->counted, &self->fix.position);
    /* A long step is a tunnel if it gets anywhere. One that nothing could make is a false fix. */
    const bool is_leap = dm > FASTEST_DM_S * (quotient(ms, 1000) + 1);
    if (!is_leap && (ms <= LONGEST_STEP_MS || dm >= quotient(ms, 100)))
        own->spare_ms += ms;
    const uint32_t seconds = quotient(own->spare_ms, 1000);
    own->moving_s += seconds;
    own->spare_ms -= 1000 * seconds;
    own->moved_s = own->clock_s;
    if (dm >= COUNTED_STRIDE_DM) {
        own->distance_dm += is_leap ? 0 : dm;
        own->counted = self->fix.position;
    }
}

SNAV_FRAMED void extend_ride(ride *own, store *kept, const traveller *self,
                             const int32_t *height_dm) {
    const uint32_t seconds = quotient(self->fixed_ms - own->clock_ms, 1000);
    own->clock_s = self->time_s ? self->time_s : own->clock_s + seconds;
    own->clock_ms += 1000 * seconds;
    /* A clock that has gone far back belongs to another ride too. */
    if (own->is_open && own->clock_s - own->moved_s + PARKED_S > LONGEST_REST_S + PARKED_S)
        end_ride(own, kept, self, false);
    own->is_lingering &= !are_apart(&own->outing.arrival, &self->fix.position, LINGERING_M);
    if (is_moving(self) && !own->is_recording && (own->is_open || !own->is_lingering))
        start_recording(own, kept, &self->motion, height_dm);
    if (own->is_recording && is_moving(self))
        count_step(own, self);
    own->fixed_ms = self->fixed_ms;
    if (own->is_recording && own->clock_s > own->moved_s + PARKED_S) {
        own->is_recording = false;
        pause_ride(own, kept);
    }
    if (own->is_recording)
        record_point(own, kept, &self->fix.position, own->clock_s, height_dm);
}
