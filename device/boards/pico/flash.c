/* Quick reading of the RP2040's flash, and erasing and programming it through the boot ROM. */
#include "flash.h"

#include <stddef.h>
#include <string.h>

#include "board.h"
#include "cortex_m.h"

#define SSI_FRAMES REGISTER(0x18000000)       /* CTRLR0 */
#define SSI_EXTRA_FRAMES REGISTER(0x18000004) /* CTRLR1 */
#define SSI_ENABLE REGISTER(0x18000008)
#define SSI_DIVIDER REGISTER(0x18000014)
#define SSI_STATUS REGISTER(0x18000028)
#define SSI_DATA REGISTER(0x18000060)
#define SSI_SAMPLE_DELAY REGISTER(0x180000F0)
#define SSI_PHASES REGISTER(0x180000F4) /* SPI_CTRLR0 */
enum { BYTES_BOTH_WAYS = 7 << 16, WORDS_IN = 31 << 16 | 3 << 8, FOUR_LINES = 2 << 21 };
enum { FAST_DIVIDER = 2, SAFE_DIVIDER = 4 };
enum { SSI_BUSY = 1 << 0, SSI_ALL_SENT = 1 << 2, SSI_HAS_RECEIVED = 1 << 3 };
enum { WIDE_ADDRESS = 1, ALL_WIDE = 2, WITH_COMMAND = 2 << 8 };
#define ADDRESS_BITS(count) ((count) / 4 << 2)
#define WAIT_CLOCKS(count) ((count) << 11)
/* Sent with each address: before it as the command, or else after it as the mode bits. */
#define XIP_BYTE(byte) ((uint32_t)(byte) << 24)

#define SELECT_PIN REGISTER(0x4001800C)
enum { SELECT_BY_SSI = 0, SELECT_HELD_LOW = 2 << 8, SELECT_HELD_HIGH = 3 << 8 };
#define CLOCK_PAD REGISTER(0x40020004)
#define DATA_PAD(line) REGISTER(0x40020008 + 4 * (line))
enum { PAD_FAST_EDGES = 1 << 0, PAD_SCHMITT = 1 << 1, PAD_8_MA = 2 << 4 };

enum { READ = 0x03, READ_STATUS_2 = 0x35, READ_ID = 0x9F, READ_QUAD_IO = 0xEB };
enum { WINBOND = 0xEF, QUAD_ENABLED = 1 << 1, KEEP_READING = 0xA0 };

/* Where the ROM keeps 16-bit pointers to its table of functions and to the search for one. */
enum { ROM_TABLE = 0x14, ROM_SEARCH = 0x18 };
/* The ROM uses this larger erase only for a range that covers it. */
enum { LARGE_BLOCK_BYTES = 1 << 16, LARGE_BLOCK_OPCODE = 0xD8 };

#define PAGE_BYTES 256u

typedef void rom_function(void);
typedef rom_function *rom_search(uintptr_t table, uint32_t code);

typedef struct rom_functions {
    rom_function *connect;
    rom_function *leave_xip;
    void (*erase)(uint32_t offset, uint32_t size, uint32_t block_bytes, uint8_t block_opcode);
    void (*program)(uint32_t offset, const void *data, uint32_t size);
    rom_function *flush_cache;
} rom_functions;

static uintptr_t rom_pointer(uintptr_t address) {
    __asm__("" : "+r"(address)); /* or the compiler takes so low an address for a null pointer */
    return *(const uint16_t *)address;
}

static rom_function *find(const char code[2]) {
    rom_search *search = (rom_search *)rom_pointer(ROM_SEARCH);
    return search(rom_pointer(ROM_TABLE), (uint32_t)(code[0] | code[1] << 8));
}

IN_RAM static void configure(uint32_t divider, uint32_t frames, uint32_t phases) {
    SSI_ENABLE = 0; /* which also empties its queues */
    SSI_DIVIDER = divider;
    SSI_SAMPLE_DELAY = 1;
    SSI_FRAMES = frames;
    SSI_EXTRA_FRAMES = 0;
    SSI_PHASES = phases;
    SSI_ENABLE = 1;
}

