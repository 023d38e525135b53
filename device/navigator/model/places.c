#include "places.h"

#include "../map/camera.h"
#include "../paint/text.h"
#include "receiver.h"

#define SAME_SPOT_M 15

static uint32_t end_of_kind(uint32_t key) {
    return key == KEY_HOME ? KEY_SAVED : key < KEY_RECENT ? KEY_RECENT : KEY_END;
}

SNAV_PRIVATE bool load_place(const store *kept, uint32_t key, kept_place *one) {
    const bool is_stored = load(kept, key, one, sizeof *one);
    one->name[SNAV_NAME_BYTES - 1] = 0;
    return is_stored && is_on_earth(&one->position);
}

SNAV_FRAMED bool keep_place(store *kept, uint32_t kind, const kept_place *one) {
    uint32_t same = 0, oldest = kind, lowest = UINT32_MAX, highest = 0;
    kept_place other;
    for (uint32_t key = kind; key < end_of_kind(kind); key++) {
        const uint32_t serial = load_place(kept, key, &other) ? other.serial : 0;
        if (serial && !are_apart(&other.position, &one->position, SAME_SPOT_M))
            same = key;
        if (serial < lowest) {
            lowest = serial;
            oldest = key;
        }
        highest = serial > highest ? serial : highest;
    }
    if (kind == KEY_SAVED && !same && lowest)
        return false;
    other = (kept_place){one->position, highest + 1, ""};
    put_text(other.name, one->name);
    return save(kept, same ? same : oldest, &other, sizeof other);
}

SNAV_FRAMED int32_t list_places(const store *kept, uint8_t keys[MOST_PLACES]) {
    uint32_t serials[MOST_PLACES] = {0};
    int32_t count = 0;
    for (uint32_t key = KEY_HOME; key < KEY_END; key++) {
        kept_place one;
        if (!load_place(kept, key, &one))
            continue;
        int32_t at = count++;
        for (; at && end_of_kind(keys[at - 1]) == end_of_kind(key) && serials[at - 1] < one.serial;
             at--) {
            keys[at] = keys[at - 1];
            serials[at] = serials[at - 1];
        }
        keys[at] = (uint8_t)key;
        serials[at] = one.serial;
    }
    return count;
}
