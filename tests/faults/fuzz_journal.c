/* Fuzzes the journal with calls, power cuts and failures, on flash that may begin as a forger left
 * it. Each value must be the last that was stored, or one whose storing failed since. */
#include <string.h>

#include "../../device/journal/scopenav_journal.h"
#include "crc32.h"
#include "rig.h"

enum { BLOCK_BYTES = 1024, BLOCKS = 4, KEYS = 4, MOST_DOUBTS = 256, CALLS_AN_ACT = 2000000 };
enum { PUT, RIDE, POINT, FLUSH, END, RESTART, CUT, FAIL, ACTS };

static struct {
    uint8_t bytes[BLOCKS * BLOCK_BYTES];
    uint32_t until_cut;     /* in changes; 0 for never */
    uint32_t until_failure; /* in callbacks */
    bool is_off;
    bool has_failed; /* since the last start */
    bool is_forged;
} flash;

static struct { const uint8_t *at, *end; } input;

/* For each key, the checksums of the values that it may have. */
static struct {
    uint32_t count;
    uint32_t crcs[MOST_DOUBTS];
} allowed[KEYS];

static snav_journal journal;

static uint32_t take(unsigned size) {
    uint32_t value = 0;
    while (size--)
        value = value << 8 | (input.at < input.end ? *input.at++ : 0);
    return value;
}

static bool fails(void) {
    const bool is_due = flash.until_failure && !--flash.until_failure;
    flash.has_failed |= is_due;
    return is_due || flash.is_off;
}

static int read_flash(void *context, uint32_t offset, void *buffer, uint32_t size) {
    (void)context;
    REQUIRE(offset <= sizeof flash.bytes && size <= sizeof flash.bytes - offset);
    if (fails())
        return -1;
    memcpy(buffer, flash.bytes + offset, size);
    return 0;
}

static int change(uint32_t offset, const uint8_t *wanted, uint32_t size) {
    if (fails())
        return -1;
    flash.is_off = flash.until_cut && !--flash.until_cut;
    const uint32_t whole = flash.is_off ? rig_below(size + 1) : size, rest = rig_below(2) * 256;
    for (uint32_t i = 0; i < size; i++) {
        const uint32_t moved = i < whole ? 0xFF : rest ? rig_below(rest) : 0;
        flash.bytes[offset + i] ^= (flash.bytes[offset + i] ^ (wanted ? wanted[i] : 0xFF)) & moved;
    }
    return flash.is_off;
}

static int write_flash(void *context, uint32_t offset, const void *data, uint32_t size) {
    (void)context;
    REQUIRE(offset < sizeof flash.bytes && offset % BLOCK_BYTES + size <= BLOCK_BYTES);
    REQUIRE(size <= 128 && (offset | size | (uintptr_t)data) % 4 == 0);
    for (uint32_t i = 0; i < size; i++)
        REQUIRE(flash.is_off || flash.bytes[offset + i] == 0xFF);
    return change(offset, data, size);
}

static int erase_flash(void *context, uint32_t offset) {
    (void)context;
    REQUIRE(offset < sizeof flash.bytes && offset % BLOCK_BYTES == 0);
    return change(offset, NULL, BLOCK_BYTES);
}

static void store(uint8_t *at, uint32_t value) {
    for (int i = 0; i < 4; i++)
        at[i] = (uint8_t)(value >> 8 * i);
}

/* Gives each block a sound header, and records of any kind and size with true checksums. */
static void forge(void) {
    for (uint8_t *block = flash.bytes; block < flash.bytes + sizeof flash.bytes;) {
        uint8_t *end = block + BLOCK_BYTES, *at = block + 20;
        memcpy(block, "SNJ1", 4);
        store(block + 4, (uint32_t)(int8_t)take(1));
        store(block + 8, BLOCK_BYTES);
        store(block + 12, sizeof flash.bytes);
        store(block + 16, crc32_extend(0, block, 16));
        for (uint32_t count = take(1) % 8; count-- && end - at >= 8;) {
            const uint32_t kind = take(1), size = take(2) % 600, room = (uint32_t)(end - at - 8);
            store(at, kind | size << 16);
            if (size > room)
                break;
            memset(at + 8, (int)take(1), size);
            store(at + 4, crc32_extend(crc32_extend(0, at, 4), at + 8, size));
            at += 8 + (size + 3) / 4 * 4;
        }
        block = end;
    }
}

static void allow(uint32_t key, uint32_t crc, bool alone) {
    if (alone)
        allowed[key].count = 0;
    REQUIRE(allowed[key].count < MOST_DOUBTS);
    allowed[key].crcs[allowed[key].count++] = crc;
}

