/* Following a course: joining it, keeping to it as to a route, and finding a way back to it. */
#include <string.h>

#include "../atlas/aside.h"
#include "../engine/geometry.h"
#include "../guidance/follow.h"
#include "../image/heights.h"
#include "course_scan.h"

/* One who joins where they were not expected must keep to the course for this long, before what
 * they have left out counts as behind them. */
#define PROBATION SNAV_METRES(150)
/* Nobody needs a route who is this near to where they left the course, or to a drawn stretch. */
#define NEAR_THE_ANCHOR SNAV_METRES(50)
#define NEAR_A_DRAWN_LINE SNAV_METRES(400)
/* A way back that ends against the course has ridden along it backward, so its target moves on. */
#define AGAINST 135u
#define MOST_OVERSHOOTS 3
#define MOST_DOUBLINGS 6
/* Where there was no way back, it is sought again after this. */
#define RETRY_SPACING SNAV_METRES(100)

static snav_ride *ride_of(const snav_course *course) {
    return SNAV_STATE_OF(snav_ride, course);
}

/* Puts the tracker at a place, and has the cues there read next. */
static void go_to(snav_ride *ride, const snav_place *place) {
    snav_track_begin(&ride->tracker, place);
    ride->tracker.state = ride->is_on ? SNAV_ON_ROUTE : SNAV_OFF_ROUTE;
    ride->stage = SNAV_RIDE_GUIDING;
}

static void go_back_to_start(snav_ride *ride) {
    memset(&ride->anchor, 0, sizeof ride->anchor);
    ride->anchor.position = ride->file.header.start;
    ride->begun_at = SNAV_NOWHERE;
}

static int open_ride(snav_ride *ride,
                     int (*read)(void *context, uint32_t offset, void *buffer, uint32_t size),
                     void *context, uint32_t origin) {
    const snav_course_header *header = &ride->file.header;
    snav_place *end = &ride->tracker.end;
    memset(ride, 0, sizeof *ride);
    ride->file.read = read;
    ride->file.context = context;
    ride->file.origin = origin;
    int status = read ? snav_course_file_open(&ride->file) : SNAV_BAD_CALL;
    end->position = header->end;
    end->distance = header->distance;
    end->duration = header->duration;
    end->ascent = header->ascent << SNAV_HEIGHT_SHIFT;
    go_back_to_start(ride);
    ride->tracker.matcher.has_shapes = true;
    snav_trust_begin(&ride->tracker.trust, NULL, 0);
    go_to(ride, &ride->anchor);
    return status;
}

int snav_course_open(snav_course *course,
                     int (*read)(void *context, uint32_t offset, void *buffer, uint32_t size),
                     void *context) {
    return open_ride(ride_of(course), read, context, 0);
}

int snav_course_open_reversed(snav_course *course,
                              int (*read)(void *context, uint32_t offset, void *buffer,
                                          uint32_t size),
                              void *context) {
    snav_ride *ride = ride_of(course);
    int status = open_ride(ride, read, context, 0);
    uint32_t origin = ride->file.header.reverse_block;
    if (origin)
        return open_ride(ride, read, context, origin);
    memset(&ride->file.header, 0, sizeof ride->file.header);
    return status ? status : SNAV_NOT_IN_IMAGE;
}

int snav_course_resume(snav_course *course, uint32_t done_dm) {
    snav_ride *ride = ride_of(course);
    if (!ride->file.header.line_blocks || ride->has_fix || done_dm > ride->file.header.distance)
        return SNAV_BAD_CALL;
    ride->best.distance = ride->tracker.shown.distance = done_dm;
    snav_scan_begin(ride, SNAV_RIDE_RESUMING);
    return SNAV_OK;
}

