/* What a board needs beside board.h to be a navigator: a colour screen, keys and a receiver.
 *
 * Its board.toml adds these macros:
 *
 *   BOARD_SCREEN_WIDTH, BOARD_SCREEN_HEIGHT   in pixels
 *   BOARD_TRIP_RAM_BYTES                      the block of the navigator's own engine
 *   BOARD_SCREEN_RAM_BYTES                    the navigator's other memory
 */
#ifndef CONTROLS_H
#define CONTROLS_H

#include <stdint.h>

/* Short enough that a UART's 32 bytes outlast it at 115,200 baud. */
#define CONTROLS_TICK_MS 2u

/* Starts the pins, and an interrupt that calls controls_tick every CONTROLS_TICK_MS. */
void board_controls_init(void);
void controls_tick(void);

/* A bit for each snav_key that is held down. */
uint32_t board_keys(void);

void board_receiver_set_rate(uint32_t baud);
/* Takes a byte from the receiver, or returns -1. */
int board_receiver_read(void);

/* Goes on with waking the screen, without waiting. Returns 1 once it is awake. */
int board_screen_wake(uint32_t now_ms);
/* Sends whole rows of RGB565. */
void board_screen_show(uint32_t top, uint32_t rows, const uint16_t *pixels);

#endif
