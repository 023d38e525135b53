/* Following a route or a course, from fixes that the host sends or from a receiver's NMEA
 * sentences. */
#include "commands.h"
#include "protocol.h"

int begin_following(application *app, int status) {
    const snav_nmea fresh = {0};
    app->following.nmea = fresh;
    app->following.fixes = 0;
    app->following.is_on = status == SNAV_OK;
    return status;
}

int handle_follow(application *app) {
    const int status = begin_query(app, 1);
    note_query(app, status == SNAV_OK);
    return begin_following(app, status);
}

int catch_up(application *app, snav_progress *progress) {
    snav_course *course = course_of(app);
    return course ? snav_course_follow(course, app->engine, WORK_PER_STEP, progress)
                  : snav_follow(app->engine, WORK_PER_STEP, progress);
}

static int feed(application *app, const snav_fix *fix) {
    if (app->following.is_on)
        recover_card(app, 0);
    if (!app->engine || !app->following.is_on)
        return SNAV_BAD_CALL;
    snav_course *course = course_of(app);
    const int status = course ? snav_course_feed(course, fix) : snav_feed(app->engine, fix);
    app->following.fixes += status == SNAV_OK;
    return status;
}

static int report_progress(application *app) {
    snav_progress progress;
    const int status = catch_up(app, &progress);
    if (status != SNAV_OK)
        return ask_for_block(app, status);
    give(app, app->following.fixes, 4);
    give(app, (uint32_t)progress.position.lat, 4);
    give(app, (uint32_t)progress.position.lon, 4);
    give(app, progress.to_next_dm, 4);
    give(app, progress.distance_left_dm, 4);
    give(app, progress.duration_left_ds, 4);
    give(app, progress.reroutes, 2);
    give(app, progress.state, 1);
    give_point(app, &progress.next, 0);
    give_sign(app, &progress.next);
    give(app, progress.then_manoeuvre, 1);
    give(app, progress.then_dm, 2);
    give(app, progress.then_exit, 1);
    give(app, progress.ascent_left_dm, 4);
    return SNAV_OK;
}

int handle_progress(application *app) {
    if (!app->engine || !app->following.is_on)
        return SNAV_BAD_CALL;
    if (!app->following.fixes)
        return STATUS_NO_FIX;
    app->task = report_progress;
    return SNAV_BUSY;
}

int handle_fix(application *app) {
    snav_fix fix = {0};
    fix.position.lat = (int32_t)take(app, 4);
    fix.position.lon = (int32_t)take(app, 4);
    const uint32_t heading = take(app, 2);
    fix.has_heading = heading != NO_HEADING;
    fix.heading = fix.has_heading ? (uint16_t)heading : 0;
    const int status = feed(app, &fix);
    return status == SNAV_OK ? handle_progress(app) : status;
}

void follow_sentence(application *app, const char *line, uint32_t size) {
    snav_fix fix;
    if (snav_nmea_read(&app->following.nmea, line, size, &fix) == SNAV_NMEA_FIX)
        feed(app, &fix);
}

int follow_work(application *app) {
    snav_progress progress;
    return app->engine && app->following.is_on && catch_up(app, &progress) == SNAV_BUSY;
}
