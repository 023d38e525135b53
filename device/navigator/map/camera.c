#include "camera.h"

#define UNITS_PER_DECIMETRE 29469  /* microdegrees of latitude, times 2^15 */
#define SPOTS_PER_UNIT 1193948000u /* at a decimetre to the pixel, times 2^26 */
#define DM_PER_UNIT_OVER_ONE 3668  /* a microdegree of latitude is 1.112 dm; times 2^15 */
#define FARTHEST_SPOT (1 << 28)
#define LEAST_COSINE 160

SNAV_PRIVATE int32_t wrapped(int32_t lon) {
    return lon > HALF_TURN ? lon - 2 * HALF_TURN : lon < -HALF_TURN ? lon + 2 * HALF_TURN : lon;
}

static int32_t shrink_at(int32_t lat) {
    const int32_t sixty_fourths = (int32_t)quotient((uint32_t)magnitude(lat), 15625);
    const int32_t low = cosine(sixty_fourths >> 6), high = cosine((sixty_fourths >> 6) + 1);
    return most(low + ((high - low) * (sixty_fourths & 63) >> 6), LEAST_COSINE);
}

SNAV_PRIVATE spot way_between(const snav_position *from, const snav_position *to) {
    return (spot){scaled(wrapped(to->lon - from->lon), 2 * shrink_at(from->lat)),
                  to->lat - from->lat};
}

SNAV_PRIVATE bool are_apart(const snav_position *a, const snav_position *b, int32_t metres) {
    const spot way = way_between(a, b);
    const int32_t x = magnitude(way.x), y = magnitude(way.y);
    return most(x, y) + (least(x, y) >> 2) >= 9 * metres;
}

SNAV_PRIVATE uint32_t decimetres_between(const snav_position *a, const snav_position *b) {
    /* In eighths of a microdegree while they fit, or rounding would shorten every stride. */
    const int32_t east = wrapped(b->lon - a->lon), north = b->lat - a->lat;
    const int32_t fine = most(magnitude(east), magnitude(north)) >> 24 ? 0 : 3;
    uint32_t x = (uint32_t)scaled(magnitude(east) << fine, 2 * shrink_at(a->lat));
    uint32_t y = (uint32_t)magnitude(north) << fine, shift = 0;
    for (; (x | y) >> 15; shift++, y >>= 1)
        x >>= 1;
    const uint32_t rough = (uint32_t)hypotenuse((int32_t)x, (int32_t)y) + 1;
    const int32_t units = (int32_t)((rough + quotient(x * x + y * y, rough)) >> 1 << shift);
    return (uint32_t)(units + scaled(units, DM_PER_UNIT_OVER_ONE) + fine) >> fine;
}

SNAV_PRIVATE int32_t bearing_between(const snav_position *from, const snav_position *to) {
    const spot way = way_between(from, to);
    return bearing_of(way.x, -way.y);
}

SNAV_PRIVATE void aim(camera *eye, snav_position focus, spot anchor, int32_t heading,
                      int32_t pixel_dm) {
    int32_t zoom = (int32_t)quotient(SPOTS_PER_UNIT, (uint32_t)pixel_dm), shift = -11;
    for (; zoom >> 15; shift++)
        zoom >>= 1;
    for (; !(zoom >> 14); shift--)
        zoom <<= 1;
    const int32_t shrink = shrink_at(focus.lat), wide = zoom * shrink >> UNIT_SHIFT;
    const int32_t sin = sine(heading), cos = cosine(heading);
    *eye = (camera){focus,
                    anchor,
                    heading,
                    pixel_dm,
                    shrink,
                    {wide * cos >> UNIT_SHIFT, -wide * sin >> UNIT_SHIFT},
                    {-zoom * sin >> UNIT_SHIFT, -zoom * cos >> UNIT_SHIFT},
                    most(shift, 0),
                    most(-shift, 0)};
}

SNAV_PRIVATE spot project(const camera *eye, const snav_position *position) {
    int32_t east = wrapped(position->lon - eye->focus.lon), north = position->lat - eye->focus.lat;
    if (eye->grow) {
        const int32_t limit = FARTHEST_SPOT >> eye->grow;
        east = clamp(east, -limit, limit) * (1 << eye->grow);
        north = clamp(north, -limit, limit) * (1 << eye->grow);
    }
    const int32_t x = scaled(east, eye->per_east.x) + scaled(north, eye->per_north.x);
    const int32_t y = scaled(east, eye->per_east.y) + scaled(north, eye->per_north.y);
    return (spot){eye->anchor.x + (x >> eye->fall), eye->anchor.y + (y >> eye->fall)};
}

/* The microdegrees of latitude that some pixels span, up to half a turn. */
static int32_t north_span(const camera *eye, int32_t pixels) {
    const int32_t limit = (int32_t)quotient(2 * HALF_TURN, (uint32_t)eye->pixel_dm);
    const int32_t span = scaled(clamp(pixels, -limit, limit) * eye->pixel_dm, UNITS_PER_DECIMETRE);
    return clamp(span, -HALF_TURN, HALF_TURN);
}

