/* Reading the route out, with manoeuvres or without. */
#include "../route/cursor.h"
#include "guide.h"

int snav_next(snav *engine, snav_point *point) {
    int status = snav_route_status(engine);
    if (status)
        return status;
    bool moved = engine->request.flags & SNAV_INSTRUCTIONS
                     ? snav_guide_next(engine, point)
                     : snav_cursor_next(engine, &engine->cursor, point);
    if (engine->fault)
        return engine->fault;
    return moved ? SNAV_OK : SNAV_END;
}

int snav_rewind(snav *engine) {
    snav_cursor_rewind(&engine->cursor);
    return snav_route_status(engine);
}
