/* Reads what lies ahead of the route or the course, as lines for the sheet. */
#ifndef NAVIGATOR_ROUTE_LINE_H
#define NAVIGATOR_ROUTE_LINE_H

#include "../map/sheet.h"
#include "../model/trip.h"
#include "route_marks.h"

typedef struct route_line {
    snav_route_view route_view;
    snav_course_view course_view;
    route_marks marks;
    spot from; /* the pieces since the last line */
    spot to;
    bool is_open; /* they are still to be added */
    bool has_route_ahead;
    bool is_course;
} route_line;

/* Every band takes the whole view's route, so that its pieces are joined in the same way. */
SNAV_PRIVATE int begin_route(route_line *line, const map_sheet *sheet, snav *engine,
                             bool is_course);

/* Takes one piece. Returns SNAV_END after the last, which for a course is that of the way back. */
SNAV_PRIVATE int read_route(route_line *line, map_sheet *sheet, page *out, trip *journey,
                            snav *engine);

#endif