static int32_t east_span(const camera *eye, int32_t pixels) {
    const uint32_t span = (uint32_t)north_span(eye, magnitude(pixels));
    const uint32_t shrink = (uint32_t)eye->shrink, whole = quotient(span, shrink);
    const int32_t wide = whole > HALF_TURN >> UNIT_SHIFT
                             ? HALF_TURN
                             : (int32_t)((whole << UNIT_SHIFT) +
                                         quotient((span - whole * shrink) << UNIT_SHIFT, shrink));
    return pixels < 0 ? -least(wide, HALF_TURN) : least(wide, HALF_TURN);
}

SNAV_PRIVATE snav_position moved_by(const camera *eye, int32_t east_pixels, int32_t north_pixels) {
    return (snav_position){clamp(eye->focus.lat + north_span(eye, north_pixels), -POLE, POLE),
                           wrapped(eye->focus.lon + east_span(eye, east_pixels))};
}

SNAV_PRIVATE snav_box box_under(const camera *eye, box area, int32_t margin) {
    const int32_t sin = sine(eye->heading), cos = cosine(eye->heading);
    spot low = {INT32_MAX, INT32_MAX}, high = {INT32_MIN, INT32_MIN};
    for (int32_t corner = 0; corner < 4; corner++) {
        const int32_t x = (corner & 1 ? area.right : area.left) - (eye->anchor.x >> PIXEL_SHIFT);
        const int32_t y = (corner & 2 ? area.bottom : area.top) - (eye->anchor.y >> PIXEL_SHIFT);
        const spot way = {(x * cos - y * sin) >> UNIT_SHIFT, (-x * sin - y * cos) >> UNIT_SHIFT};
        low = (spot){least(low.x, way.x - margin), least(low.y, way.y - margin)};
        high = (spot){most(high.x, way.x + margin), most(high.y, way.y + margin)};
    }
    snav_box result = {moved_by(eye, low.x, low.y), moved_by(eye, high.x, high.y)};
    if (east_span(eye, high.x) - east_span(eye, low.x) >= 2 * HALF_TURN) {
        result.south_west.lon = -HALF_TURN;
        result.north_east.lon = HALF_TURN;
    }
    return result;
}

SNAV_PRIVATE int32_t east_of(const snav_box *area, int32_t lon) {
    const int32_t east = lon - area->south_west.lon;
    return east < 0 ? east + 2 * HALF_TURN : east;
}

SNAV_PRIVATE void extend_to(extent *area, const snav_position *position) {
    const spot way = {wrapped(position->lon - area->origin.lon), position->lat - area->origin.lat};
    area->low = (spot){least(area->low.x, way.x), least(area->low.y, way.y)};
    area->high = (spot){most(area->high.x, way.x), most(area->high.y, way.y)};
}

SNAV_PRIVATE snav_box box_of_extent(const extent *area) {
    const snav_position *origin = &area->origin;
    return (snav_box){{origin->lat + area->low.y, wrapped(origin->lon + area->low.x)},
                      {origin->lat + area->high.y, wrapped(origin->lon + area->high.x)}};
}

SNAV_PRIVATE snav_position centre_of(const snav_box *area) {
    return (snav_position){
        (area->south_west.lat + area->north_east.lat) >> 1,
        wrapped(area->south_west.lon + (east_of(area, area->north_east.lon) >> 1))};
}

SNAV_PRIVATE spot size_of(const snav_box *area) {
    return (spot){scaled(east_of(area, area->north_east.lon), 2 * shrink_at(centre_of(area).lat)),
                  area->north_east.lat - area->south_west.lat};
}

SNAV_PRIVATE int32_t scale_for(spot way, int32_t width, int32_t height) {
    const uint32_t units =
        (uint32_t)most((int32_t)quotient((uint32_t)magnitude(way.x), (uint32_t)width),
                       (int32_t)quotient((uint32_t)magnitude(way.y), (uint32_t)height));
    return clamp((int32_t)(units + (units >> 3)) + 1, 1, SNAV_FARTHEST_PIXEL_DM);
}

SNAV_PRIVATE bool goes_round_the_back(const camera *eye, const snav_piece *piece) {
    const int32_t from = piece->from.lon - eye->focus.lon, to = piece->to.lon - eye->focus.lon;
    return (magnitude(from) | magnitude(to)) > HALF_TURN / 2 &&
           magnitude(wrapped(from) - wrapped(to)) > HALF_TURN;
}

SNAV_PRIVATE bool project_piece(const camera *eye, const snav_piece *piece, spot *last, spot *a) {
    const spot start = piece->joins ? *last : project(eye, &piece->from);
    const spot end = project(eye, &piece->to);
    /* By their members, or a compiler calls memcpy. */
    *a = (spot){start.x, start.y};
    *last = (spot){end.x, end.y};
    return !goes_round_the_back(eye, piece);
}
