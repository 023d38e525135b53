#include "store.h"

SNAV_PRIVATE bool load(const store *kept, uint32_t key, void *value, uint32_t size) {
    memset(value, 0, size);
    if (kept->journal && kept->journal->calls.get(kept->journal, key, value, size) > 0)
        return true;
    memset(value, 0, size); /* a read may have failed half-way */
    return false;
}

SNAV_PRIVATE void note_write(store *kept, int status) {
    kept->has_failed |= status < 0;
}

SNAV_PRIVATE bool save(store *kept, uint32_t key, const void *value, uint32_t size) {
    if (!kept->journal)
        return false;
    while (size > 1 && !((const uint8_t *)value)[size - 1])
        size--;
    const int status = kept->journal->calls.put(kept->journal, key, value, size);
    note_write(kept, status);
    return status >= 0;
}
