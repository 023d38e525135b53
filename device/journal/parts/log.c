#include "log.h"

#define JOURNAL_MAGIC 0x314A4E53u /* "SNJ1" */
#define JOURNAL_LAST_SEQUENCE 0xFFFFFFFFu
#define JOURNAL_ERASED 0xFFu
#define JOURNAL_WRITE_BYTES 128u
#define JOURNAL_READ_BYTES 64u

static uint32_t journal_load(const uint8_t *bytes, uint32_t size) {
    uint32_t value = 0;
    while (size--)
        value = value << 8 | bytes[size];
    return value;
}

static void journal_store(uint8_t *bytes, uint32_t value, uint32_t size) {
    for (; size--; value >>= 8)
        *bytes++ = (uint8_t)value;
}

static uint32_t journal_least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

/* Extends `crc`, which starts at 0, as zlib's crc32 does. */
static uint32_t journal_crc(uint32_t crc, const uint8_t *bytes, uint32_t size) {
    static const uint32_t remainders[16] = {0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC,
                                            0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
                                            0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C,
                                            0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C};
    crc = ~crc;
    while (size--) {
        crc ^= *bytes++;
        crc = crc >> 4 ^ remainders[crc & 15];
        crc = crc >> 4 ^ remainders[crc & 15];
    }
    return ~crc;
}

static uint32_t journal_record_bytes(uint32_t size) {
    return JOURNAL_RECORD_HEADER_BYTES + ((size + 3) & ~3u);
}

static uint32_t journal_block_after(const snav_journal *journal, uint32_t block) {
    block += journal->config.block_bytes;
    return block == journal->config.bytes ? 0 : block;
}

static int journal_read(const snav_journal *journal, uint32_t at, void *buffer, uint32_t size) {
    const snav_journal_config *flash = &journal->config;
    return flash->read(flash->context, at, buffer, size) ? SNAV_IO_ERROR : SNAV_OK;
}

static int journal_compare(const snav_journal *journal, uint32_t at, const uint8_t *bytes,
                           uint32_t size) {
    uint8_t piece[JOURNAL_READ_BYTES];
    for (uint32_t done = 0; done < size; done++) {
        const uint32_t place = done & (JOURNAL_READ_BYTES - 1);
        if (!place &&
            journal_read(journal, at + done, piece, journal_least(size - done, sizeof piece)))
            return SNAV_IO_ERROR;
        if (piece[place] != (bytes ? bytes[done] : JOURNAL_ERASED))
            return SNAV_END;
    }
    return SNAV_OK;
}

/* Reads it back, since worn or locked flash fails without a word. */
static int journal_write(const snav_journal *journal, uint32_t at, const uint32_t *words,
                         uint32_t size) {
    const snav_journal_config *flash = &journal->config;
    const int has_failed = flash->write(flash->context, at, words, size) ||
                           journal_compare(journal, at, (const uint8_t *)words, size);
    return has_failed ? SNAV_IO_ERROR : SNAV_OK;
}

static void journal_make_header(const snav_journal *journal, uint32_t sequence, uint8_t *header) {
    journal_store(header, JOURNAL_MAGIC, 4);
    journal_store(header + 4, sequence, 4);
    journal_store(header + 8, journal->config.block_bytes, 4);
    journal_store(header + 12, journal->config.bytes, 4);
    journal_store(header + 16, journal_crc(0, header, 16), 4);
}

static int journal_read_sequence(const snav_journal *journal, uint32_t block, uint32_t *sequence) {
    uint8_t header[JOURNAL_BLOCK_HEADER_BYTES];
    if (journal_read(journal, block, header, sizeof header))
        return SNAV_IO_ERROR;
    *sequence = journal_load(header + 4, 4);
    journal_make_header(journal, *sequence, header);
    const int status = journal_compare(journal, block, header, sizeof header);
    if (status == SNAV_END)
        *sequence = 0;
    return status < 0 ? status : SNAV_OK;
}

static int journal_find_newest(snav_journal *journal) {
    const snav_journal_config *flash = &journal->config;
    /* An empty journal is as one whose last block is full. */
    journal->block = flash->bytes - flash->block_bytes;
    journal->used = flash->block_bytes;
    for (uint32_t block = 0; block < flash->bytes; block += flash->block_bytes) {
        uint32_t sequence;
        if (journal_read_sequence(journal, block, &sequence))
            return SNAV_IO_ERROR;
        if (sequence > journal->sequence) {
            journal->sequence = sequence;
            journal->block = block;
        }
    }
    return SNAV_OK;
}

