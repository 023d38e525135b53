#include "pl011.h"

#include "board.h"
#include "cortex_m.h"

static uintptr_t serial_port;

#define DATA REGISTER(base + 0x00)
#define FLAGS REGISTER(base + 0x18)
#define DIVISOR_WHOLE REGISTER(base + 0x24)
#define DIVISOR_64THS REGISTER(base + 0x28)
#define LINE_CONTROL REGISTER(base + 0x2C)
#define CONTROL REGISTER(base + 0x30)
#define INTERRUPT_MASK REGISTER(base + 0x38)

enum { RECEIVE_EMPTY = 1 << 4, TRANSMIT_FULL = 1 << 5 };
enum { USE_FIFOS = 1 << 4, EIGHT_BITS = 3 << 5 };
enum { ENABLE = 1 << 0, TRANSMIT = 1 << 8, RECEIVE = 1 << 9 };
enum { ON_RECEIVE_LEVEL = 1 << 4, ON_RECEIVE_PAUSE = 1 << 6 };

void pl011_configure(uintptr_t base, uint32_t clock_hz, uint32_t baud) {
    const uint32_t divisor = (4 * clock_hz + baud / 2) / baud; /* 64 * clock / 16 */
    CONTROL = 0;
    DIVISOR_WHOLE = divisor / 64;
    DIVISOR_64THS = divisor % 64;
    LINE_CONTROL = EIGHT_BITS | USE_FIFOS; /* this write also latches the divisor */
    INTERRUPT_MASK = ON_RECEIVE_LEVEL | ON_RECEIVE_PAUSE;
    CONTROL = ENABLE | TRANSMIT | RECEIVE;
    (void)DATA; /* QEMU delivers nothing more if a byte came before the FIFO was on */
}

IN_INTERRUPT int pl011_read(uintptr_t base) {
    return FLAGS & RECEIVE_EMPTY ? -1 : (int)(DATA & 0xFF);
}

void pl011_start(uintptr_t address, uint32_t clock_hz) {
    serial_port = address;
    pl011_configure(address, clock_hz, BOARD_BAUD);
}

IN_INTERRUPT int board_serial_read(void) {
    return pl011_read(serial_port);
}

void board_serial_write(uint8_t byte) {
    const uintptr_t base = serial_port;
    while (FLAGS & TRANSMIT_FULL) {
    }
    DATA = byte;
}
