#include "numbers.h"

SNAV_PRIVATE int32_t clamp(int32_t value, int32_t low, int32_t high) {
    return most(low, least(value, high));
}

SNAV_PRIVATE uint32_t quotient(uint32_t value, uint32_t divisor) {
    uint32_t bit = 1, result = 0;
    for (; divisor <= value >> 1; divisor <<= 1)
        bit <<= 1;
    for (; bit; bit >>= 1, divisor >>= 1)
        if (value >= divisor) {
            value -= divisor;
            result |= bit;
        }
    return result;
}

SNAV_PRIVATE uint32_t rounded_quotient(uint32_t value, uint32_t divisor) {
    uint32_t whole = quotient(value, divisor);
    return whole + (value - whole * divisor >= divisor - (divisor >> 1));
}

SNAV_PRIVATE int32_t sine(int32_t degrees) {
    static const uint16_t quarter[91] = {
        0,     286,   572,   857,   1143,  1428,  1713,  1997,  2280,  2563,  2845,  3126,  3406,
        3686,  3964,  4240,  4516,  4790,  5063,  5334,  5604,  5872,  6138,  6402,  6664,  6924,
        7182,  7438,  7692,  7943,  8192,  8438,  8682,  8923,  9162,  9397,  9630,  9860,  10087,
        10311, 10531, 10749, 10963, 11174, 11381, 11585, 11786, 11982, 12176, 12365, 12551, 12733,
        12911, 13085, 13255, 13421, 13583, 13741, 13894, 14044, 14189, 14330, 14466, 14598, 14726,
        14849, 14968, 15082, 15191, 15296, 15396, 15491, 15582, 15668, 15749, 15826, 15897, 15964,
        16026, 16083, 16135, 16182, 16225, 16262, 16294, 16322, 16344, 16362, 16374, 16382, 16384};
    while (degrees < 0)
        degrees += 360;
    while (degrees >= 360)
        degrees -= 360;
    int32_t half = degrees < 180 ? degrees : degrees - 180;
    int32_t value = quarter[least(half, 180 - half)];
    return degrees < 180 ? value : -value;
}

SNAV_PRIVATE int32_t cosine(int32_t degrees) {
    return sine(degrees + 90);
}

SNAV_PRIVATE spot spot_at(int32_t x, int32_t y) {
    return (spot){x * PIXEL, y * PIXEL};
}

SNAV_PRIVATE spot direction_of(int32_t x, int32_t y) {
    /* 2^15 / sqrt((i + 8.5) / 8) */
    static const uint16_t inverse_root[24] = {
        31790, 30070, 28602, 27330, 26214, 25225, 24339, 23541, 22817, 22155, 21548, 20988,
        20470, 19988, 19539, 19119, 18725, 18354, 18004, 17674, 17361, 17064, 16782, 16514};
    uint32_t square = (uint32_t)(x * x) + (uint32_t)(y * y);
    int32_t shift = 15;
    if (!square)
        return (spot){1 << UNIT_SHIFT, 0};
    for (; square < 1u << 24; square <<= 8)
        shift -= 4;
    for (; square < 1u << 30; square <<= 2)
        shift--;
    int32_t factor = inverse_root[(square >> 27) - 8];
    return (spot){x * factor >> (shift + 1), y * factor >> (shift + 1)};
}

SNAV_PRIVATE spot beside(spot from, spot direction, int32_t ahead, int32_t right) {
    return (spot){from.x + ((direction.x * ahead - direction.y * right) >> UNIT_SHIFT),
                  from.y + ((direction.y * ahead + direction.x * right) >> UNIT_SHIFT)};
}

SNAV_PRIVATE int32_t distance_to_line(spot point, spot a, spot b) {
    const spot unit = direction_of(b.x - a.x, b.y - a.y), way = {point.x - a.x, point.y - a.y};
    const int32_t before = -(way.x * unit.x + way.y * unit.y);
    const int32_t after = (point.x - b.x) * unit.x + (point.y - b.y) * unit.y;
    return hypotenuse(magnitude(way.x * unit.y - way.y * unit.x) >> UNIT_SHIFT,
                      most(most(before, after), 0) >> UNIT_SHIFT);
}

SNAV_PRIVATE spot facing(int32_t degrees) {
    return (spot){sine(degrees), -cosine(degrees)};
}

SNAV_PRIVATE int32_t bearing_of(int32_t x, int32_t y) {
    for (; most(magnitude(x), magnitude(y)) >> 15; y >>= 1)
        x >>= 1;
    int32_t low = 0;
    for (int32_t step = 64; step; step >>= 1)
        if (low + step <= 90 &&
            magnitude(x) * cosine(low + step) >= magnitude(y) * sine(low + step))
            low += step;
    int32_t east = y <= 0 ? low : 180 - low;
    return x >= 0 || !east ? east : 360 - east;
}

SNAV_PRIVATE int32_t interpolate(int32_t a, int32_t b, uint32_t part, uint32_t whole) {
    for (; whole >> 16; whole >>= 1)
        part >>= 1;
    return whole ? a + scaled(b - a, (int32_t)quotient(part << 15, whole)) : b;
}
