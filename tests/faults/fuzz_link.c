/* Fuzzes the firmware from its serial port, over the fake board of the device tests.
 *
 * An input is a series of acts, each a kind, a count and that many bytes. FUZZ_MAP names an image,
 * which is the built-in map and the one that UPLOAD sends. */
#include <stdio.h>
#include <stdlib.h>

#include "../devices/fake_board.c"
#include "bytes.h"
#include "crc32.h"
#include "protocol.h"
#include "rig.h"

enum act { REQUEST, REPEAT, NOISE, SENTENCE, WORK, UPLOAD, FAIL_READ, CUT_POWER, ACT_COUNT };

#define FLASH_BLOCKS 8
#define RAM_BYTES 8192
#define CALLS_AN_ACT 400000
#define MOST_WORK 10000

static rig_file map;
static uint8_t flash[FLASH_BLOCKS * BOARD_BLOCK_BYTES];
static uint8_t written[sizeof flash / BOARD_PROGRAM_BYTES];
static uint8_t request[FRAME_PAYLOAD + UINT8_MAX];
static uint32_t sequence;
static uint32_t upload_step;

static void receive(uint8_t byte) {
    fake_receive(&byte, 1);
}

static void send_request(uint8_t command, const uint8_t *payload, uint32_t size) {
    request[FRAME_COMMAND] = command;
    request[FRAME_VERSION] = PROTOCOL_VERSION;
    store_le(request + FRAME_SEQUENCE, ++sequence, 2);
    store_le(request + FRAME_LENGTH, size, 2);
    memcpy(request + FRAME_PAYLOAD, payload, size);
    frame_send(request, receive);
}

static void send_sentence(const uint8_t *text, uint32_t size) {
    char ending[8];
    uint8_t sum = 0;
    for (uint32_t i = 0; i < size; i++)
        sum ^= text[i];
    receive('$');
    fake_receive(text, size);
    fake_receive((uint8_t *)ending, (uint32_t)snprintf(ending, sizeof ending, "*%02X\r\n", sum));
}

static void finish_work(void) {
    for (uint32_t steps = 0; rig_allow(CALLS_AN_ACT), !fake.is_dead && app_work(&app);)
        REQUIRE(++steps < MOST_WORK);
}

static void upload_block(uint32_t offset) {
    uint8_t payload[4 + 64];
    uint32_t size = map.size - offset < BOARD_BLOCK_BYTES ? map.size - offset : BOARD_BLOCK_BYTES;
    for (uint32_t at = 0; at < size; at += 64) {
        store_le(payload, at, 4);
        memcpy(payload + 4, map.bytes + offset + at, 64);
        send_request(COMMAND_LOAD, payload, sizeof payload);
    }
    store_le(payload, offset, 4);
    store_le(payload + 4, crc32_extend(0, map.bytes + offset, size), 4);
    send_request(COMMAND_WRITE, payload, 8);
}

/* No mutation would find an upload's checksums, so its steps come ready made. */
static void upload_further(void) {
    uint8_t payload[9 + SNAV_PREFIX_BYTES] = {VERIFY_UPLOAD};
    uint32_t blocks = (map.size + BOARD_BLOCK_BYTES - 1) / BOARD_BLOCK_BYTES;
    uint32_t step = upload_step++ % (blocks + 3);
    if (!step) {
        store_le(payload, map.size, 4);
        store_le(payload + 4, crc32_extend(0, map.bytes, map.size), 4);
        memcpy(payload + 9, map.bytes, SNAV_PREFIX_BYTES);
        send_request(COMMAND_BEGIN, payload, sizeof payload);
    } else if (step <= blocks) {
        upload_block((step - 1) * BOARD_BLOCK_BYTES);
    } else {
        send_request(step == blocks + 1 ? COMMAND_VERIFY : COMMAND_ACTIVATE, payload, 1);
        finish_work();
    }
}

