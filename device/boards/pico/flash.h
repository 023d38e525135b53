/* The RP2040's external flash, which also implements the board's storage. */
#ifndef FLASH_H
#define FLASH_H

/* Changes from the plain reads of boot2.S to the quickest that the chip is known to take. */
void flash_start(void);

#endif
