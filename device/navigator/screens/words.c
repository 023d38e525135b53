#include "words.h"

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
                                                                : "Cannot read the card"};
}

SNAV_PRIVATE message trip_failure(int status) {
    return (message){"No route", status == SNAV_NO_ROAD_NEARBY  ? "No road nearby"
                                 : status == SNAV_OUT_OF_MEMORY ? "Not enough memory"
                                 : status == SNAV_NO_ROUTE      ? "No road leads there"
                                                                : "It is too far"};
}

SNAV_PRIVATE message fix_failure(const traveller *self) {
    const bool is_silent = self->reception == RECEIVER_SILENT;
    return (message){"No fix", is_silent ? "The receiver is silent" : "Seeking satellites"};
}
