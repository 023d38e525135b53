/* board_serial_read and board_serial_write for an Arm PL011 UART. */
#ifndef PL011_H
#define PL011_H

#include <stdint.h>

/* The UART must have its clock and its pins. */
void pl011_start(uintptr_t address, uint32_t clock_hz);

/* For a further UART, whose interrupt the board leaves off. Reading returns -1 without a byte. */
void pl011_configure(uintptr_t base, uint32_t clock_hz, uint32_t baud);
int pl011_read(uintptr_t base);

#endif
