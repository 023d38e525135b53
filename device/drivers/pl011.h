/* board_serial_read and board_serial_write for an Arm PL011 UART. */
#ifndef PL011_H
#define PL011_H

#include <stdint.h>

/* The UART must have its clock and its pins. */
void pl011_start(uintptr_t address, uint32_t clock_hz);

#endif
