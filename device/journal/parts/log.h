/* The ring of blocks, and the records in them.
 *
 * Records are only ever appended, each with a checksum. When the newest block is full, the next is
 * erased, the values that live in the one after it are copied over, and last its header is written.
 * That one write makes it the newest, and retires the block that the values came from. */
#ifndef JOURNAL_LOG_H
#define JOURNAL_LOG_H

#include <stdint.h>
#include <string.h>

#include "../scopenav_journal.h"

#define JOURNAL_LEAST_BLOCK_BYTES 1024u
#define JOURNAL_BLOCK_HEADER_BYTES 20u
#define JOURNAL_RECORD_HEADER_BYTES 8u

/* A kind below SNAV_JOURNAL_KEYS is a value's key. */
enum { JOURNAL_RIDE_BEGINS = 0x40, JOURNAL_RIDE_GOES_ON = 0x41, JOURNAL_RIDE_ENDS = 0x42 };

typedef struct journal_record {
    uint32_t kind;
    uint32_t at; /* the offset of its content */
    uint32_t size;
} journal_record;

static uint32_t journal_load(const uint8_t *bytes, uint32_t size);
static void journal_store(uint8_t *bytes, uint32_t value, uint32_t size);

/* What a record with `size` bytes of content takes of a block. */
static uint32_t journal_record_bytes(uint32_t size);

/* These return SNAV_OK or SNAV_IO_ERROR. */
static int journal_read(const snav_journal *journal, uint32_t at, void *buffer, uint32_t size);
/* Gives 0 for a block without a sound header. */
static int journal_read_sequence(const snav_journal *journal, uint32_t block, uint32_t *sequence);
static int journal_find_newest(snav_journal *journal);
/* Gives up the rest of the newest block, unless it is all erased. */
static int journal_check_rest(snav_journal *journal);
/* Sets record->at. */
static int journal_append(snav_journal *journal, journal_record *record, const uint8_t *content);

/* Moves journal->used past a sound record, or returns SNAV_END. */
static int journal_next_record(snav_journal *journal, journal_record *record);

/* Returns SNAV_OK if the flash holds `bytes`, or is erased if they are NULL; else SNAV_END. */
static int journal_compare(const snav_journal *journal, uint32_t at, const uint8_t *bytes,
                           uint32_t size);

static uint32_t journal_block_after(const snav_journal *journal, uint32_t block);

#endif
