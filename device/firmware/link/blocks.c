/* Blocked roads. They belong to one query, so a host that knows nothing of them never meets any. */
#include <stddef.h>

#include "commands.h"
#include "protocol.h"

#define POSITION_BYTES 8

uint32_t ram_before_blocks(const application *app) {
    return (app->ram_bytes - (uint32_t)sizeof(snav_blocks)) & ~7u;
}

snav_blocks *blocks_of(const application *app) {
    return (snav_blocks *)(void *)(app->ram + ram_before_blocks(app) / sizeof *app->ram);
}

static int has_room_for_blocks(const application *app) {
    return app->engine_bytes <= ram_before_blocks(app);
}

void heed_blocks(application *app) {
    if (has_room_for_blocks(app) && !app->is_around)
        blocks_of(app)->count = 0;
    snav_heed_blocks(app->engine, app->is_around ? blocks_of(app) : NULL);
}

int handle_around(application *app) {
    const uint32_t command = take(app, 1);
    const uint32_t count = take(app, 1);
    const int is_course = command == COMMAND_COURSE;
    if ((!is_course && command != COMMAND_ROUTE && command != COMMAND_FOLLOW) ||
        count > SNAV_MAX_BLOCKS ||
        app->unread_bytes < count * POSITION_BYTES + (is_course ? COURSE_BYTES : ROUTE_BYTES))
        return SNAV_BAD_CALL;
    /* The last query may have had this RAM, and ends here whatever follows. */
    app->engine = NULL;
    snav_blocks *blocks = blocks_of(app);
    for (blocks->count = 0; blocks->count < count; blocks->count++) {
        blocks->at[blocks->count].lat = (int32_t)take(app, 4);
        blocks->at[blocks->count].lon = (int32_t)take(app, 4);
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
    snav_blocks *blocks = blocks_of(app);
    int status = has_room_for_blocks(app) ? catch_up(app, &progress) : SNAV_OUT_OF_MEMORY;
    if (status == SNAV_OK)
        status = course ? snav_course_block_ahead(course, app->engine, blocks)
                        : snav_block_ahead(app->engine, blocks);
    if (status != SNAV_OK)
        return ask_for_block(app, status);
    give(app, (uint32_t)blocks->at[blocks->count - 1].lat, 4);
    give(app, (uint32_t)blocks->at[blocks->count - 1].lon, 4);
    return SNAV_OK;
}

int handle_block_ahead(application *app) {
    const int status = handle_progress(app);
    if (status == SNAV_BUSY)
        app->task = block_ahead;
    return status;
}