static void check_values(bool is_first) {
    for (uint32_t key = 0; key < KEYS; key++) {
        uint8_t value[SNAV_JOURNAL_VALUE_BYTES];
        const int size = snav_journal_get(&journal, key, value, sizeof value);
        REQUIRE(size >= 0 ? size <= SNAV_JOURNAL_VALUE_BYTES : flash.has_failed || flash.is_off);
        if (size < 0)
            continue;
        const uint32_t crc = crc32_extend(0, value, (uint32_t)size);
        bool is_allowed = is_first;
        for (uint32_t i = 0; i < allowed[key].count; i++)
            is_allowed |= allowed[key].crcs[i] == crc;
        /* A forged block may be the next in sequence, and come to light later. */
        REQUIRE(is_allowed || flash.is_forged);
        if (is_first)
            allow(key, crc, true);
    }
}

static void switch_on(void) {
    const snav_journal_config config = {read_flash,  write_flash,        erase_flash, NULL,
                                        BLOCK_BYTES, sizeof flash.bytes, {0}};
    flash.is_off = flash.has_failed = false;
    if (snav_journal_open(&journal, &config) != SNAV_OK) {
        REQUIRE(flash.has_failed && snav_journal_flush(&journal) == SNAV_BAD_CALL);
        REQUIRE(snav_journal_open(&journal, &config) == SNAV_OK);
    }
}

static int put(void) {
    uint8_t value[SNAV_JOURNAL_VALUE_BYTES];
    const uint32_t key = take(1) % KEYS, size = take(2) % (sizeof value + 1);
    memset(value, (int)take(1), size);
    const int status = snav_journal_put(&journal, key, value, size);
    if (status != SNAV_OUT_OF_MEMORY)
        allow(key, crc32_extend(0, value, size), status == SNAV_OK);
    return status == SNAV_OUT_OF_MEMORY ? SNAV_OK : status;
}

static int ride(snav_ride_point *point) {
    const uint32_t noise = 1u << take(1) % 24;
    int status = SNAV_OK;
    for (uint32_t count = take(1); count-- && status == SNAV_OK;) {
        point->position = (snav_position){(int32_t)rig_below(noise), -(int32_t)rig_below(noise)};
        point->height_dm = (int32_t)rig_below(noise);
        point->has_height = rig_below(8) != 0;
        point->time_s += 1 + (rig_below(16) ? 0 : rig_below(30));
        status = snav_journal_record(&journal, point);
    }
    return status;
}

static int record_any_point(snav_ride_point *point) {
    snav_ride_point last;
    point->position.lat = (int32_t)take(4);
    point->position.lon = (int32_t)take(4);
    point->time_s = take(4);
    point->height_dm = (int32_t)take(4);
    point->moving_s = take(4);
    const int status = snav_journal_record(&journal, point);
    REQUIRE((status == SNAV_BAD_CALL) == !rig_on_earth(point->position));
    if (status == SNAV_BAD_CALL)
        return SNAV_OK;
    REQUIRE(snav_journal_unfinished_ride(&journal, &last) == SNAV_OK);
    REQUIRE(last.time_s == point->time_s);
    return status;
}

static int act(snav_ride_point *point) {
    switch (take(1) % ACTS) {
    case PUT:
        return put();
    case RIDE:
        return ride(point);
    case POINT:
        return record_any_point(point);
    case FLUSH:
        return snav_journal_flush(&journal);
    case END:
        return snav_journal_end_ride(&journal);
    case RESTART:
        flash.is_off = true;
        break;
    case CUT:
        flash.until_cut = take(1);
        break;
    case FAIL:
        flash.until_failure = take(1);
        break;
    }
    return SNAV_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    snav_ride_point point = {0};
    input.at = data, input.end = data + size;
    memset(&flash, 0, sizeof flash);
    memset(flash.bytes, 0xFF, sizeof flash.bytes);
    rig_watch();
    rig_allow(CALLS_AN_ACT);
    rig_seed(take(1));
    if ((flash.is_forged = take(1) & 1))
        forge();
    switch_on();
    check_values(true);
    while (input.at < input.end) {
        rig_allow(CALLS_AN_ACT);
        const int status = act(&point);
        REQUIRE(status == SNAV_OK ||
                (status == SNAV_IO_ERROR && (flash.is_off || flash.has_failed || flash.is_forged)));
        if (flash.is_off)
            switch_on();
        check_values(false);
    }
    return 0;
}
