/* The navigator's journal, in the last BOARD_JOURNAL_BYTES of the storage. */
#ifndef JOURNAL_FLASH_H
#define JOURNAL_FLASH_H

#include "../../journal/scopenav_journal.h"
#include "store.h"

/* Zero it to begin. */
typedef struct stored_journal {
    snav_journal journal;
    uint32_t start; /* in the storage */
    uint8_t is_open;
} stored_journal;

/* Opens the journal, unless it is open, or a map from earlier firmware lies in its place. */
void journal_flash_mount(stored_journal *stored, const map_store *store);

#endif
