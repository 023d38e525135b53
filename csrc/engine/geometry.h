/* Integer geometry without division or long multiplication, which a Cortex-M0 lacks.
 *
 * The unit of length is a microdegree of latitude, about 11 cm. */
#ifndef SNAV_GEOMETRY_H
#define SNAV_GEOMETRY_H

#include "engine.h"

#define SNAV_QUARTER_TURN 90000000
#define SNAV_HALF_TURN 180000000
#define SNAV_FULL_TURN 360000000

#define SNAV_UNITS_PER_METRE 9u         /* 8.993, near enough for thresholds */
#define SNAV_DECIMETRES_PER_UNIT 72873u /* times 2^16, on a sphere of radius 6371.0088 km */
#define SNAV_WHOLE 0x80000000u          /* the fraction 1 */

typedef struct snav_vector {
    int32_t east;
    int32_t north;
} snav_vector;

SNAV_INLINE uint32_t snav_magnitude(int32_t value) {
    return value < 0 ? 0u - (uint32_t)value : (uint32_t)value;
}

static inline bool snav_same_position(const snav_position *a, const snav_position *b) {
    return a->lat == b->lat && a->lon == b->lon;
}

/* Orders positions, to break ties the same way however a road happens to be stored. */
static inline bool snav_precedes(const snav_position *a, const snav_position *b) {
    return a->lat != b->lat ? a->lat < b->lat : a->lon < b->lon;
}

SNAV_PRIVATE uint64_t snav_multiply(uint32_t a, uint32_t b);

/* part / whole, times SNAV_WHOLE, and at most that. `whole` is below 2^63. */
SNAV_PRIVATE uint32_t snav_fraction(uint64_t part, uint64_t whole);

/* value * fraction / SNAV_WHOLE, rounded. */
SNAV_PRIVATE uint32_t snav_portion(uint32_t value, uint32_t fraction);

/* Brings a longitude, or a difference of two, within half a turn. */
SNAV_PRIVATE int32_t snav_wrap(int32_t lon);

SNAV_PRIVATE bool snav_on_earth(const snav_position *position);

/* The cosine of a latitude, as a fraction. */
SNAV_PRIVATE uint32_t snav_cosine(int32_t lat);

/* The way from one position to another, on the plane that has the given cosine. */
SNAV_PRIVATE snav_vector snav_offset(const snav_position *from, const snav_position *to,
                                     uint32_t cosine);

SNAV_PRIVATE uint32_t snav_length(snav_vector vector);

SNAV_PRIVATE uint32_t snav_distance(const snav_position *a, const snav_position *b);

/* In degrees clockwise from north, below 360. */
SNAV_PRIVATE uint32_t snav_bearing(const snav_position *from, const snav_position *to);

/* The turn from one bearing to another: -179 to 180 degrees, positive to the right. */
SNAV_PRIVATE int32_t snav_turn(uint32_t from, uint32_t to);

/* The point of the straight piece from `a` to `b` that is nearest to `point`. */
SNAV_PRIVATE snav_position snav_project(const snav_position *point, const snav_position *a,
                                        const snav_position *b, uint32_t cosine);

#endif
