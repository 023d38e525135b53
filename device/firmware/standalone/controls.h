/* What a board needs beside board.h to be a navigator: a colour screen, keys and a receiver.
 *
 * Its board.toml adds these macros:
 *
 *   BOARD_SCREEN_WIDTH, BOARD_SCREEN_HEIGHT   in pixels
 *   BOARD_TRIP_RAM_BYTES                      the block of the navigator's own engine
 *   BOARD_SCREEN_RAM_BYTES                    the navigator's other memory
 *
 * With BOARD_JOURNAL_BYTES, the tick goes on while the flash is erased. So its handler, and the
 * functions here that it calls, must be IN_INTERRUPT and read no constant from the flash.
 */
#ifndef CONTROLS_H
#define CONTROLS_H

#include "cortex_m.h"

/* Short enough that a UART's 32 bytes outlast it at 115,200 baud. */
#define CONTROLS_TICK_MS 2u

/* Starts the pins, and an interrupt that calls controls_tick every CONTROLS_TICK_MS. */
void board_controls_init(void);
void controls_tick(void);

/* A bit for each snav_key that is held down. The tick calls it. */
uint32_t board_keys(void);

void board_receiver_set_rate(uint32_t baud);
/* Takes a byte from the receiver, or returns -1. The tick calls it. */
int board_receiver_read(void);

/* Optional: sounds a square wave until the next call, or with 0 is silent. The tick calls it. */
void board_buzzer_sound(uint32_t period_us);

/* Goes on with waking the screen, without waiting. Returns 1 once it is awake. */
int board_screen_wake(uint32_t now_ms);
/* Sends whole rows of RGB565. */
void board_screen_show(uint32_t top, uint32_t rows, const uint16_t *pixels);
/* Optional: turns the backlight down, or up again. */
void board_screen_dim(int is_dimmed);

#endif
