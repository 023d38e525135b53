/* Erasing and programming through the RP2040's boot ROM. */
#include <stddef.h>

#include "board.h"
#include "cortex_m.h"

#define SSI_ENABLE REGISTER(0x18000008)
#define SSI_DIVIDER REGISTER(0x18000014)

/* Where the ROM keeps 16-bit pointers to its table of functions and to the search for one. */
enum { ROM_TABLE = 0x14, ROM_SEARCH = 0x18 };
/* The ROM uses this larger erase only for a range that covers it. */
enum { LARGE_BLOCK_BYTES = 1 << 16, LARGE_BLOCK_OPCODE = 0xD8 };

typedef void rom_function(void);
typedef rom_function *rom_search(uintptr_t table, uint32_t code);

typedef struct rom_functions {
    rom_function *connect;
    rom_function *leave_xip;
    void (*erase)(uint32_t offset, uint32_t size, uint32_t block_bytes, uint8_t block_opcode);
    void (*program)(uint32_t offset, const void *data, uint32_t size);
    rom_function *flush_cache;
    rom_function *enter_xip;
} rom_functions;

static uintptr_t rom_pointer(uintptr_t address) {
    __asm__("" : "+r"(address)); /* or the compiler takes so low an address for a null pointer */
    return *(const uint16_t *)address;
}

static rom_function *find(const char code[2]) {
    rom_search *search = (rom_search *)rom_pointer(ROM_SEARCH);
    return search(rom_pointer(ROM_TABLE), (uint32_t)(code[0] | code[1] << 8));
}

/* Programs `data`, or erases if it is null. Nothing can be fetched from flash meanwhile. */
IN_RAM static void change_from_ram(const rom_functions *rom, uint32_t offset, const void *data) {
    const uint32_t divider = SSI_DIVIDER;
    rom->connect();
    rom->leave_xip();
    if (data)
        rom->program(offset, data, BOARD_PROGRAM_BYTES);
    else
        rom->erase(offset, BOARD_BLOCK_BYTES, LARGE_BLOCK_BYTES, LARGE_BLOCK_OPCODE);
    rom->flush_cache();
    rom->enter_xip();
    /* That is the mode of boot2.S, but on a slower clock. */
    SSI_ENABLE = 0;
    SSI_DIVIDER = divider;
    SSI_ENABLE = 1;
}

static int change(uint32_t offset, const void *data) {
    const rom_functions rom = {
        .connect = find("IF"),
        .leave_xip = find("EX"),
        .erase = (void (*)(uint32_t, uint32_t, uint32_t, uint8_t))find("RE"),
        .program = (void (*)(uint32_t, const void *, uint32_t))find("RP"),
        .flush_cache = find("FC"),
        .enter_xip = find("CX"),
    };
    disable_interrupts(); /* the vectors and handlers are in flash */
    change_from_ram(&rom, BOARD_STORAGE_OFFSET + offset, data);
    enable_interrupts();
    return 0;
}

int board_storage_erase(uint32_t offset) {
    return change(offset, NULL);
}

int board_storage_program(uint32_t offset, const uint32_t *data) {
    return change(offset, data);
}
