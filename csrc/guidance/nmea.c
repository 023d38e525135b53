/* NMEA 0183: position fixes from RMC, GGA, GNS and GLL sentences. It needs no other file.
 *
 * A receiver tells of each moment in several sentences, in an order of its own. Only RMC has the
 * course, and any of them may disown the position. So a moment's fix waits for the kinds of
 * sentence that the moment before had. */
#include <stdbool.h>
#include <string.h>

#include "../scopenav.h"

#define MAX_FIELDS 13
#define BAD_NUMBER 0xFFFFFFFFu
/* Below this, in thousandths of a knot, a receiver's course is mostly noise. */
#define LEAST_SPEED 3000u

enum { RMC_SPEED = 7, RMC_COURSE = 8 };
enum { NMEA_RMC, NMEA_GGA, NMEA_GNS, NMEA_GLL, NMEA_VTG, NMEA_GSA, NMEA_KINDS };
/* Each satellite system may have a GSA of its own, and one with a fix is enough. */
enum { DISOWNED = 1, A_SYSTEM_LOST = 2, A_SYSTEM_FIXED = 4 };

/* Where a sentence has what, counted in fields from the address. */
typedef struct nmea_layout {
    char type[3];
    uint8_t time;
    uint8_t latitude; /* then its side, the longitude and its side */
    uint8_t status;
    uint8_t mode; /* which versions before 2.3 lack */
    uint8_t last; /* that every receiver sends and that is read here */
} nmea_layout;

static const nmea_layout nmea_layouts[NMEA_KINDS] = {
    {{'R', 'M', 'C'}, 1, 3, 2, 12, 9}, {{'G', 'G', 'A'}, 1, 2, 6, 6, 7},
    {{'G', 'N', 'S'}, 1, 2, 6, 6, 7},  {{'G', 'L', 'L'}, 5, 1, 6, 7, 6},
    {{'V', 'T', 'G'}, 0, 0, 0, 9, 0},  {{'G', 'S', 'A'}, 0, 0, 0, 2, 0},
};

typedef struct nmea_field {
    const char *at;
    const char *end;
} nmea_field;

static uint32_t hex_digit(char character) {
    uint32_t digit = (uint32_t)(uint8_t)character - '0';
    uint32_t letter = ((uint32_t)(uint8_t)character | 0x20) - 'a';
    return digit < 10 ? digit : letter < 6 ? letter + 10 : 0x100;
}

static bool is_digit(const char *at, const char *end) {
    return at < end && hex_digit(*at) < 10;
}

/* Splits a number into its digits, most significant first: `whole` before the point and `decimals`
 * after it, padded with zeros. Returns false if it is not a number or is too large. */
static bool read_digits(nmea_field field, uint32_t whole, uint32_t decimals, uint8_t *digits) {
    const char *point = field.at;
    while (is_digit(point, field.end))
        point++;
    uint32_t count = (uint32_t)(point - field.at);
    if (!count || count > whole || (point < field.end && *point != '.'))
        return false;
    memset(digits, 0, whole + decimals);
    for (uint32_t place = whole - count; field.at < field.end; field.at++) {
        if (field.at == point)
            continue;
        if (!is_digit(field.at, field.end))
            return false;
        if (place < whole + decimals)
            digits[place++] = (uint8_t)(*field.at - '0');
    }
    return true;
}

static uint32_t decimal_value(const uint8_t *digits, uint32_t count) {
    uint32_t value = 0;
    while (count--)
        value = value * 10 + *digits++;
    return value;
}

static uint32_t read_thousandths(nmea_field field) {
    uint8_t digits[8];
    return read_digits(field, 5, 3, digits) ? decimal_value(digits, 8) : BAD_NUMBER;
}

static uint32_t read_time(nmea_field field) {
    uint8_t digits[9];
    if (!read_digits(field, 6, 3, digits))
        return SNAV_NO_TIME;
    return (decimal_value(digits, 2) * 60 + decimal_value(digits + 2, 2)) * 60000 +
           decimal_value(digits + 4, 5);
}

/* Reads dddmm.mmmmm and the letter after it. `sides` has the positive one first. */
static bool read_angle(const nmea_field *fields, const char *sides, uint32_t limit,
                       int32_t *angle) {
    uint8_t digits[10];
    if (!read_digits(fields[0], 5, 5, digits) || digits[3] > 5 || fields[1].end - fields[1].at != 1)
        return false;
    /* Long division by 6 turns minutes into degrees; 43 / 256 is a sixth for numbers below 60. */
    uint32_t value = decimal_value(digits, 3);
    uint32_t rest = digits[3];
    for (uint32_t i = 4; i < sizeof digits; i++) {
        rest = rest * 10 + digits[i];
        uint32_t sixth = (rest * 43) >> 8;
        value = value * 10 + sixth;
        rest -= 6 * sixth;
    }
    value += rest >= 3;
    char side = *fields[1].at;
    *angle = side == sides[0] ? (int32_t)value : -(int32_t)value;
    return value <= limit && (side == sides[0] || side == sides[1]);
}

/* A status has a character for each satellite system. These stand for a position that is void,
 * typed in or simulated: first the letters, then the digits of GGA. */
static bool has_fix(nmea_field status) {
    for (; status.at < status.end; status.at++) {
        const char *unreal = "VNMS078";
        while (*unreal && *unreal != *status.at)
            unreal++;
        if (!*unreal)
            return true;
    }
    return false;
}