/* Returns the first byte of the chip's answer to a command. */
IN_RAM static uint8_t ask(uint8_t command) {
    uint8_t answer = 0;
    SELECT_PIN = SELECT_HELD_LOW;
    for (int i = 0; i < 2; i++) {
        SSI_DATA = command;
        while (!(SSI_STATUS & SSI_HAS_RECEIVED)) {
        }
        answer = (uint8_t)SSI_DATA;
    }
    SELECT_PIN = SELECT_HELD_HIGH;
    return answer;
}

/* Maps the flash, which must be taking commands. The Pico's W25Q16JV then gives a word in 20 clocks
 * at half the CPU's rate. Any other chip is read as boot2.S leaves it: 64 clocks at a quarter. */
IN_RAM static void map_flash(void) {
    configure(SAFE_DIVIDER, BYTES_BOTH_WAYS, 0);
    SELECT_PIN = SELECT_HELD_HIGH;
    const int has_quad_reads = ask(READ_ID) == WINBOND && ask(READ_STATUS_2) & QUAD_ENABLED;
    SELECT_PIN = SELECT_BY_SSI;
    if (!has_quad_reads) {
        configure(SAFE_DIVIDER, WORDS_IN, XIP_BYTE(READ) | WITH_COMMAND | ADDRESS_BITS(24));
        return;
    }
    CLOCK_PAD = PAD_8_MA | PAD_FAST_EDGES;
    for (uint32_t line = 0; line < 4; line++)
        DATA_PAD(line) &= ~(uint32_t)PAD_SCHMITT; /* it would delay the data */

    /* One read with a command, whose mode bits tell the chip to expect only addresses. */
    const uint32_t phases = ADDRESS_BITS(24 + 8) | WAIT_CLOCKS(4);
    configure(FAST_DIVIDER, WORDS_IN | FOUR_LINES, phases | WITH_COMMAND | WIDE_ADDRESS);
    SSI_DATA = READ_QUAD_IO;
    SSI_DATA = KEEP_READING;
    while ((SSI_STATUS & (SSI_BUSY | SSI_ALL_SENT)) != SSI_ALL_SENT) {
    }
    configure(FAST_DIVIDER, WORDS_IN | FOUR_LINES, phases | ALL_WIDE | XIP_BYTE(KEEP_READING));
}

void flash_start(void) {
    disable_interrupts();
    map_flash();
    enable_interrupts();
}

/* Programs `data`, or erases if it is null. Nothing can be fetched from flash meanwhile, so
 * interrupts wait, unless their handlers are in RAM. The ROM holds the chip selected through them.
 */
IN_RAM static void change_from_ram(const rom_functions *rom, uint32_t offset, const void *data,
                                   uint32_t size) {
    disable_interrupts();
    rom->connect();
    rom->leave_xip();
    if (BOARD_JOURNAL_BYTES)
        enable_interrupts();
    if (data)
        rom->program(offset, data, size);
    else
        rom->erase(offset, size, LARGE_BLOCK_BYTES, LARGE_BLOCK_OPCODE);
    disable_interrupts();
    rom->flush_cache();
    map_flash();
    enable_interrupts();
}

static int change(uint32_t offset, const void *data, uint32_t size) {
    const rom_functions rom = {
        .connect = find("IF"),
        .leave_xip = find("EX"),
        .erase = (void (*)(uint32_t, uint32_t, uint32_t, uint8_t))find("RE"),
        .program = (void (*)(uint32_t, const void *, uint32_t))find("RP"),
        .flush_cache = find("FC"),
    };
    change_from_ram(&rom, BOARD_STORAGE_OFFSET + offset, data, size);
    return 0;
}

int board_storage_erase(uint32_t offset) {
    return change(offset, NULL, BOARD_BLOCK_BYTES);
}

int board_storage_program(uint32_t offset, const uint32_t *data) {
    return change(offset, data, BOARD_PROGRAM_BYTES);
}

/* The ROM programs whole pages. A byte of 0xFF leaves the one in flash as it is. */
int board_storage_append(uint32_t offset, const void *data, uint32_t size) {
    for (const uint8_t *bytes = data; size;) {
        uint8_t page[PAGE_BYTES];
        const uint32_t skipped = offset % PAGE_BYTES;
        const uint32_t count = size < PAGE_BYTES - skipped ? size : PAGE_BYTES - skipped;
        memset(page, 0xFF, sizeof page);
        memcpy(page + skipped, bytes, count);
        change(offset - skipped, page, sizeof page);
        offset += count, bytes += count, size -= count;
    }
    return 0;
}
