/* What the application needs of a board: a timer, a serial port and storage.
 *
 * The numbers in the board's board.toml arrive as macros:
 *
 *   BOARD_NAME               at most 16 characters
 *   BOARD_TICKS_PER_SECOND   the rate of board_ticks
 *   BOARD_BLOCK_BYTES        the unit of erasing: a power of two, at least BOARD_PROGRAM_BYTES
 *   BOARD_PAYLOAD_BYTES      the most that one frame carries, at least 128
 *   BOARD_JOURNAL_BYTES      what the navigator's journal takes from the end of the storage, or 0
 *   BOARD_SERIAL_RAM_BYTES   what the serial port's engine gets even if a navigator must lend it
 *
 * and its list of drivers as two more:
 *
 *   BOARD_HAS_CARD           1 if it has a card, whose files can be maps
 *   BOARD_CARD_IS_EXTRA      1 if that card is not also the storage
 */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

#ifndef BOARD_HAS_CARD
#define BOARD_HAS_CARD 0
#endif
#ifndef BOARD_CARD_IS_EXTRA
#define BOARD_CARD_IS_EXTRA 0
#endif

#ifndef BOARD_JOURNAL_BYTES
#define BOARD_JOURNAL_BYTES 0
#endif
#ifndef BOARD_SERIAL_RAM_BYTES
#define BOARD_SERIAL_RAM_BYTES 0
#endif

#define BOARD_BAUD 115200u
/* The unit of programming: one SD sector, or two NOR pages. */
#define BOARD_PROGRAM_BYTES 512u

/* Starts the clocks, the pins, the timer and the serial port with its receive interrupt. */
void board_init(void);

/* A counter that wraps at 2^32. */
uint32_t board_ticks(void);

/* Takes a byte from the receiver, or returns -1. It runs in the interrupt, whose cause must be
 * gone once it has returned -1. */
int board_serial_read(void);
void board_serial_write(uint8_t byte);

/* Finds the storage, which may have been swapped since the last call. Returns its size, a multiple
 * of BOARD_BLOCK_BYTES, or 0 if there is none. */
uint32_t board_storage_open(void);

/* These return 0, or -1 on failure, and only once the work is done. Offsets count from the start
 * of the storage. */
int board_storage_read(uint32_t offset, void *buffer, uint32_t size);
/* Makes the aligned block at `offset` ready for programming. */
int board_storage_erase(uint32_t offset);
/* Programs BOARD_PROGRAM_BYTES at an aligned offset, once for each erase. `data` is in RAM. */
int board_storage_program(uint32_t offset, const uint32_t *data);
/* With BOARD_JOURNAL_BYTES: programs erased bytes, and leaves their neighbours as they are.
 * `offset`, `size` and `data` are multiples of 4. */
int board_storage_append(uint32_t offset, const void *data, uint32_t size);

/* With BOARD_HAS_CARD: the whole card, in sectors of 512 bytes. Opening returns their number, or 0
 * if there is no card. A read stays within one sector. */
uint32_t board_card_open(void);
int board_card_read(uint32_t sector, uint32_t offset, void *buffer, uint32_t size);

#endif
