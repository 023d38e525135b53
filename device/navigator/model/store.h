/* The values that the navigator keeps in its journal, if it has one. docs/navigator.md lists them.
 * A value is checked as it is read, since a journal's file may come from anywhere. */
#ifndef NAVIGATOR_STORE_H
#define NAVIGATOR_STORE_H

#include "../../journal/scopenav_journal.h"
#include "../private.h"

#define MOST_SAVED 12
#define MOST_RECENT 6

enum store_key {
    KEY_SETTINGS,
    KEY_MAP,
    KEY_TRIP,
    KEY_COURSE_MARK,
    KEY_START,
    KEY_HOME = 16,
    KEY_SAVED,
    KEY_RECENT = KEY_SAVED + MOST_SAVED,
    KEY_END = KEY_RECENT + MOST_RECENT
};

typedef struct store {
    snav_journal *journal; /* may be NULL */
    bool has_failed;       /* a write has, since the navigator last looked */
} store;

/* Fills all of `value`, with zeros beyond what is stored. Returns whether anything is. */
SNAV_PRIVATE bool load(const store *kept, uint32_t key, void *value, uint32_t size);

/* Zeros at the end take no room, so put a name last. Returns whether it was written. */
SNAV_PRIVATE bool save(store *kept, uint32_t key, const void *value, uint32_t size);

/* Takes the result of any other write. */
SNAV_PRIVATE void note_write(store *kept, int status);

#endif