static int journal_next_record(snav_journal *journal, journal_record *record) {
    const uint32_t room = journal->config.block_bytes - journal->used;
    uint8_t piece[JOURNAL_READ_BYTES];
    if (room < JOURNAL_RECORD_HEADER_BYTES)
        return SNAV_END;
    if (journal_read(journal, journal->block + journal->used, piece, JOURNAL_RECORD_HEADER_BYTES))
        return SNAV_IO_ERROR;
    record->kind = journal_load(piece, 2);
    record->size = journal_load(piece + 2, 2);
    record->at = journal->block + journal->used + JOURNAL_RECORD_HEADER_BYTES;
    if (record->size > SNAV_JOURNAL_VALUE_BYTES || journal_record_bytes(record->size) > room)
        return SNAV_END;
    const uint32_t stored_crc = journal_load(piece + 4, 4);
    uint32_t crc = journal_crc(0, piece, 4);
    for (uint32_t done = 0; done < record->size; done += JOURNAL_READ_BYTES) {
        const uint32_t count = journal_least(record->size - done, sizeof piece);
        if (journal_read(journal, record->at + done, piece, count))
            return SNAV_IO_ERROR;
        crc = journal_crc(crc, piece, count);
    }
    if (crc != stored_crc)
        return SNAV_END;
    journal->used += journal_record_bytes(record->size);
    return SNAV_OK;
}

static int journal_check_rest(snav_journal *journal) {
    const uint32_t rest = journal->config.block_bytes - journal->used;
    const int status = journal_compare(journal, journal->block + journal->used, NULL, rest);
    if (status == SNAV_END)
        journal->used += rest;
    return status < 0 ? status : SNAV_OK;
}

/* Returns what the key's record takes of `block`: 0 if it is not there. */
static uint32_t journal_bytes_in(const snav_journal *journal, uint32_t key, uint32_t block) {
    const uint32_t size = journal->value_bytes[key];
    const int is_there = size && journal->value_at[key] - block < journal->config.block_bytes;
    return is_there ? journal_record_bytes(size) : 0;
}

static int journal_begin_block(snav_journal *journal, uint32_t *piece) {
    const snav_journal_config *flash = &journal->config;
    const uint32_t block = journal_block_after(journal, journal->block);
    const uint32_t oldest = journal_block_after(journal, block);
    uint32_t end = block + JOURNAL_BLOCK_HEADER_BYTES;
    /* A header that fails may yet have taken effect, and would outrank later records here. */
    journal->used = flash->block_bytes;
    /* Even a block that looks erased may be only half so. */
    if (journal->sequence == JOURNAL_LAST_SEQUENCE || flash->erase(flash->context, block))
        return SNAV_IO_ERROR;
    for (uint32_t key = 0; key < SNAV_JOURNAL_KEYS; key++) {
        uint32_t from = journal->value_at[key] - JOURNAL_RECORD_HEADER_BYTES;
        for (uint32_t left = journal_bytes_in(journal, key, oldest); left;) {
            const uint32_t count = journal_least(left, JOURNAL_WRITE_BYTES);
            if (journal_read(journal, from, piece, count) ||
                journal_write(journal, end, piece, count))
                return SNAV_IO_ERROR;
            from += count, end += count, left -= count;
        }
    }
    journal_make_header(journal, journal->sequence + 1, (uint8_t *)piece);
    if (journal_write(journal, block, piece, JOURNAL_BLOCK_HEADER_BYTES))
        return SNAV_IO_ERROR;

    journal->sequence++;
    journal->block = block;
    journal->used = JOURNAL_BLOCK_HEADER_BYTES;
    for (uint32_t key = 0; key < SNAV_JOURNAL_KEYS; key++) {
        const uint32_t moved = journal_bytes_in(journal, key, oldest);
        if (moved)
            journal->value_at[key] = block + journal->used + JOURNAL_RECORD_HEADER_BYTES;
        journal->used += moved;
    }
    return SNAV_OK;
}

static int journal_append(snav_journal *journal, journal_record *record, const uint8_t *content) {
    const uint32_t block_bytes = journal->config.block_bytes;
    const uint32_t total = journal_record_bytes(record->size);
    uint32_t words[JOURNAL_WRITE_BYTES / 4];
    uint8_t *piece = (uint8_t *)words;
    if (total > block_bytes - journal->used && journal_begin_block(journal, words))
        return SNAV_IO_ERROR;
    /* Only flash that something else wrote can have more values than leave room for a record. */
    if (total > block_bytes - journal->used)
        return SNAV_IO_ERROR;

    const uint32_t start = journal->block + journal->used, used = journal->used + total;
    record->at = start + JOURNAL_RECORD_HEADER_BYTES;
    journal->used = block_bytes; /* nothing may follow a record that fails */
    journal_store(piece, record->kind | record->size << 16, 4);
    journal_store(piece + 4, journal_crc(journal_crc(0, piece, 4), content, record->size), 4);
    for (uint32_t done = JOURNAL_RECORD_HEADER_BYTES, written = 0; written < total;) {
        const uint32_t count = journal_least(total - written, JOURNAL_WRITE_BYTES);
        for (; done < written + count; done++) {
            const uint32_t place = done - JOURNAL_RECORD_HEADER_BYTES;
            piece[done - written] = place < record->size ? content[place] : JOURNAL_ERASED;
        }
        if (journal_write(journal, start + written, words, count))
            return SNAV_IO_ERROR;
        written += count;
    }
    journal->used = used;
    return SNAV_OK;
}
