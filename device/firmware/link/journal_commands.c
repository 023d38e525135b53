/* The commands that let a host read the journal. */
#include "commands.h"
#include "protocol.h"

#if BOARD_JOURNAL_BYTES

int handle_journal(application *app) {
    if (!app->journal.is_open)
        return STATUS_NO_JOURNAL;
    /* If this fails, what was written before is still worth reading. */
    (void)snav_journal_flush(&app->journal.journal);
    give(app, BOARD_JOURNAL_BYTES, 4);
    give(app, BOARD_BLOCK_BYTES, 4);
    return SNAV_OK;
}

int handle_recall(application *app) {
    const uint32_t offset = take(app, 4);
    const uint32_t size = take(app, 2);
    if (!app->journal.is_open)
        return STATUS_NO_JOURNAL;
    if (size > BOARD_PAYLOAD_BYTES || offset > BOARD_JOURNAL_BYTES - size)
        return SNAV_BAD_CALL;
    if (board_storage_read(app->journal.start + offset, app->reply + FRAME_PAYLOAD, size))
        return SNAV_IO_ERROR;
    app->reply_bytes = size;
    return SNAV_OK;
}

#endif