/* Returns the course plus 1, or 0 if there is none to trust. */
static uint32_t read_course(const nmea_field *fields) {
    uint8_t digits[4];
    uint32_t speed = read_thousandths(fields[RMC_SPEED]);
    if (speed == BAD_NUMBER || speed < LEAST_SPEED ||
        !read_digits(fields[RMC_COURSE], 3, 1, digits))
        return 0;
    uint32_t course = decimal_value(digits, 3) + (digits[3] >= 5);
    return course < 360 ? course + 1 : course == 360;
}

/* Returns the number of fields, of which the first MAX_FIELDS are given, or 0 for damage. */
static uint32_t split_sentence(snav_nmea *reader, const char *at, const char *end,
                               nmea_field *fields) {
    uint32_t count = 0;
    uint32_t sum = 0;
    for (const char *start = at;; sum ^= (uint8_t)*at++) {
        bool ends = at == end || *at == '*' || *at == '\r' || *at == '\n';
        if (ends || *at == ',') {
            if (count < MAX_FIELDS) {
                fields[count].at = start;
                fields[count++].end = at;
            }
            if (ends)
                break;
            start = at + 1;
        } else if (*at < ' ' || *at > '~' || *at == '$') {
            return 0;
        }
    }
    /* Some sources send no checksums. From one that does, a line without is one that was cut. */
    if (at == end || *at != '*')
        return reader->has_checksums ? 0 : count;
    if (end - at < 3 || (hex_digit(at[1]) << 4 | hex_digit(at[2])) != sum)
        return 0;
    reader->has_checksums = 1;
    return count;
}

/* Returns NMEA_KINDS for a sentence that is not read. */
static uint32_t kind_of(nmea_field address) {
    /* Any two letters name the talker, but for a P, which starts a maker's own sentence. */
    uint32_t kind = address.end - address.at != 5 || *address.at == 'P' ? NMEA_KINDS : 0;
    for (; kind < NMEA_KINDS; kind++) {
        const char *type = nmea_layouts[kind].type;
        if (address.at[2] == type[0] && address.at[3] == type[1] && address.at[4] == type[2])
            break;
    }
    return kind;
}

/* Counts a sentence to its moment. Without times, a moment ends when a kind comes again. */
static void join_moment(snav_nmea *reader, uint32_t kind, uint32_t time) {
    bool is_timed = time != SNAV_NO_TIME && reader->time_ms != SNAV_NO_TIME;
    if (!reader->seen || (is_timed ? time != reader->time_ms : reader->seen >> kind & 1)) {
        /* Kinds that never share a moment must not be awaited in turn for ever. */
        bool was_whole = !(reader->awaited & ~reader->seen);
        reader->awaited = reader->seen & (was_whole ? 0xFF : reader->awaited);
        reader->seen = reader->marks = reader->has_fixed = 0;
        reader->course = 0;
        reader->time_ms = time;
        reader->moments++;
    } else if (time != SNAV_NO_TIME) {
        reader->time_ms = time;
    }
    reader->seen |= (uint8_t)(1u << kind);
}

static void mark_moment(snav_nmea *reader, uint32_t mark) {
    reader->marks |= (uint8_t)mark;
    reader->is_void = reader->marks & DISOWNED || reader->marks == A_SYSTEM_LOST;
}

int snav_nmea_read(snav_nmea *reader, const char *line, uint32_t size, snav_fix *fix) {
    nmea_field fields[MAX_FIELDS];
    uint32_t count =
        size && *line == '$' ? split_sentence(reader, line + 1, line + size, fields) : 0;
    if (!count)
        return SNAV_NMEA_DAMAGED;
    uint32_t kind = kind_of(fields[0]);
    if (kind == NMEA_KINDS)
        return SNAV_NMEA_OTHER;
    const nmea_layout *layout = &nmea_layouts[kind];
    if (count <= layout->last)
        return SNAV_NMEA_DAMAGED;
    const nmea_field *mode = &fields[layout->mode];
    bool has_mode = count > layout->mode && mode->at != mode->end;
    if (kind >= NMEA_VTG) {
        /* The N of a VTG may only mean that there is no course. */
        if (has_mode && kind == NMEA_GSA)
            mark_moment(reader, *mode->at == '1' ? A_SYSTEM_LOST : A_SYSTEM_FIXED);
        else if (has_mode && (*mode->at == 'S' || *mode->at == 'M'))
            mark_moment(reader, DISOWNED);
        return SNAV_NMEA_OTHER;
    }

    const nmea_field *place = &fields[layout->latitude];
    bool is_real =
        has_fix(fields[layout->status]) && (!has_mode || has_fix(*mode)) && place->at != place->end;
    snav_position position;
    if (is_real && !(read_angle(place, "NS", 90000000, &position.lat) &&
                     read_angle(place + 2, "EW", 180000000, &position.lon)))
        return SNAV_NMEA_DAMAGED;
    join_moment(reader, kind, read_time(fields[layout->time]));
    mark_moment(reader, is_real ? 0 : DISOWNED);
    if (kind == NMEA_RMC)
        reader->course = (uint16_t)read_course(fields);
    if (!is_real || reader->is_void)
        return SNAV_NMEA_NO_FIX;
    if (reader->has_fixed || (reader->awaited & ~reader->seen && !reader->never_waits))
        return SNAV_NMEA_OTHER;
    reader->has_fixed = 1;
    memset(fix, 0, sizeof *fix);
    fix->position = position;
    fix->has_heading = reader->course != 0;
    fix->heading = (uint16_t)(reader->course - fix->has_heading);
    return SNAV_NMEA_FIX;
}
