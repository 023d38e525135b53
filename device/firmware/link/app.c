/* Requests in, replies out: each request is carried out once, however often it arrives. */
#include <string.h>

#include "bytes.h"
#include "commands.h"
#include "protocol.h"

uint32_t take(application *app, unsigned size) {
    app->unread += size;
    app->unread_bytes -= size;
    return load_le(app->unread - size, size);
}

void give(application *app, uint32_t value, unsigned size) {
    store_le(app->reply + FRAME_PAYLOAD + app->reply_bytes, value, size);
    app->reply_bytes += size;
}

static int handle_identify(application *app) {
    static const char board_name[16] = BOARD_NAME;
    snav_identity map;
    mount_maps(app);
    if (identify_map(app, &app->store.active, &map) != SNAV_OK)
        memset(&map, 0, sizeof map);
    give(app, PROTOCOL_VERSION, 1);
    give(app, SNAV_FORMAT, 1);
    give(app, BOARD_PAYLOAD_BYTES, 2);
    for (unsigned i = 0; i < sizeof board_name; i++)
        give(app, (uint8_t)board_name[i], 1);
    give(app, app->ram_bytes, 4);
    give(app, BOARD_TICKS_PER_SECOND, 4);
    give(app, BOARD_BLOCK_BYTES, 4);
    give(app, store_capacity(&app->store), 4);
    give(app, store_room(&app->store), 4);
    give(app, active_map_bytes(app), 4);
    give(app, active_map_crc(app), 4);
    give(app, map.flags, 4);
    give(app, map.image_id, 4);
    give(app, card_flags(app), 1);
    give(app, CORE_GENERATION, 1);
    return SNAV_OK;
}

static const struct {
    uint8_t command;
    uint8_t least_bytes;
    handler *handle;
} commands[] = {
    {COMMAND_IDENTIFY, 0, handle_identify},
    {COMMAND_BEGIN, 9 + SNAV_PREFIX_BYTES, handle_begin},
    {COMMAND_CHECKSUM, 5, handle_checksum},
    {COMMAND_LOAD, 4, handle_load},
    {COMMAND_WRITE, 8, handle_write},
    {COMMAND_VERIFY, 1, handle_verify},
    {COMMAND_ACTIVATE, 0, handle_activate},
    {COMMAND_ROUTE, ROUTE_BYTES, handle_route},
    {COMMAND_POINTS, 2, handle_points},
    {COMMAND_NAME, 4, handle_name},
    {COMMAND_STATS, 0, handle_stats},
    {COMMAND_CANCEL, 0, handle_cancel},
    {COMMAND_FOLLOW, ROUTE_BYTES, handle_follow},
    {COMMAND_FIX, 10, handle_fix},
    {COMMAND_PROGRESS, 0, handle_progress},
    {COMMAND_READ, 6, handle_read},
    {COMMAND_COURSE, COURSE_BYTES, handle_course},
    {COMMAND_BLOCK, SNAV_COURSE_BLOCK_BYTES, handle_block},
    {COMMAND_AROUND, 2, handle_around},
    {COMMAND_BLOCK_AHEAD, 0, handle_block_ahead},
#if BOARD_HAS_CARD
    {COMMAND_LIST, 2, handle_list},
    {COMMAND_CHOOSE, 1, handle_choose},
#endif
#if BOARD_JOURNAL_BYTES
    {COMMAND_JOURNAL, 0, handle_journal},
    {COMMAND_RECALL, 6, handle_recall},
#endif
};

static int dispatch(application *app) {
    const uint8_t command = app->request[FRAME_COMMAND];
    /* Any host may ask which version this is. */
    if (app->request[FRAME_VERSION] != PROTOCOL_VERSION && command != COMMAND_IDENTIFY)
        return STATUS_WRONG_VERSION;
    for (unsigned i = 0; i < sizeof commands / sizeof *commands; i++)
        if (commands[i].command == command)
            return app->unread_bytes < commands[i].least_bytes ? SNAV_BAD_CALL
                                                               : commands[i].handle(app);
    return STATUS_UNKNOWN_COMMAND;
}

/* Completes the reply, and sends it unless the command goes on. */
static void conclude(application *app, int status) {
    app->reply[FRAME_STATUS] = (uint8_t)status;
    store_le(app->reply + FRAME_LENGTH, app->reply_bytes, 2);
    if (status != SNAV_BUSY) {
        app->task = NULL;
        frame_send(app->reply, board_serial_write);
    }
}

static void answer(application *app) {
    const uint8_t *request = app->request;
    const uint32_t length = load_le(request + FRAME_LENGTH, 2);
    const uint32_t crc = load_le(request + FRAME_PAYLOAD + length, FRAME_CRC_BYTES);
    const uint32_t sequence = load_le(request + FRAME_SEQUENCE, 2);
    if (request[FRAME_COMMAND] & REPLY)
        return; /* an echo of our own */
    if (app->reply[FRAME_COMMAND] == (request[FRAME_COMMAND] | REPLY) &&
        load_le(app->reply + FRAME_SEQUENCE, 2) == sequence && app->request_crc == crc) {
        frame_send(app->reply, board_serial_write);
        return;
    }
    app->request_crc = crc;
    app->unread = request + FRAME_PAYLOAD;
    app->unread_bytes = length;
    app->reply[FRAME_COMMAND] = request[FRAME_COMMAND] | REPLY;
    store_le(app->reply + FRAME_SEQUENCE, sequence, 2);
    app->reply_bytes = 0;
    conclude(app, dispatch(app));
}

void app_start(application *app, void *ram, uint32_t ram_bytes, const void *built_in,
               uint32_t built_in_bytes) {
    memset(app, 0, sizeof *app);
    app->ram = ram;
    app->ram_bytes = ram_bytes;
    app->built_in = built_in;
    app->built_in_bytes = built_in_bytes;
    app->parser.buffer = app->request;
    app->parser.capacity = sizeof app->request;
    mount_maps(app);
}

void app_receive(application *app, uint8_t byte) {
    static const uint8_t send_again[FRAME_PAYLOAD] = {REPLY};
    switch (frame_parse(&app->parser, byte)) {
    case FRAME_WHOLE:
        answer(app);
        break;
    case FRAME_DAMAGED:
        frame_send(send_again, board_serial_write);
        break;
    case FRAME_LINE:
        follow_sentence(app, (const char *)app->request, app->parser.size);
        break;
    case FRAME_NOTHING:
        break;
    }
}

int app_work(application *app) {
    if (!app->task)
        return follow_work(app);
    conclude(app, app->task(app));
    return 1;
}
