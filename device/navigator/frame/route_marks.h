/* Arrowheads along the route, which show its direction. They stand at round distances, so they stay
 * on the ground as the map moves. Where two passes share a road, only the earlier is marked. */
#ifndef NAVIGATOR_ROUTE_MARKS_H
#define NAVIGATOR_ROUTE_MARKS_H

#include "../map/sheet.h"
#include "../screens/page.h"

#define MOST_ROUTE_MARKS 12

typedef struct route_marks {
    struct {
        int16_t x; /* in pixels */
        int16_t y;
        int16_t bearing;
    } placed[MOST_ROUTE_MARKS];
    int32_t count;
} route_marks;

/* For a piece of the route from `a` to `b` on the screen, which lies between those distances. */
SNAV_FRAMED void add_route_marks(route_marks *marks, map_sheet *sheet, page *out, spot a, spot b,
                                 uint32_t from_dm, uint32_t to_dm);

#endif