void snav_course_describe(const snav_course *course, snav_course_info *info) {
    const snav_ride *ride = ride_of(course);
    const snav_course_header *header = &ride->file.header;
    memset(info, 0, sizeof *info);
    info->id = header->id;
    info->block_count = header->block_count;
    info->flags = header->flags & SNAV_HAS_HEIGHTS;
    info->distance_dm = header->distance;
    info->duration_ds = header->duration;
    info->ascent_dm = header->ascent;
    info->box = header->box;
    info->done_dm = ride->is_approaching ? 0 : ride->tracker.shown.distance;
    info->is_approaching = ride->is_approaching;
    info->is_reversed = ride->file.origin != 0;
    info->has_reverse = (ride->file.origin | header->reverse_block) != 0;
    info->waypoint_count = header->waypoint_count;
    info->is_returning = ride->is_returning;
}

int snav_course_feed(snav_course *course, const snav_fix *fix) {
    snav_ride *ride = ride_of(course);
    if (!ride->file.header.line_blocks || !snav_is_fix(fix))
        return SNAV_BAD_CALL;
    snav_trail_extend(ride->trail, &fix->position, !ride->has_fix);
    ride->fix = *fix;
    ride->has_fix = true;
    if (ride->unread < UINT8_MAX)
        ride->unread++;
    return SNAV_OK;
}

static void take_fix(snav_ride *ride) {
    uint32_t skipped = ride->unread - 1u;
    ride->unread = 0;
    if (ride->tracker.state == SNAV_ARRIVED)
        return;
    snav_track_fix(&ride->tracker, &ride->fix, skipped, ride->trail);
    ride->has_direction = snav_trail_heading(ride->trail, &ride->fix, &ride->direction);
    ride->was_on = ride->is_on;
    snav_scan_begin(ride, ride->is_on ? SNAV_RIDE_TRACKING : SNAV_RIDE_JOINING);
}

/* Whether the engine's query is still the way back, which the caller may have replaced. */
static bool holds_way_back(const snav_ride *ride, const snav *engine) {
    return ride->is_returning && engine && engine->following.has_fix &&
           snav_same_position(&engine->request.to, &ride->tracker.matcher.place.position);
}

static void do_without_way_back(snav_ride *ride) {
    ride->is_returning = ride->is_approaching = false;
    go_to(ride, &ride->anchor);
}

static void join(snav_ride *ride) {
    uint32_t distance = ride->best.distance;
    ride->settled_at = snav_is_expected(ride, distance) ? 0 : distance + PROBATION;
    ride->is_guessed = !ride->has_direction && !ride->anchor.distance;
    ride->is_approaching = snav_is_last_stretch(ride, distance, SNAV_LOOP_GAP);
    if (ride->is_approaching) {
        go_back_to_start(ride);
        ride->settled_at = SNAV_NOWHERE;
    } else if (!snav_has_begun(ride)) {
        ride->begun_at = distance + PROBATION;
    }
    ride->has_joined = !ride->is_approaching;
    ride->is_on = true;
    ride->tracker.leeway = ride->closed_for = 0;
    ride->is_returning = ride->has_tried = false;
    /* The block before holds the stretch that noise may set a fix back to. */
    ride->base_block = snav_excess(ride->best_block, 1);
    go_to(ride, &ride->best);
    ride->tracker.matcher.matched_fix = ride->tracker.matcher.fix.position;
}

static void after_tracking(snav_ride *ride) {
    snav_tracker *tracker = &ride->tracker;
    ride->stage = SNAV_RIDE_GUIDING;
    ride->is_on = snav_track_judge(tracker);
    if (tracker->matcher.place.distance >= ride->settled_at && !ride->is_guessed)
        ride->anchor = tracker->matcher.place;
    if (!ride->is_on || (ride->is_guessed && ride->has_direction && !tracker->trust.suspects &&
                         tracker->state != SNAV_ARRIVED)) {
        ride->is_guessed = false;
        snav_scan_begin(ride, SNAV_RIDE_JOINING);
    } else if (ride->is_approaching && tracker->state == SNAV_ARRIVED) {
        ride->best = ride->anchor;
        ride->best_block = 0;
        join(ride);
        /* An arrival comes a little early, and a loop may end a little short of its start. */
        tracker->leeway = SNAV_LOOP_GAP + SNAV_LAST_STRETCH;
    } else if (ride->watch) {
        ride->stage = SNAV_RIDE_WATCHING;
        ride->block = ride->base_block;
    }
}

