/* The commands that find a route and read it. Each is one call of the core, or a run of them. */
#include <stddef.h>

#include "commands.h"
#include "protocol.h"

#if BOARD_PAYLOAD_BYTES < SNAV_NAME_BYTES || BOARD_PAYLOAD_BYTES > 0xFFFF
#error "payload_bytes must be from 128 to 65535"
#endif

#define LARGEST_POINT_BYTES 33
#define SIGN_BYTES 7
#define CLIMB_BYTES 12

static uint64_t take_wide(application *app) {
    const uint32_t low = take(app, 4);
    return (uint64_t)take(app, 4) << 32 | low;
}

static void give_wide(application *app, uint64_t value) {
    give(app, (uint32_t)value, 4);
    give(app, (uint32_t)(value >> 32), 4);
}

static int search(application *app) {
    uint32_t cost;
    const uint32_t start = board_ticks();
    int status = snav_step(app->engine, SEARCH_WORK_PER_STEP);
    app->search_ticks += board_ticks() - start;
    if (status == SNAV_OK && (status = snav_cost(app->engine, &cost)) == SNAV_OK)
        give(app, cost, 4);
    if (status < 0)
        note_query(app, 0);
    return status;
}

int open_engine(application *app, uint32_t ram_bytes) {
    recover_card(app, 1);
    if (app->engine && app->engine_bytes == ram_bytes)
        return SNAV_OK;
    app->engine_bytes = ram_bytes;
    return open_map(app, &app->store.active, ram_bytes, &app->engine);
}

int begin_query(application *app, int may_be_blocked) {
    app->following.is_on = 0;
    app->following.course = NULL;
    note_query(app, 1);
    snav_request request = {0};
    request.from_vertex = take_wide(app);
    request.to_vertex = take_wide(app);
    request.from.lat = (int32_t)take(app, 4);
    request.from.lon = (int32_t)take(app, 4);
    request.to.lat = (int32_t)take(app, 4);
    request.to.lon = (int32_t)take(app, 4);
    request.flags = take(app, 4);
    request.heading = (uint16_t)take(app, 2);
    request.snap_radius_m = (uint16_t)take(app, 2);
    const uint32_t budget = take(app, 4);
    const uint32_t ram_bytes = budget ? budget : app->ram_bytes;
    if (ram_bytes > app->ram_bytes)
        return SNAV_BAD_CALL;

    app->search_ticks = app->unroll_ticks = 0;
    const uint32_t room = may_be_blocked ? ram_before_blocks(app) : ram_bytes;
    int opened = open_engine(app, ram_bytes < room ? ram_bytes : room);
    /* A map that was fitted to the whole block gets it, unless there are blocks already. */
    if (room < ram_bytes && !app->is_around &&
        (opened == SNAV_OUT_OF_MEMORY || (opened == SNAV_OK && snav_ram_bound(app->engine) > room)))
        opened = open_engine(app, ram_bytes);
    if (opened != SNAV_OK)
        return opened;
    heed_blocks(app);
    const uint32_t start = board_ticks();
    const int status = snav_route(app->engine, &request);
    app->search_ticks = board_ticks() - start;
    return status;
}

int handle_route(application *app) {
    const int status = begin_query(app, app->is_around);
    note_query(app, status >= 0);
    app->task = search;
    return status < 0 ? status : SNAV_BUSY;
}

void give_sign(application *app, const snav_point *point) {
    give(app, point->by_train, 1);
    give(app, point->exit_number, 2);
    give(app, point->destination, 4);
}

void give_point(application *app, const snav_point *point, uint32_t wishes) {
    const int has_sign =
        wishes & WISH_SIGNS && (point->by_train || point->exit_number || point->destination);
    give(app,
         (point->is_vertex ? POINT_IS_VERTEX : 0) | (point->manoeuvre ? POINT_HAS_MANOEUVRE : 0) |
             (has_sign ? POINT_HAS_SIGN : 0) | (wishes & WISH_CLIMBS ? POINT_HAS_CLIMB : 0),
         1);
    give(app, (uint32_t)point->position.lat, 4);
    give(app, (uint32_t)point->position.lon, 4);
    give(app, point->distance_dm, 4);
    give(app, point->duration_ds, 4);
    if (point->is_vertex)
        give_wide(app, point->vertex);
    if (point->manoeuvre) {
        give(app, point->name, 4);
        give(app, point->bearing, 2);
        give(app, point->manoeuvre, 1);
        give(app, point->exit, 1);
    }
    if (has_sign)
        give_sign(app, point);
    if (wishes & WISH_CLIMBS) {
        snav_climb climb;
        snav_get_climb(app->engine, &climb);
        give(app, (uint32_t)climb.height_dm, 4);
        give(app, climb.ascent_dm, 4);
        give(app, climb.descent_dm, 4);
    }
}

int handle_points(application *app) {
    uint32_t limit = take(app, 2);
    /* A host that does not ask for a field would not know how to skip it. */
    const uint32_t wishes = app->unread_bytes ? take(app, 1) : 0;
    const uint32_t largest = LARGEST_POINT_BYTES + (wishes & WISH_SIGNS ? SIGN_BYTES : 0) +
                             (wishes & WISH_CLIMBS ? CLIMB_BYTES : 0);
    snav_point point;
    if (limit > BOARD_PAYLOAD_BYTES)
        limit = BOARD_PAYLOAD_BYTES;
    if (!app->engine)
        return SNAV_BAD_CALL;
    do {
        const uint32_t start = board_ticks();
        const int status = snav_next(app->engine, &point);
        app->unroll_ticks += board_ticks() - start;
        if (status != SNAV_OK) {
            if (!app->following.is_on)
                note_query(app, 0);
            return status;
        }
        give_point(app, &point, wishes);
    } while (app->reply_bytes + largest <= limit);
    return SNAV_OK;
}

int handle_name(application *app) {
    reopen_engine(app);
    if (!app->engine)
        return SNAV_BAD_CALL;
    char *text = (char *)app->reply + FRAME_PAYLOAD;
    const uint32_t start = board_ticks();
    const uint32_t name = take(app, 4);
    snav_course *course = course_of(app);
    const int length = course ? snav_course_name(course, app->engine, name, text, SNAV_NAME_BYTES)
                              : snav_name(app->engine, name, text, SNAV_NAME_BYTES);
    app->unroll_ticks += board_ticks() - start;
    if (length < 0)
        return ask_for_block(app, length);
    app->reply_bytes = (uint32_t)length;
    return SNAV_OK;
}

int handle_stats(application *app) {
    /* Every field is a uint32_t, and the reserved ones travel too. */
    union {
        snav_stats fields;
        uint32_t words[sizeof(snav_stats) / 4];
    } stats = {.words = {0}};
    get_stats(app, &stats.fields);
    give_wide(app, app->search_ticks);
    give_wide(app, app->unroll_ticks);
    for (unsigned i = 0; i < sizeof stats / 4; i++)
        give(app, stats.words[i], 4);
    return SNAV_OK;
}

int handle_cancel(application *app) {
    if (app->engine) {
        snav_cancel(app->engine);
        note_query(app, 0);
    }
    return SNAV_OK;
}
