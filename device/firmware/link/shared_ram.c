/* On a board whose navigator lends RAM to the serial port's engine: when it may have that back. */
#include <stddef.h>

#include "commands.h"

#if BOARD_SERIAL_RAM_BYTES

/* Hosts ask for a route's names straight after its points. */
#define LINGER_TICKS (BOARD_TICKS_PER_SECOND / 20)

void claim_ram(application *app) {
    app->shared.is_claimed = 1;
    app->shared.claimed_ticks = board_ticks();
}

void note_query(application *app, int goes_on) {
    claim_ram(app);
    app->shared.query_goes_on = (uint8_t)goes_on;
    app->shared.has_stats &= !goes_on;
}

void reopen_engine(application *app) {
    if (!app->engine && app->shared.has_stats)
        open_engine(app, app->engine_bytes);
    if (app->engine)
        claim_ram(app);
}

void get_stats(const application *app, snav_stats *stats) {
    if (app->shared.has_stats)
        *stats = app->shared.stats;
    else if (app->engine)
        snav_get_stats(app->engine, stats);
}

int app_has_claimed_ram(const application *app) {
    return app->shared.is_claimed;
}

int app_return_ram(application *app, int may_end_query) {
    const int is_wanted =
        app->shared.query_goes_on || board_ticks() - app->shared.claimed_ticks < LINGER_TICKS;
    if (app->task || (app->engine && is_wanted && !may_end_query))
        return 0;
    if (app->engine) {
        get_stats(app, &app->shared.stats);
        app->shared.has_stats = 1;
    }
    app->engine = NULL;
    app->following.is_on = app->shared.query_goes_on = app->shared.is_claimed = 0;
    app->following.course = NULL;
    return 1;
}

#endif