static void after_resuming(snav_ride *ride) {
    if (!ride->cost && ride->best.distance) {
        ride->anchor = ride->best;
        ride->begun_at = 0;
        ride->has_joined = true;
    }
    go_to(ride, &ride->anchor);
}

static void after_joining(snav_ride *ride, snav *engine) {
    snav_trust *trust = &ride->tracker.trust;
    const snav_fix *fix = &ride->tracker.matcher.fix;
    bool is_found = ride->cost != SNAV_NOWHERE;
    if (!ride->was_on)
        snav_trust_match(trust, is_found ? ride->best.distance : SNAV_NOWHERE);
    /* One who is still on it has shown their direction, and the guess at their pass may stand. */
    if (ride->is_on &&
        (!is_found || snav_magnitude((int32_t)(ride->best.distance -
                                               ride->tracker.shown.distance)) <= SNAV_WELL_PAST)) {
        ride->stage = SNAV_RIDE_GUIDING;
    } else if (is_found && (!trust->suspects || snav_is_likely(trust))) {
        join(ride);
    } else if (holds_way_back(ride, engine)) {
        snav_feed(engine, fix);
        ride->stage = SNAV_RIDE_RETURNING;
    } else if (engine && !trust->suspects &&
               (!ride->has_tried || ride->is_returning ||
                snav_decimetres(&ride->tried_at, &fix->position) >= RETRY_SPACING)) {
        snav_scan_begin(ride, SNAV_RIDE_AIMING);
    } else if (ride->was_on || ride->is_returning) {
        do_without_way_back(ride);
    } else {
        ride->stage = SNAV_RIDE_GUIDING;
    }
}

static void after_aiming(snav_ride *ride) {
    const snav_position *fix = &ride->tracker.matcher.fix.position;
    bool is_found = ride->cost != SNAV_NOWHERE;
    if (snav_decimetres(fix, &ride->anchor.position) <= NEAR_THE_ANCHOR && !ride->closed_for) {
        do_without_way_back(ride);
        return;
    }
    ride->has_tried = true;
    ride->tried_at = *fix;
    ride->overshoots = 0;
    /* One who is yet to begin a round trip is not led to its end, however near that is. */
    if (!is_found ||
        (!snav_has_begun(ride) && snav_is_last_stretch(ride, ride->best.distance + PROBATION,
                                                       ride->file.header.distance >> 2))) {
        ride->best = ride->anchor;
        ride->best_block = 0;
    }
    snav_scan_begin(ride, SNAV_RIDE_LEADING);
}

SNAV_OUTLINE static void plan_way_back(snav_ride *ride, snav *engine) {
    snav_fix fix = ride->tracker.matcher.fix;
    snav_request request;
    memset(&request, 0, sizeof request);
    request.to = ride->best.position;
    request.flags = SNAV_FROM_FIX | SNAV_TO_VIA;
    if (!engine || ride->cost ||
        (ride->best_is_drawn && snav_decimetres(&fix.position, &request.to) < NEAR_A_DRAWN_LINE)) {
        do_without_way_back(ride);
        return;
    }
    ride->approach = request.to;
    fix.has_heading = ride->has_direction;
    fix.heading = ride->direction;
    snav_route(engine, &request);
    snav_feed(engine, &fix);
    ride->is_returning = ride->is_new_way = true;
    ride->is_approaching = false;
    go_to(ride, &ride->best);
}

