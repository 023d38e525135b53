/* From the earth to the screen and back, on the plane that touches the earth at the focus. */
#ifndef NAVIGATOR_CAMERA_H
#define NAVIGATOR_CAMERA_H

#include "../paint/canvas.h"

#define POLE 90000000
#define HALF_TURN 180000000

typedef struct camera {
    snav_position focus;
    spot anchor;     /* where the focus is on the screen */
    int32_t heading; /* what is up */
    int32_t pixel_dm;
    int32_t shrink; /* the cosine of the latitude */
    spot per_east;  /* what a microdegree moves, times 2^(15 - grow + fall) */
    spot per_north;
    int32_t grow;
    int32_t fall;
} camera;

SNAV_PRIVATE int32_t wrapped(int32_t lon);

/* East and north, in microdegrees of latitude. */
SNAV_PRIVATE spot way_between(const snav_position *from, const snav_position *to);

/* Whether two positions are at least so far apart, to within some 10%. */
SNAV_PRIVATE bool are_apart(const snav_position *a, const snav_position *b, int32_t metres);

/* Exact enough to add up to a ride's length, for positions some kilometres apart at most. */
SNAV_PRIVATE uint32_t decimetres_between(const snav_position *a, const snav_position *b);

SNAV_PRIVATE int32_t bearing_between(const snav_position *from, const snav_position *to);
SNAV_PRIVATE void aim(camera *eye, snav_position focus, spot anchor, int32_t heading,
                      int32_t pixel_dm);
SNAV_PRIVATE spot project(const camera *eye, const snav_position *position);
SNAV_PRIVATE snav_position moved_by(const camera *eye, int32_t east_pixels, int32_t north_pixels);

/* A box that holds all that lies on an area of the screen, or within `margin` pixels of it. */
SNAV_PRIVATE snav_box box_under(const camera *eye, box area, int32_t margin);

/* In microdegrees, up to a full turn. */
SNAV_PRIVATE int32_t east_of(const snav_box *area, int32_t lon);

/* A box that grows round positions. It counts from the first, so it may lie across longitude 180.
 */
typedef struct extent {
    snav_position origin;
    spot low; /* east and north of that, in microdegrees */
    spot high;
} extent;

SNAV_PRIVATE void extend_to(extent *area, const snav_position *position);
SNAV_PRIVATE snav_box box_of_extent(const extent *area);

SNAV_PRIVATE snav_position centre_of(const snav_box *area);
SNAV_PRIVATE spot size_of(const snav_box *area);

/* The nearest scale at which a way fits into so many pixels. */
SNAV_PRIVATE int32_t scale_for(spot way, int32_t width, int32_t height);

/* A piece that crosses the far side of the earth would be drawn right across the screen. */
SNAV_PRIVATE bool goes_round_the_back(const camera *eye, const snav_piece *piece);

/* Gives a piece's start in `a` and its end in `last`, which holds the end of the piece before.
 * Returns whether it can be drawn. */
SNAV_PRIVATE bool project_piece(const camera *eye, const snav_piece *piece, spot *last, spot *a);

#endif
