#include "words.h"

#include "../paint/spelling.h"

#define MINUTES_A_DAY 1440
#define DM_PER_TENTH_MILE 1609
#define DM_PER_TEN_FEET_TIMES_8 244

SNAV_PRIVATE char *put_number(char *to, uint32_t number) {
    char *end = to + 1;
    for (uint32_t rest = number; rest >= 10; rest = quotient(rest, 10))
        end++;
    for (char *at = end; at > to; number = quotient(number, 10))
        *--at = (char)('0' + number - 10 * quotient(number, 10));
    *end = 0;
    return end;
}

SNAV_PRIVATE const char *put_distance_figure(const page *out, char *to, uint32_t dm) {
    const bool in_miles = out->in_miles;
    const uint32_t tenth = in_miles ? DM_PER_TENTH_MILE : 1000;
    if (dm < (in_miles ? 3000 : 9950)) {
        put_number(to, 10 * rounded_quotient(8 * dm, in_miles ? DM_PER_TEN_FEET_TIMES_8 : 800));
        return in_miles ? "ft" : "m";
    }
    const uint32_t tenths = rounded_quotient(dm, tenth), whole = quotient(tenths, 10);
    if (whole < 10)
        put_number(put_text(put_number(to, whole), "."), tenths - 10 * whole);
    else
        put_number(to, rounded_quotient(dm, 10 * tenth));
    return in_miles ? "mi" : "km";
}

SNAV_PRIVATE void put_distance(const page *out, char to[FIGURE_BYTES], uint32_t dm) {
    const char *unit = put_distance_figure(out, to, dm);
    put_text(put_text(to + length_of(to), " "), unit);
}

SNAV_PRIVATE void put_duration(char to[FIGURE_BYTES], uint32_t ds) {
    const uint32_t minutes = (uint32_t)most((int32_t)rounded_quotient(ds, 600), 1);
    const uint32_t hours = quotient(minutes, 60), rest = minutes - 60 * hours;
    if (hours)
        put_number(put_text(put_number(to, hours), rest < 10 ? " h 0" : " h "), rest);
    else
        put_text(put_number(to, minutes), " min");
}

SNAV_PRIVATE const char *put_ridden(const page *out, char *to, uint32_t dm) {
    const uint32_t tenths = quotient(dm, out->in_miles ? DM_PER_TENTH_MILE : 1000),
                   whole = quotient(tenths, 10);
    put_number(put_text(put_number(to, whole), "."), tenths - 10 * whole);
    return out->in_miles ? "mi" : "km";
}

SNAV_PRIVATE char *put_climb(const page *out, char *to, uint32_t dm) {
    char *unit = put_number(put_character(to, CLIMB), out->in_miles ? rounded_quotient(21 * dm, 64)
                                                                    : rounded_quotient(dm, 10));
    put_text(unit, out->in_miles ? " ft" : " m");
    return unit;
}

SNAV_PRIVATE char *put_hours_and_minutes(char *to, uint32_t minutes) {
    const uint32_t hours = quotient(minutes, 60), rest = minutes - 60 * hours;
    return put_number(put_text(put_number(to, hours), rest < 10 ? ":0" : ":"), rest);
}

SNAV_PRIVATE void put_clock(const model *state, char to[FIGURE_BYTES], uint32_t later_s) {
    const int32_t ahead = state->zone == NO_ZONE ? 0 : 15 * state->zone;
    const uint32_t minutes =
        quotient(state->traveller.time_s + later_s, 60) + (uint32_t)(ahead + MINUTES_A_DAY);
    if (state->traveller.time_s)
        put_hours_and_minutes(to, minutes - MINUTES_A_DAY * quotient(minutes, MINUTES_A_DAY));
    else
        put_text(to, "--:--");
}

SNAV_PRIVATE void put_zone(char to[FIGURE_BYTES], int32_t zone) {
    if (zone == NO_ZONE || !zone)
        put_text(to, "UTC");
    else
        put_hours_and_minutes(put_text(to, zone < 0 ? "-" : "+"), 15 * (uint32_t)magnitude(zone));
}

SNAV_PRIVATE const char *put_speed(const page *out, char to[FIGURE_BYTES], uint32_t cm_s) {
    put_number(to, rounded_quotient(cm_s * (out->in_miles ? 2237 : 3600), 100000));
    return out->in_miles ? "mph" : "km/h";
}

SNAV_PRIVATE void put_estimate(const page *out, char to[3 * FIGURE_BYTES], const estimate *way,
                               uint32_t face, int32_t width) {
    put_text(to, way->is_done ? trip_failure(way->status).detail : "Finding a route");
    /* The climb gives up its unit first. Then the length goes, which says the least. */
    for (int32_t attempt = 0; way->is_done && way->status == SNAV_OK && attempt < 4; attempt++) {
        to[0] = 0;
        if (attempt < 2) {
            put_distance(out, to, way->distance_dm);
            put_text(to + length_of(to), attempt ? " " : "  ");
        }
        put_duration(to + length_of(to), way->duration_ds);
        if (way->ascent_dm >= 10) {
            char *unit =
                put_climb(out, put_text(to + length_of(to), attempt ? " " : "  "), way->ascent_dm);
            *unit = attempt & 1 ? 0 : ' ';
        }
        if (text_width(for_words(face), to) <= width)
            break;
    }
}

SNAV_PRIVATE message map_failure(int status) {
    switch (status) {
    case SNAV_END:
        return (message){"No map", "Add a .snav file"};
    case SNAV_CORRUPT_IMAGE:
        return (message){"Damaged map", "Copy it again"};
    case SNAV_NOT_AN_IMAGE:
        return (message){"Not a map", "Choose another file"};
    case SNAV_NEWER_FORMAT:
        return (message){"Map too new", "Update the firmware"};
    case SNAV_OUT_OF_MEMORY:
        return (message){"Map too large", "Not enough memory"};
    case SNAV_NOT_IN_IMAGE:
        return (message){"No search", "This map has no index"};
    default:
        return (message){"No map", "Cannot read the card"};
    }
}

SNAV_PRIVATE message course_failure(int status) {
    return (message){"No course", status == SNAV_END            ? "Add a .course file"
                                  : status == SNAV_BAD_COURSE   ? "The file is damaged"
                                  : status == SNAV_NEWER_FORMAT ? "Update the firmware"
                                  : status == SNAV_NOT_IN_IMAGE ? "It has one direction"
                                                                : "Cannot read the card"};
}

SNAV_PRIVATE message trip_failure(int status) {
    if (status == SNAV_NO_DETOUR)
        return (message){"No way round", "The road is blocked"};
    return (message){"No route", status == SNAV_NO_ROAD_NEARBY  ? "No road nearby"
                                 : status == SNAV_OUT_OF_MEMORY ? "Not enough memory"
                                 : status == SNAV_NO_ROUTE      ? "No road leads there"
                                                                : "It is too far"};
}

SNAV_PRIVATE message fix_failure(const traveller *self) {
    const bool is_silent = self->reception == RECEIVER_SILENT;
    return (message){"No fix", is_silent ? "The receiver is silent" : "Seeking satellites"};
}