/* Seeks the first cue that is not behind by halving, and then reads on from it. */
SNAV_OUTLINE static int read_cues(snav_ride *ride) {
    snav_tracker *tracker = &ride->tracker;
    snav_point probe;
    snav_ring ring;
    if (tracker->has_lost_manoeuvres) {
        tracker->has_lost_manoeuvres = false;
        ride->cue = 0;
        ride->last_cue = ride->file.header.cue_count - 1;
    }
    if (ride->cue < ride->last_cue) {
        uint32_t middle = (ride->cue + ride->last_cue) >> 1;
        int status = snav_cue_read(&ride->file, middle, &probe, &ring);
        if (!status && probe.distance_dm + ring.span < tracker->reached)
            ride->cue = middle + 1;
        else if (!status)
            ride->last_cue = middle;
        return status;
    }
    if (!snav_track_lacks_manoeuvre(tracker)) {
        ride->stage = ride->is_returning ? SNAV_RIDE_RETURNING : SNAV_RIDE_WAITING;
        return SNAV_OK;
    }
    /* An approach ends with the departure, and to the tracker that is a via point. */
    bool is_start = ride->is_approaching && ride->cue + 1 == ride->file.header.cue_count;
    int status =
        snav_cue_read(&ride->file, is_start ? 0 : ride->cue, &tracker->then, &tracker->then_ring);
    if (is_start && !status) {
        tracker->then.manoeuvre = SNAV_VIA;
        tracker->then.distance_dm = tracker->end.distance;
        tracker->then.duration_ds = tracker->end.duration;
    }
    ride->cue += !status;
    return status;
}

static bool ends_against_course(const snav_ride *ride) {
    const snav_position *target = &ride->best.position;
    return ride->best.distance && ride->best.distance < ride->file.header.distance &&
           !snav_same_position(&ride->approach, target) &&
           snav_magnitude(snav_turn(snav_bearing(&ride->approach, target), ride->best_bearing)) >
               AGAINST;
}

/* Takes what snav_follow has returned. A traveller for whom there is no route is just off the
 * course. */
SNAV_OUTLINE static int after_returning(snav_ride *ride, const snav *engine, int status,
                                        const snav_progress *progress) {
    const snav_position *fix = &ride->tracker.matcher.fix.position;
    if (status == SNAV_BUSY) {
        if (engine->following.stage == SNAV_MEASURING && !snav_follower_of(engine)->probe.arrived)
            ride->approach = snav_follower_of(engine)->probe.at;
        /* The engine would lead one who has left the way back to the same place again. */
        if (engine->following.routes && engine->following.stage == SNAV_UNPREPARED) {
            ride->has_left_way = true;
            snav_scan_begin(ride, SNAV_RIDE_AIMING);
        }
        return SNAV_OK;
    }
    if (!status && ride->is_new_way && ends_against_course(ride) &&
        ride->overshoots++ < MOST_OVERSHOOTS) {
        snav_scan_begin(ride, SNAV_RIDE_LEADING);
        return SNAV_OK;
    }
    /* The target may lie on the blocked road itself, however long that is. */
    if (status == SNAV_NO_DETOUR && ride->best.distance < ride->file.header.distance &&
        ride->overshoots < MOST_DOUBLINGS) {
        ride->best.distance += PROBATION << ride->overshoots++;
        snav_scan_begin(ride, SNAV_RIDE_LEADING);
        return SNAV_OK;
    }
    ride->ways_back = (uint16_t)(ride->ways_back + (ride->is_new_way && !status));
    ride->keeps_to_way = !status && progress->state != SNAV_OFF_ROUTE && !ride->has_left_way;
    ride->is_new_way = ride->has_left_way = false;
    ride->stage = SNAV_RIDE_WAITING;
    if (status || (progress->state == SNAV_ARRIVED &&
                   snav_decimetres(fix, &progress->position) > SNAV_LAST_STRETCH))
        do_without_way_back(ride);
    bool is_no_fault =
        status == SNAV_NO_ROUTE || status == SNAV_NO_ROAD_NEARBY || status == SNAV_CANCELLED;
    return is_no_fault ? SNAV_OK : status;
}

