/* Reading for storage in the memory-mapped flash that also holds the firmware. The board itself
 * erases and programs it. */
#include <string.h>

#include "board.h"

uint32_t board_storage_open(void) {
    return BOARD_FLASH_BYTES - BOARD_STORAGE_OFFSET;
}

int board_storage_read(uint32_t offset, void *buffer, uint32_t size) {
    memcpy(buffer, (const void *)(BOARD_FLASH_ADDRESS + BOARD_STORAGE_OFFSET + offset), size);
    return 0;
}
