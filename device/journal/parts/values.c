#include "values.h"

static void journal_note_value(snav_journal *journal, const journal_record *record) {
    journal->value_at[record->kind] = record->at;
    journal->value_bytes[record->kind] = (uint16_t)record->size;
}

int snav_journal_get(snav_journal *journal, uint32_t key, void *value, uint32_t size) {
    if (key >= SNAV_JOURNAL_KEYS || !journal->config.bytes)
        return SNAV_BAD_CALL;
    const uint32_t length = journal->value_bytes[key], count = size < length ? size : length;
    if (count && journal_read(journal, journal->value_at[key], value, count))
        return SNAV_IO_ERROR;
    return (int)length;
}

/* A new block must take all the values at once, and the longest record after them. */
static int journal_has_room(const snav_journal *journal, const journal_record *record) {
    uint32_t total = JOURNAL_BLOCK_HEADER_BYTES + journal_record_bytes(SNAV_JOURNAL_VALUE_BYTES);
    for (uint32_t key = 0; key < SNAV_JOURNAL_KEYS; key++) {
        const uint32_t size = key == record->kind ? record->size : journal->value_bytes[key];
        total += size ? journal_record_bytes(size) : 0;
    }
    return total <= journal->config.block_bytes;
}

int snav_journal_put(snav_journal *journal, uint32_t key, const void *value, uint32_t size) {
    journal_record record = {key, 0, size};
    if (key >= SNAV_JOURNAL_KEYS || size > SNAV_JOURNAL_VALUE_BYTES || !journal->config.bytes)
        return SNAV_BAD_CALL;
    /* A write that failed may yet have taken effect, so after one even the same value is stored. */
    if (size == journal->value_bytes[key] && !journal->has_failed &&
        journal_compare(journal, journal->value_at[key], value, size) == SNAV_OK)
        return SNAV_OK;
    if (size && !journal_has_room(journal, &record))
        return SNAV_OUT_OF_MEMORY;
    if (journal_append(journal, &record, value)) {
        journal->has_failed = 1;
        return SNAV_IO_ERROR;
    }
    journal_note_value(journal, &record);
    return SNAV_OK;
}