SNAV_OUTLINE static int advance_ride(snav_ride *ride, snav *engine) {
    uint32_t stage = ride->stage;
    if (stage == SNAV_RIDE_GUIDING)
        return read_cues(ride);
    if (stage == SNAV_RIDE_WATCHING)
        return ride->watch(ride, engine);
    int status = stage >= SNAV_RIDE_TRACKING ? snav_scan_step(ride) : SNAV_OK;
    if (status)
        return status == SNAV_BUSY ? SNAV_OK : status;
    if (stage == SNAV_RIDE_WAITING)
        take_fix(ride);
    else if (stage == SNAV_RIDE_TRACKING)
        after_tracking(ride);
    else if (stage == SNAV_RIDE_JOINING)
        after_joining(ride, engine);
    else if (stage == SNAV_RIDE_AIMING)
        after_aiming(ride);
    else if (stage == SNAV_RIDE_LEADING)
        plan_way_back(ride, engine);
    else if (stage == SNAV_RIDE_RESUMING)
        after_resuming(ride);
    else
        do_without_way_back(ride); /* the engine has lost it */
    return SNAV_OK;
}

/* `progress` is that of the way back, if there is one, and the course goes on from its end. */
SNAV_OUTLINE static void report_ride(snav_ride *ride, bool has_way_back, snav_progress *progress) {
    snav_progress own;
    snav_track_report(&ride->tracker, &own);
    ride->shows_map_names = has_way_back && progress->next.manoeuvre != SNAV_VIA;
    if (ride->is_approaching) {
        const snav_course_header *header = &ride->file.header;
        if (own.next.manoeuvre == SNAV_VIA)
            own.next.manoeuvre = SNAV_DEPART;
        if (own.then_manoeuvre == SNAV_VIA)
            own.then_dm = own.then_manoeuvre = 0;
        own.distance_left_dm += header->distance;
        own.duration_left_ds += header->duration;
        own.ascent_left_dm += header->ascent;
    }
    if (has_way_back) {
        own.position = progress->position;
        own.state = progress->state == SNAV_ARRIVED ? SNAV_ON_ROUTE : progress->state;
        own.to_next_dm += progress->distance_left_dm;
        own.distance_left_dm += progress->distance_left_dm;
        own.duration_left_ds += progress->duration_left_ds;
        own.ascent_left_dm += progress->ascent_left_dm;
    }
    if (ride->shows_map_names) {
        bool has_then = progress->then_manoeuvre != SNAV_VIA;
        own.next = progress->next;
        own.to_next_dm = progress->to_next_dm;
        own.then_manoeuvre = has_then ? progress->then_manoeuvre : 0;
        own.then_dm = has_then ? progress->then_dm : 0;
        own.then_exit = progress->then_exit;
    }
    own.reroutes = ride->ways_back;
    *progress = own;
}

int snav_course_follow(snav_course *course, snav *engine, uint32_t work, snav_progress *progress) {
    snav_ride *ride = ride_of(course);
    int status = ride->has_fix ? SNAV_OK : SNAV_BAD_CALL;
    while (!status && (ride->stage != SNAV_RIDE_WAITING || ride->unread)) {
        if (!work--)
            return SNAV_BUSY;
        if (ride->stage == SNAV_RIDE_RETURNING && holds_way_back(ride, engine))
            status = after_returning(ride, engine, snav_follow(engine, 1, progress), progress);
        else
            status = advance_ride(ride, engine);
    }
    if (!status)
        report_ride(ride, holds_way_back(ride, engine) && !snav_follow(engine, 0, progress),
                    progress);
    return status;
}

int snav_course_name(snav_course *course, snav *engine, uint32_t name, char *text, uint32_t size) {
    snav_ride *ride = ride_of(course);
    if (ride->shows_map_names)
        return engine ? snav_name(engine, name, text, size) : SNAV_BAD_CALL;
    return ride->file.header.line_blocks ? snav_course_text(&ride->file, name, text, size)
                                         : SNAV_BAD_CALL;
}
