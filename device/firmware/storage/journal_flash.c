#include "board.h"

#if BOARD_JOURNAL_BYTES
#include "journal_flash.h"

static uint32_t start_of(const void *context) {
    return ((const stored_journal *)context)->start;
}

static int read_bytes(void *context, uint32_t offset, void *buffer, uint32_t size) {
    return board_storage_read(start_of(context) + offset, buffer, size);
}

static int write_bytes(void *context, uint32_t offset, const void *data, uint32_t size) {
    return board_storage_append(start_of(context) + offset, data, size);
}

static int erase_block(void *context, uint32_t offset) {
    return board_storage_erase(start_of(context) + offset);
}

void journal_flash_mount(stored_journal *stored, const map_store *store) {
    const snav_journal_config config = {.read = read_bytes,
                                        .write = write_bytes,
                                        .erase = erase_block,
                                        .context = stored,
                                        .block_bytes = BOARD_BLOCK_BYTES,
                                        .bytes = BOARD_JOURNAL_BYTES};
    if (stored->is_open || !store->end || store->active.offset + store->active.size > store->end)
        return;
    stored->start = store->end;
    stored->is_open = snav_journal_open(&stored->journal, &config) == SNAV_OK;
}
#endif
