/* The RP2040's two SPI ports, in mode 0. */
#ifndef PL022_H
#define PL022_H

#include "rp2040.h"

#define SPI0 0x4003C000
#define SPI1 0x40040000

#define SPI_FORMAT(port) REGISTER((port) + 0x00)
#define SPI_CONTROL(port) REGISTER((port) + 0x04)
#define SPI_DATA(port) REGISTER((port) + 0x08)
#define SPI_STATUS(port) REGISTER((port) + 0x0C)
#define SPI_PRESCALER(port) REGISTER((port) + 0x10)
enum { SPI_ENABLE = 1 << 1 };
enum { SPI_HAS_ROOM = 1 << 1, SPI_HAS_RECEIVED = 1 << 2, SPI_BUSY = 1 << 4 };

/* Takes the highest rate that is at most `hz`, down to 250 kHz. The port must be idle. */
static inline void pl022_configure(uintptr_t port, uint32_t bits, uint32_t hz) {
    SPI_CONTROL(port) = 0;
    SPI_PRESCALER(port) = 2;
    SPI_FORMAT(port) = (CPU_HZ / 2 - 1) / hz << 8 | (bits - 1);
    SPI_CONTROL(port) = SPI_ENABLE;
}

#endif
