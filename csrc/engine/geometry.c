#include "geometry.h"

uint64_t snav_multiply(uint32_t a, uint32_t b) {
#if SNAV_ON_DESKTOP
    return (uint64_t)a * b;
#else
    uint32_t low = (a & 0xFFFF) * (b & 0xFFFF);
    uint32_t first = (a >> 16) * (b & 0xFFFF) + (low >> 16);
    uint32_t second = (a & 0xFFFF) * (b >> 16) + (first & 0xFFFF);
    uint32_t high = (a >> 16) * (b >> 16) + (first >> 16) + (second >> 16);
    return (uint64_t)high << 32 | (second << 16 | (low & 0xFFFF));
#endif
}

static int64_t multiply_signed(int32_t a, int32_t b) {
    int64_t product = (int64_t)snav_multiply(snav_magnitude(a), snav_magnitude(b));
    return (a < 0) != (b < 0) ? -product : product;
}

uint32_t snav_fraction(uint64_t part, uint64_t whole) {
    if (part >= whole)
        return SNAV_WHOLE;
    uint32_t fraction = 0;
    for (uint32_t bit = SNAV_WHOLE >> 1; bit; bit >>= 1) {
        part += part;
        if (part >= whole) {
            part -= whole;
            fraction |= bit;
        }
    }
    return fraction;
}

uint32_t snav_portion(uint32_t value, uint32_t fraction) {
    return (uint32_t)((snav_multiply(value, fraction) + (SNAV_WHOLE >> 1)) >> 31);
}

static int32_t signed_portion(int32_t value, uint32_t fraction) {
    int32_t portion = (int32_t)snav_portion(snav_magnitude(value), fraction);
    return value < 0 ? -portion : portion;
}

int32_t snav_wrap(int32_t lon) {
    if (lon > SNAV_HALF_TURN)
        return lon - SNAV_FULL_TURN;
    return lon < -SNAV_HALF_TURN ? lon + SNAV_FULL_TURN : lon;
}

bool snav_on_earth(const snav_position *position) {
    return (uint32_t)position->lat + SNAV_QUARTER_TURN <= SNAV_HALF_TURN &&
           (uint32_t)position->lon + SNAV_HALF_TURN <= SNAV_FULL_TURN;
}

/* cos(x * 90 degrees) = (1 - x^2)(1 - 0.2337 x^2 + 0.0200 x^4 - 0.0009 x^6), in 15-bit steps. */
uint32_t snav_cosine(int32_t lat) {
    uint32_t x = ((snav_magnitude(lat) >> 10) * 24434u) >> 16;
    if (x >= 32768)
        return 0;
    uint32_t square = (x * x) >> 15;
    uint32_t series = 654 - ((29 * square) >> 15);
    series = 7658 - ((series * square) >> 15);
    series = 32768 - ((series * square) >> 15);
    return ((32768 - square) * series) << 1;
}

snav_vector snav_offset(const snav_position *from, const snav_position *to, uint32_t cosine) {
    snav_vector vector;
    vector.east = signed_portion(snav_wrap(to->lon - from->lon), cosine);
    vector.north = to->lat - from->lat;
    return vector;
}

uint32_t snav_length(snav_vector vector) {
    uint32_t east = snav_magnitude(vector.east);
    uint32_t north = snav_magnitude(vector.north);
    uint32_t scale = 0;
    while ((east | north) >> scale >> 15)
        scale++;
    east >>= scale;
    north >>= scale;
    uint32_t square = east * east + north * north;
    /* The root exceeds the longer side by less than half of the shorter. */
    uint32_t root = east > north ? east : north;
    uint32_t shorter = east + north - root;
    for (uint32_t step = shorter >> 10  ? 1u << 13
                         : shorter >> 7 ? 1u << 8
                                        : 1u << 5;
         step; step >>= 1)
        if ((root + step) * (root + step) <= square)
            root += step;
    return (root + (square - root * root > root)) << scale;
}

static snav_vector way_between(const snav_position *a, const snav_position *b) {
    return snav_offset(a, b, snav_cosine((int32_t)(snav_magnitude(a->lat + b->lat) >> 1)));
}

uint32_t snav_distance(const snav_position *a, const snav_position *b) {
    return snav_length(way_between(a, b));
}

/* atan(t) = 45 t + 15.6 t (1 - t) degrees, to within a quarter of one, for t from 0 to 1. */
static uint32_t arctangent(uint32_t shorter, uint32_t longer) {
    while (longer >> 22) {
        shorter >>= 1;
        longer >>= 1;
    }
    uint32_t t = 0; /* times 2^9 */
    for (uint32_t bit = 512; bit && shorter; bit >>= 1)
        t |= bit & (0u - ((t | bit) * longer <= shorter << 9));
    return (t * (45 * 512 * 8 + 125 * (512 - t)) + (1u << 20)) >> 21;
}

uint32_t snav_bearing(const snav_position *from, const snav_position *to) {
    snav_vector way = way_between(from, to);
    uint32_t east = snav_magnitude(way.east);
    uint32_t north = snav_magnitude(way.north);
    uint32_t angle = east <= north ? arctangent(east, north) : 90 - arctangent(north, east);
    if (way.north < 0)
        angle = 180 - angle;
    return way.east < 0 && angle ? 360 - angle : angle;
}

int32_t snav_turn(uint32_t from, uint32_t to) {
    int32_t turn = (int32_t)to - (int32_t)from;
    if (turn > 180)
        return turn - 360;
    return turn <= -180 ? turn + 360 : turn;
}

snav_position snav_project(const snav_position *point, const snav_position *a,
                           const snav_position *b, uint32_t cosine) {
    if (snav_precedes(b, a)) {
        const snav_position *first = b;
        b = a;
        a = first;
    }
    snav_vector piece = snav_offset(a, b, cosine);
    snav_vector aside = snav_offset(a, point, cosine);
    int64_t along =
        multiply_signed(piece.east, aside.east) + multiply_signed(piece.north, aside.north);
    if (along <= 0)
        return *a;
    int64_t whole =
        multiply_signed(piece.east, piece.east) + multiply_signed(piece.north, piece.north);
    if (along >= whole)
        return *b;
    uint32_t fraction = snav_fraction((uint64_t)along, (uint64_t)whole);
    snav_position nearest;
    nearest.lat = a->lat + signed_portion(piece.north, fraction);
    nearest.lon = snav_wrap(a->lon + signed_portion(snav_wrap(b->lon - a->lon), fraction));
    return nearest;
}
