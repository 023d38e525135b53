#include "opl.h"

#include <stdbool.h>
#include <string.h>

#define DECIMALS 7

/* No function here moves past the newline that ends its line. */

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool take(const char **at, char wanted) {
    bool found = **at == wanted;
    *at += found;
    return found;
}

static uint64_t take_digits(const char **at, uint64_t value) {
    for (; is_digit(**at); ++*at)
        value = 10 * value + (uint64_t)(**at - '0');
    return value;
}

static int64_t take_integer(const char **at) {
    bool is_negative = take(at, '-');
    uint64_t value = take_digits(at, 0);
    return (int64_t)(is_negative ? 0 - value : value);
}

static int32_t take_coordinate(const char **at) {
    bool is_negative = take(at, '-');
    if (!is_digit(**at))
        return OPL_NOWHERE;
    uint64_t value = take_digits(at, 0);
    take(at, '.');
    const char *fraction = *at;
    value = take_digits(at, value);
    for (int64_t decimals = *at - fraction; decimals < DECIMALS; decimals++)
        value *= 10;
    return (int32_t)(is_negative ? 0 - value : value);
}

static bool take_field(const char **at, char letter) {
    return take(at, ' ') && take(at, letter);
}

static void skip_field(const char **at) {
    while (**at != ' ' && **at != '\n')
        ++*at;
}

static bool take_head(const char *text, const char **at, opl_object *object) {
    if (!take(at, 'n') && !take(at, 'w') && !take(at, 'r'))
        return false;
    *object = (opl_object){.kind = (*at)[-1]};
    object->id = take_integer(at);
    if (!take_field(at, 'v'))
        return false;
    object->version = take_integer(at);
    if (!take_field(at, 'd'))
        return false;
    object->is_visible = take(at, 'V');
    skip_field(at);
    if (!take_field(at, 'T'))
        return false;
    object->tags = *at - text;
    skip_field(at);
    object->tags_end = *at - text;
    return true;
}

int64_t opl_read(const char *text, int64_t count, opl_object *objects, int64_t most_points,
                 int64_t *node, int32_t *lat, int32_t *lon) {
    const char *at = text;
    int64_t points = 0;
    for (opl_object *object = objects; object < objects + count; object++) {
        if (!take_head(text, &at, object))
            return -1;
        if (take_field(&at, 'M')) {
            object->members = at - text;
            skip_field(&at);
            object->members_end = at - text;
        } else if (take(&at, 'N')) {
            for (; take(&at, 'n'); take(&at, ',')) {
                if (points == most_points)
                    return -1;
                node[points] = take_integer(&at);
                lon[points] = take(&at, 'x') ? take_coordinate(&at) : OPL_NOWHERE;
                lat[points] = take(&at, 'y') ? take_coordinate(&at) : OPL_NOWHERE;
                points++;
                object->point_count++;
            }
        } else if (take(&at, 'x')) {
            object->lon = take_coordinate(&at);
            object->lat = take_field(&at, 'y') ? take_coordinate(&at) : OPL_NOWHERE;
        }
        if (!take(&at, '\n'))
            return -1;
    }
    return points;
}

static bool begins_with(const char *tag, const char *end, const char *prefix) {
    while (tag < end && *prefix && *tag == *prefix)
        tag++, prefix++;
    return !*prefix;
}

int64_t opl_pick_tags(const char *text, int64_t count, const opl_object *objects,
                      int32_t prefix_count, char *const *prefixes, char *picked) {
    /* The prefixes that share a first byte lie within one of these ranges. */
    int32_t first[256] = {0}, stop[256] = {0};
    for (int32_t i = 0; i < prefix_count; i++) {
        uint8_t initial = (uint8_t)prefixes[i][0];
        if (!stop[initial])
            first[initial] = i;
        stop[initial] = i + 1;
    }
    char *out = picked;
    for (const opl_object *object = objects; object < objects + count; object++) {
        const char *last = text + object->tags_end;
        for (const char *tag = text + object->tags; tag < last;) {
            const char *comma = memchr(tag, ',', (size_t)(last - tag)), *end = comma ? comma : last;
            for (int32_t i = first[(uint8_t)*tag]; i < stop[(uint8_t)*tag]; i++)
                if (begins_with(tag, end, prefixes[i])) {
                    *out++ = ',';
                    memcpy(out, tag, (size_t)(end - tag));
                    out += end - tag;
                    break;
                }
            tag = end + 1;
        }
        *out++ = '\n';
    }
    return out - picked;
}
