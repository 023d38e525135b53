/* A board for tests: the real application over a strict fake flash whose power can be cut. */
#include <string.h>

#include "app.h"

enum tear { NOT_BEGUN, FIRST_HALF, LAST_HALF, SOME_BITS, ALL_DONE };

/* Shared with fake_board.py. */
struct {
    uint8_t *flash;
    uint8_t *written; /* for each unit of programming: it is not cleanly erased */
    uint8_t *card;    /* if it is extra; otherwise the flash is the card */
    uint32_t flash_bytes;
    uint32_t card_sectors;
    uint32_t changes; /* erases and programs so far */
    uint32_t cut_at;  /* the change during which the power fails, counted from 1 */
    uint32_t tear;
    uint32_t is_dead;
    uint32_t reads;
    uint32_t failing_read; /* counted from 1 */
    uint32_t stuck_offset; /* a worn byte that programming leaves erased; 0 if none */
    uint32_t violations;
    uint32_t output_bytes;
    uint8_t output[1 << 16];
} fake;

static application app;
static uint64_t ram[32768 / 8];
static uint32_t ticks;

void fake_power_on(uint32_t ram_bytes) {
    memset(ram, 0xA5, sizeof ram);
    fake.is_dead = fake.cut_at = fake.output_bytes = 0;
    app_start(&app, ram, ram_bytes, NULL, 0);
}

void fake_receive(const uint8_t *bytes, uint32_t size) {
    while (size-- && !fake.is_dead)
        app_receive(&app, *bytes++);
}

void fake_work(uint32_t steps) {
    while (steps-- && !fake.is_dead && app_work(&app)) {
    }
}

uint32_t board_ticks(void) {
    return ticks++;
}

void board_serial_write(uint8_t byte) {
    if (!fake.is_dead && fake.output_bytes < sizeof fake.output)
        fake.output[fake.output_bytes++] = byte;
}

uint32_t board_storage_open(void) {
    return fake.flash_bytes;
}

static int breaks_rule(int is_broken) {
    fake.violations += is_broken && !fake.is_dead;
    return is_broken || fake.is_dead;
}

int board_storage_read(uint32_t offset, void *buffer, uint32_t size) {
    if (breaks_rule(offset > fake.flash_bytes || size > fake.flash_bytes - offset) ||
        ++fake.reads == fake.failing_read)
        return -1;
    memcpy(buffer, fake.flash + offset, size);
    return 0;
}

uint32_t board_card_open(void) {
    return BOARD_CARD_IS_EXTRA ? fake.card_sectors : fake.flash_bytes / 512;
}

int board_card_read(uint32_t sector, uint32_t offset, void *buffer, uint32_t size) {
    if (!board_card_open() || breaks_rule(sector >= board_card_open() || offset + size > 512) ||
        ++fake.reads == fake.failing_read)
        return -1;
    memcpy(buffer, (BOARD_CARD_IS_EXTRA ? fake.card : fake.flash) + sector * 512 + offset, size);
    return 0;
}

/* Moves bytes to their new values, or, in the change that is cut, part of the way. */
static void change(uint32_t offset, const uint8_t *wanted, uint32_t size) {
    fake.is_dead = ++fake.changes == fake.cut_at;
    const uint32_t tear = fake.is_dead ? fake.tear : ALL_DONE;
    uint32_t noise = fake.changes;
    /* A record is cut where only its checksums can tell, and not in the blank rest of its unit. */
    const uint32_t half = offset < 2 * BOARD_BLOCK_BYTES ? 16 : size / 2;
    for (uint32_t i = 0; i < size; i++) {
        noise = noise * 1664525 + 1013904223;
        const uint8_t moved = tear == SOME_BITS    ? (int)(noise >> 24)
                              : tear == FIRST_HALF ? -(i < half)
                              : tear == LAST_HALF  ? -(i >= half)
                                                   : -(tear == ALL_DONE);
        if (offset + i != fake.stuck_offset || !fake.stuck_offset)
            fake.flash[offset + i] ^= (fake.flash[offset + i] ^ wanted[i]) & moved;
    }
}

int board_storage_erase(uint32_t offset) {
    uint8_t erased[BOARD_BLOCK_BYTES];
    if (breaks_rule(offset % BOARD_BLOCK_BYTES || offset >= fake.flash_bytes))
        return -1;
    change(offset, memset(erased, 0xFF, sizeof erased), sizeof erased);
    memset(fake.written + offset / BOARD_PROGRAM_BYTES, (int)fake.is_dead,
           BOARD_BLOCK_BYTES / BOARD_PROGRAM_BYTES);
    return 0;
}

int board_storage_program(uint32_t offset, const uint32_t *data) {
    if (breaks_rule(offset % BOARD_PROGRAM_BYTES || offset >= fake.flash_bytes ||
                    (uintptr_t)data % 4 || fake.written[offset / BOARD_PROGRAM_BYTES]))
        return -1;
    fake.written[offset / BOARD_PROGRAM_BYTES] = 1;
    change(offset, (const uint8_t *)data, BOARD_PROGRAM_BYTES);
    return 0;
}

int board_storage_append(uint32_t offset, const void *data, uint32_t size) {
    int is_broken = (offset | size) % 4 || offset + size > fake.flash_bytes;
    for (uint32_t i = 0; i < size && !is_broken; i++)
        is_broken = fake.flash[offset + i] != 0xFF;
    if (breaks_rule(is_broken))
        return -1;
    change(offset, data, size);
    return 0;
}
