#include "store.h"

#include <string.h>

#include "board.h"
#include "bytes.h"
#include "crc32.h"
#include "protocol.h"
#include "scopenav.h"

#if BOARD_BLOCK_BYTES < BOARD_PROGRAM_BYTES || BOARD_BLOCK_BYTES & (BOARD_BLOCK_BYTES - 1)
#error "block_bytes must be a power of two, and at least 512"
#endif

#define MAPS_START (2 * BOARD_BLOCK_BYTES)
#define RECORD_MAGIC 0x31524E53u /* "SNR1" */

/* Offsets into a record. */
enum { MAGIC = 0, SEQUENCE = 4, MAP_OFFSET = 8, MAP_SIZE = 12, MAP_CRC = 16, CRC = 20, SIZE = 24 };

static uint32_t whole_blocks(uint32_t size) {
    return (size + BOARD_BLOCK_BYTES - 1) & ~(uint32_t)(BOARD_BLOCK_BYTES - 1);
}

int store_mount(map_store *store) {
    map_store found = {.end = board_storage_open()};
    memset(store, 0, sizeof *store);
    if (found.end <= MAPS_START + BOARD_JOURNAL_BYTES)
        return SNAV_IO_ERROR;
    for (uint32_t at = 0; at < MAPS_START; at += BOARD_BLOCK_BYTES) {
        uint8_t record[SIZE];
        /* An unreadable record may be the newer one, so the other cannot be trusted either. */
        if (board_storage_read(at, record, SIZE))
            return SNAV_IO_ERROR;
        const uint32_t sequence = load_le(record + SEQUENCE, 4);
        const stored_map map = {load_le(record + MAP_OFFSET, 4), load_le(record + MAP_SIZE, 4),
                                load_le(record + MAP_CRC, 4)};
        if (load_le(record + MAGIC, 4) != RECORD_MAGIC ||
            load_le(record + CRC, 4) != crc32_extend(0, record, CRC) || map.offset < MAPS_START ||
            map.offset % BOARD_BLOCK_BYTES || map.offset > found.end ||
            map.size > found.end - map.offset || sequence <= found.sequence)
            continue;
        found.sequence = sequence;
        found.next_record = BOARD_BLOCK_BYTES - at;
        found.active = map;
    }
    found.end -= BOARD_JOURNAL_BYTES;
    *store = found;
    return SNAV_OK;
}

uint32_t store_capacity(const map_store *store) {
    return store->end ? store->end - MAPS_START : 0;
}

uint32_t store_room(const map_store *store) {
    /* A map at the high end of a small card is in the middle once copied to a larger one. */
    const uint32_t capacity = store_capacity(store), below = store->active.offset - MAPS_START;
    if (store->active.offset > MAPS_START)
        return below < capacity ? below : capacity;
    return store->active.size < capacity ? capacity - whole_blocks(store->active.size) : 0;
}

/* Partition tables and FAT boot sectors both end in 55 AA, where a record has erased bytes. */
static int check_for_files(void) {
    uint8_t signature[2];
    if (board_storage_read(510, signature, sizeof signature))
        return SNAV_IO_ERROR;
    return load_le(signature, 2) == 0xAA55 ? STATUS_WOULD_ERASE_FILES : SNAV_OK;
}

int store_place(map_store *store, stored_map *map, int may_erase, uint32_t *scratch) {
    if (map->size > store_capacity(store))
        return STATUS_TOO_LARGE;
    int status = check_for_files();
    if (status == SNAV_OK && map->size > store_room(store))
        status = STATUS_WOULD_ERASE_MAP;
    if (status != SNAV_OK && status != SNAV_IO_ERROR && may_erase) {
        const stored_map none = {MAPS_START, 0, 0};
        status = store_activate(store, &none, scratch);
    }
    const int low_end_is_taken = store->active.size && store->active.offset == MAPS_START;
    map->offset = low_end_is_taken ? store->end - whole_blocks(map->size) : MAPS_START;
    return status;
}

int store_checksum(uint32_t offset, uint32_t size, uint32_t *crc) {
    uint32_t piece[BOARD_PROGRAM_BYTES / 4];
    while (size) {
        const uint32_t count = size < sizeof piece ? size : sizeof piece;
        if (board_storage_read(offset, piece, count))
            return SNAV_IO_ERROR;
        *crc = crc32_extend(*crc, piece, count);
        offset += count;
        size -= count;
    }
    return SNAV_OK;
}

static int write_checked(uint32_t offset, const uint32_t *data, uint32_t size) {
    uint32_t stored = 0;
    if (board_storage_erase(offset))
        return SNAV_IO_ERROR;
    for (uint32_t done = 0; done < size; done += BOARD_PROGRAM_BYTES)
        if (board_storage_program(offset + done, data + done / 4))
            return SNAV_IO_ERROR;
    if (store_checksum(offset, size, &stored) || stored != crc32_extend(0, data, size))
        return SNAV_IO_ERROR;
    return SNAV_OK;
}

int store_write_block(uint32_t offset, const uint32_t *block) {
    return write_checked(offset, block, BOARD_BLOCK_BYTES);
}

int store_activate(map_store *store, const stored_map *map, uint32_t *scratch) {
    uint8_t *record = memset(scratch, 0xFF, BOARD_PROGRAM_BYTES);
    store_le(record + MAGIC, RECORD_MAGIC, 4);
    store_le(record + SEQUENCE, store->sequence + 1, 4);
    store_le(record + MAP_OFFSET, map->offset, 4);
    store_le(record + MAP_SIZE, map->size, 4);
    store_le(record + MAP_CRC, map->crc, 4);
    store_le(record + CRC, crc32_extend(0, record, CRC), 4);
    const int written = write_checked(store->next_record, scratch, BOARD_PROGRAM_BYTES);
    /* Even a failed write may have taken effect: believe only what the next start would find. */
    const int mounted = store_mount(store);
    return written ? written : mounted;
}

int store_read_map(void *context, uint32_t offset, void *buffer, uint32_t size) {
    const stored_map *map = context;
    if (offset > map->size || size > map->size - offset)
        return -1;
    return board_storage_read(map->offset + offset, buffer, size);
}
