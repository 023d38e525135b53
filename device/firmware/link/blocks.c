/* Blocked roads. They belong to one query, so a host that knows nothing of them never meets any. */
#include <stddef.h>

#include "commands.h"
#include "protocol.h"

#define POSITION_BYTES 8

void heed_blocks(application *app) {
    if (!app->is_around)
        app->blocks.count = 0;
    snav_heed_blocks(app->engine, app->blocks.count ? &app->blocks : NULL);
}

int handle_around(application *app) {
    const uint32_t command = take(app, 1);
    const uint32_t count = take(app, 1);
    const int is_course = command == COMMAND_COURSE;
    if ((!is_course && command != COMMAND_ROUTE && command != COMMAND_FOLLOW) ||
        count > SNAV_MAX_BLOCKS ||
        app->unread_bytes < count * POSITION_BYTES + (is_course ? COURSE_BYTES : ROUTE_BYTES))
        return SNAV_BAD_CALL;
    for (app->blocks.count = 0; app->blocks.count < count; app->blocks.count++) {
        app->blocks.at[app->blocks.count].lat = (int32_t)take(app, 4);
        app->blocks.at[app->blocks.count].lon = (int32_t)take(app, 4);
    }
    app->is_around = 1;
    const int status = is_course                  ? handle_course(app)
                       : command == COMMAND_ROUTE ? handle_route(app)
                                                  : handle_follow(app);
    app->is_around = 0;
    return status;
}

static int block_ahead(application *app) {
    snav_progress progress;
    snav_course *course = course_of(app);
    int status = catch_up(app, &progress);
    if (status == SNAV_OK)
        status = course ? snav_course_block_ahead(course, app->engine, &app->blocks)
                        : snav_block_ahead(app->engine, &app->blocks);
    if (status != SNAV_OK)
        return ask_for_block(app, status);
    give(app, (uint32_t)app->blocks.at[app->blocks.count - 1].lat, 4);
    give(app, (uint32_t)app->blocks.at[app->blocks.count - 1].lon, 4);
    return SNAV_OK;
}

int handle_block_ahead(application *app) {
    const int status = handle_progress(app);
    if (status == SNAV_BUSY)
        app->task = block_ahead;
    return status;
}
