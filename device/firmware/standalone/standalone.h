/* The navigator on a board. It has an engine of its own, beside the serial port's.
 *
 *     | a block of storage, and any spare RAM | the navigator's engine | the navigator itself |
 *     | the serial port's engine, if it has BOARD_SERIAL_RAM_BYTES |
 *
 * Where the two overlap, the navigator waits while a host's query runs, and then goes on. */
#ifndef STANDALONE_H
#define STANDALONE_H

#include "app.h"

/* Takes the navigator's part from the end of the free RAM. Returns the size of the application's.
 */
uint32_t standalone_share_ram(uint8_t *block, uint32_t bytes);

void standalone_start(application *app);

/* Does one step. Returns 0 if there was nothing to do. */
int standalone_work(application *app);

#endif
