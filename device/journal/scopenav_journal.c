/* The whole journal. Compile this file alone, unless you compile the navigator, which has it. */
#include "scopenav_journal.h"

#include "parts/log.c"
#include "parts/rides.c"
#include "parts/values.c"

static int journal_suits(const snav_journal_config *config) {
    const uint32_t block = config->block_bytes;
    return config->read && config->write && config->erase && block >= JOURNAL_LEAST_BLOCK_BYTES &&
           !(block & (block - 1)) && !(config->bytes & (block - 1)) && config->bytes >> 2 >= block;
}

/* Goes through the newest block's records, or an older one's as if that were the newest. */
static int journal_replay_block(snav_journal *journal) {
    journal_record record;
    int status;
    journal->used = JOURNAL_BLOCK_HEADER_BYTES;
    while ((status = journal_next_record(journal, &record)) == SNAV_OK) {
        if (record.kind < SNAV_JOURNAL_KEYS)
            journal_note_value(journal, &record);
        else if ((status = journal_note_ride(journal, &record)) != SNAV_OK)
            break;
    }
    return status == SNAV_END ? SNAV_OK : status;
}

/* The block after the newest is left out: it may have been half erased. */
static int journal_replay(snav_journal *journal) {
    const uint32_t newest = journal->block;
    uint32_t age = 0;
    for (uint32_t at = 2 * journal->config.block_bytes; at < journal->config.bytes; age++)
        at += journal->config.block_bytes;
    journal->block = journal_block_after(journal, newest);
    do {
        uint32_t sequence;
        journal->block = journal_block_after(journal, journal->block);
        int status = journal_read_sequence(journal, journal->block, &sequence);
        if (status == SNAV_OK && sequence && sequence == journal->sequence - age)
            status = journal_replay_block(journal);
        if (status != SNAV_OK)
            return status;
    } while (age--);
    return journal_check_rest(journal);
}

int snav_journal_open(snav_journal *journal, const snav_journal_config *config) {
    const snav_journal_config given = *config;
    memset(journal, 0, sizeof *journal);
    journal->calls.get = snav_journal_get;
    journal->calls.put = snav_journal_put;
    journal->calls.record = snav_journal_record;
    journal->calls.flush = snav_journal_flush;
    journal->calls.end_ride = snav_journal_end_ride;
    journal->calls.unfinished_ride = snav_journal_unfinished_ride;
    if (!journal_suits(&given))
        return SNAV_BAD_CALL;
    journal->config = given;
    int status = journal_find_newest(journal);
    if (status == SNAV_OK && journal->sequence)
        status = journal_replay(journal);
    if (status != SNAV_OK)
        journal->config.bytes = journal->ride.is_open = journal->ride.is_stored = 0;
    return status;
}
