/* Connects a storage driver to a chip that is modelled in Python. */
#include "board.h"
#include "spi.h"

enum { SELECT = -1, RELEASE = -2, SLOW = -3, FAST = -4 };

/* Takes a byte, or one of the above, and returns the byte that the chip sent meanwhile. */
int (*chip)(int event);

static uint32_t ticks = 0xFFFFFF00; /* about to wrap */

uint32_t board_ticks(void) {
    return ticks++;
}

void spi_select(void) {
    chip(SELECT);
}

void spi_release(void) {
    chip(RELEASE);
}

void spi_set_fast(int is_fast) {
    chip(is_fast ? FAST : SLOW);
}

void spi_send(uint8_t byte) {
    chip(byte);
}

uint8_t spi_receive(void) {
    return (uint8_t)chip(0xFF);
}
