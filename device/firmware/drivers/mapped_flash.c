/* Reading for storage in the memory-mapped flash that also holds the firmware. The board itself
 * erases and programs it. */
#include <string.h>

#include "board.h"

/* The compiler moves this with a few instructions, which reads a page in a third of memcpy's. */
typedef struct __attribute__((may_alias)) burst {
    uint32_t words[8];
} burst;

uint32_t board_storage_open(void) {
    return BOARD_FLASH_BYTES - BOARD_STORAGE_OFFSET;
}

int board_storage_read(uint32_t offset, void *buffer, uint32_t size) {
    const void *source = (const void *)(BOARD_FLASH_ADDRESS + BOARD_STORAGE_OFFSET + offset);
    if (((uintptr_t)buffer | offset) % sizeof(uint32_t) || size % sizeof(burst)) {
        memcpy(buffer, source, size);
        return 0;
    }
    const burst *from = source;
    for (burst *to = buffer, *end = to + size / sizeof *to; to != end;)
        *to++ = *from++;
    return 0;
}
