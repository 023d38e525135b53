/* Measures all that the view of the whole trip has to hold: the traveller, what is left of the
 * route, the stops, and the destination or the course. */
#ifndef NAVIGATOR_WHOLE_TRIP_H
#define NAVIGATOR_WHOLE_TRIP_H

#include "../screens/display.h"

/* Returns SNAV_OK if there is a route to read, and otherwise SNAV_END. */
SNAV_PRIVATE int begin_whole_trip(display *ui, snav_route_view *view);

/* Takes one piece of the route. Returns SNAV_END after the last. */
SNAV_PRIVATE int measure_whole_trip(display *ui, snav_route_view *view);

#endif
