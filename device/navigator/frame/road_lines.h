/* Reads the roads in view, as lines for the sheet, and finds the one under the camera's focus. */
#ifndef NAVIGATOR_ROAD_LINES_H
#define NAVIGATOR_ROAD_LINES_H

#include "../map/sheet.h"

typedef struct road_lines {
    snav_view view;
    spot last; /* where the last piece ended */
    uint32_t count;
    uint32_t here;         /* its name */
    int32_t here_distance; /* on the screen, while it is sought among the lines; else 0 */
    bool is_on_a_road;
    bool is_counted; /* the road of the last piece */
} road_lines;

SNAV_PRIVATE int begin_roads(road_lines *roads, map_sheet *sheet, snav *engine);

/* Takes one piece. Returns SNAV_END after the last. */
SNAV_PRIVATE int read_road(road_lines *roads, map_sheet *sheet, snav *engine);

#endif