static void act(enum act kind, const uint8_t *bytes, uint32_t count) {
    uint32_t number = count ? bytes[0] : 0;
    if (kind == REQUEST && count) {
        send_request(bytes[0], bytes + 1, count - 1);
    } else if (kind == REPEAT) {
        request[FRAME_VERSION] ^= (uint8_t)number;
        frame_send(request, receive);
    } else if (kind == NOISE) {
        fake_receive(bytes, count);
    } else if (kind == SENTENCE) {
        send_sentence(bytes, count);
    } else if (kind == WORK && number) {
        fake_work(number % 8);
    } else if (kind == WORK) {
        finish_work();
    } else if (kind == UPLOAD) {
        upload_further();
    } else if (kind == FAIL_READ) {
        fake.failing_read = fake.reads + 1 + number;
    } else if (kind == CUT_POWER) {
        fake.cut_at = fake.changes + 1 + number % 8;
        fake.tear = number / 8 % (ALL_DONE + 1);
    }
}

/* All that the board sends is whole replies. Returns their number. */
static uint32_t take_replies(void) {
    uint8_t reply[sizeof app.reply + FRAME_CRC_BYTES];
    frame_parser parser = {.buffer = reply, .capacity = sizeof reply};
    frame_event event = FRAME_WHOLE;
    uint32_t replies = 0;
    for (uint32_t i = 0; i < fake.output_bytes; i++) {
        event = frame_parse(&parser, fake.output[i]);
        REQUIRE(event == FRAME_NOTHING || (event == FRAME_WHOLE && reply[FRAME_COMMAND] & REPLY));
        replies += event == FRAME_WHOLE;
    }
    REQUIRE(event == FRAME_WHOLE);
    fake.output_bytes = 0;
    return replies;
}

/* Whatever has happened, the map that the next start would find is whole. */
static void check_storage(void) {
    map_store store;
    fake.failing_read = 0;
    REQUIRE(store_mount(&store) == SNAV_OK && !fake.violations);
    REQUIRE(crc32_extend(0, flash + store.active.offset, store.active.size) == store.active.crc);
}

static void power_on(const rig *rig, bool has_built_in_map) {
    fake.is_dead = fake.cut_at = fake.output_bytes = 0;
    app_start(&app, rig->block, RAM_BYTES, map.bytes, has_built_in_map ? map.size : 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!map.bytes)
        map = rig_load(getenv("FUZZ_MAP"));
    if (!size--)
        return 0;
    const uint8_t board = *data++;
    rig rig;
    rig_watch();
    rig_seed(board);
    rig_begin(&rig, NULL, 0, RAM_BYTES, 0);
    memset(&fake, 0, offsetof(__typeof__(fake), output));
    fake.flash = memset(flash, 0xFF, sizeof flash);
    fake.written = memset(written, 0, sizeof written);
    fake.flash_bytes = sizeof flash - (board >> 1 & 3) * BOARD_BLOCK_BYTES;
    if (board & 8)
        store_le(flash + 510, 0xAA55, 2); /* a file system */
    memset(request, 0, FRAME_PAYLOAD);
    sequence = upload_step = 0;
    rig_allow(CALLS_AN_ACT);
    power_on(&rig, board & 1);
    while (size >= 2) {
        uint32_t count = data[1] < size - 2 ? data[1] : (uint32_t)size - 2;
        rig_allow(CALLS_AN_ACT);
        act(data[0] % ACT_COUNT, data + 2, count);
        if (fake.is_dead)
            power_on(&rig, board & 1);
        take_replies();
        data += 2 + count;
        size -= 2 + count;
    }
    fake.cut_at = 0;
    finish_work();
    take_replies();
    check_storage();
    /* And the board still answers. */
    send_request(COMMAND_IDENTIFY, flash, 0);
    REQUIRE(take_replies() >= 1 && app.reply[FRAME_STATUS] == SNAV_OK);
    rig_end(&rig);
    return 0;
}
