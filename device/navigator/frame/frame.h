/* One frame, in short steps: compose the scene, read the lines, and paint strip by strip. */
#ifndef NAVIGATOR_FRAME_H
#define NAVIGATOR_FRAME_H

#include "../screens/display.h"
#include "land_lines.h"
#include "road_lines.h"
#include "route_line.h"

enum {
    FRAME_DONE,
    FRAME_LOCATING,
    FRAME_MEASURING,
    FRAME_LAND,
    FRAME_ROUTE,
    FRAME_ROADS,
    FRAME_TOWNS,
    FRAME_STRIPS
};

typedef struct frame {
    land_lines land;
    route_line route;
    road_lines roads;
    uint32_t count; /* of those that are finished */
    uint8_t stage;
} frame;

SNAV_PRIVATE void begin_frame(frame *shot, display *ui);

/* Gives up the frame and all that it has kept of a map. */
SNAV_PRIVATE void forget_frame(frame *shot);

SNAV_FRAMED void advance_frame(frame *shot, display *ui, snav_strip *out);

#endif
