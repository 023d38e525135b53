/* Home, saved places and recent destinations. They live in the journal alone. */
#ifndef NAVIGATOR_PLACES_H
#define NAVIGATOR_PLACES_H

#include "store.h"

#define MOST_PLACES (KEY_END - KEY_HOME)

typedef struct kept_place {
    snav_position position;
    uint32_t serial; /* higher for a later one */
    char name[SNAV_NAME_BYTES];
} kept_place;

/* Returns whether there is one under the store_key. */
SNAV_PRIVATE bool load_place(const store *kept, uint32_t key, kept_place *one);

/* `kind` is KEY_HOME, KEY_SAVED or KEY_RECENT. It replaces one of that kind at the same spot, or
 * Home, or the oldest recent one. Returns whether it was written. */
SNAV_FRAMED bool keep_place(store *kept, uint32_t kind, const kept_place *one);

/* Gives their keys: Home, the saved ones and the recent ones, the latest of each first. Returns how
 * many there are. */
SNAV_FRAMED int32_t list_places(const store *kept, uint8_t keys[MOST_PLACES]);

#endif
