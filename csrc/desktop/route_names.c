#include "route_names.h"

#include <stddef.h>
#include <string.h>

static uint32_t with_name(uint32_t *names, uint32_t count, uint32_t name) {
    uint32_t place = count;
    while (name && place && names[place - 1] > name)
        place--;
    if (!name || (place && names[place - 1] == name))
        return count;
    memmove(names + place + 1, names + place, (count - place) * sizeof *names);
    names[place] = name;
    return count + 1;
}

uint32_t desktop_names_used(const char *points, uint32_t count, uint32_t *names) {
    uint32_t used = 0;
    for (snav_point point; count--; points += sizeof point) {
        if (!points[offsetof(snav_point, manoeuvre)])
            continue;
        memcpy(&point, points, sizeof point);
        used = with_name(names, used, point.name);
        used = with_name(names, used, point.exit_number);
        used = with_name(names, used, point.destination);
    }
    return used;
}

int64_t desktop_spell_names(snav *engine, const uint32_t *names, uint32_t count, char *text) {
    char *end = text;
    while (count--) {
        int length = snav_name(engine, *names++, end, SNAV_NAME_BYTES);
        if (length < 0)
            return length;
        end += strlen(end) + 1;
    }
    return end - text;
}
