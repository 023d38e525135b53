/* ASPEED AST1030: UART5, and the SPI NOR flash that it boots from. The boot ROM copies the
 * firmware to RAM at address 0, so the flash is free for maps. Neither UART5 nor that flash needs
 * a clock gate opened or a pin assigned. */
#include "board.h"
#include "cortex_m.h"
#include "spi.h"
#include "systick.h"

/* A 16550. */
#define UART_DATA REGISTER(0x7E784000)
#define UART_DIVISOR_LOW UART_DATA
#define UART_INTERRUPTS REGISTER(0x7E784004)
#define UART_DIVISOR_HIGH UART_INTERRUPTS
#define UART_FIFO REGISTER(0x7E784008)
#define UART_LINE REGISTER(0x7E78400C)
#define UART_MODEM REGISTER(0x7E784010)
#define UART_STATUS REGISTER(0x7E784014)
#define UART_HZ (24000000u / 13)
enum { UART_8N1 = 0x03, UART_SHOW_DIVISOR = 0x80, UART_FIFOS_ON_AND_CLEARED = 0x07 };
enum { UART_ON_RECEIVE = 0x01, UART_INTERRUPT_OUTPUT = 0x08 };
enum { UART_HAS_RECEIVED = 0x01, UART_CAN_SEND = 0x20 };

#define FMC_TYPES REGISTER(0x7E620000)
#define FMC_CHIP_0 REGISTER(0x7E620010)
#define FMC_BOOT_WATCHDOG REGISTER(0x7E620064)
/* In user mode, each access to the window is a transfer, at a sixteenth of the bus clock. */
#define FMC_WINDOW (*(volatile uint8_t *)0x80000000)
enum { FMC_CHIP_0_WRITABLE = 1 << 16, FMC_USER_MODE = 3, FMC_RELEASE = 1 << 2 };

void board_init(void) {
    FMC_BOOT_WATCHDOG = 0; /* where it is strapped on, it would boot the other flash */
    FMC_TYPES |= FMC_CHIP_0_WRITABLE;
    spi_release();

    UART_LINE = UART_SHOW_DIVISOR;
    UART_DIVISOR_LOW = (UART_HZ / 16 + BOARD_BAUD / 2) / BOARD_BAUD;
    UART_DIVISOR_HIGH = 0;
    UART_LINE = UART_8N1;
    UART_FIFO = UART_FIFOS_ON_AND_CLEARED;
    UART_MODEM = UART_INTERRUPT_OUTPUT;
    UART_INTERRUPTS = UART_ON_RECEIVE;
    (void)UART_DATA; /* QEMU delivers nothing more if a byte came before the FIFO was on */

    systick_start();
}

int board_serial_read(void) {
    return UART_STATUS & UART_HAS_RECEIVED ? (int)(UART_DATA & 0xFF) : -1;
}

void board_serial_write(uint8_t byte) {
    while (!(UART_STATUS & UART_CAN_SEND)) {
    }
    UART_DATA = byte;
}

/* The controller's registers and its window lie in the CPU's normal memory, where only a barrier
 * keeps accesses in order. */
static void control_flash(uint32_t value) {
    __asm__ volatile("dsb" ::: "memory");
    FMC_CHIP_0 = value;
    __asm__ volatile("dsb" ::: "memory");
}

void spi_select(void) {
    control_flash(FMC_USER_MODE);
}

void spi_release(void) {
    control_flash(FMC_USER_MODE | FMC_RELEASE);
}

void spi_send(uint8_t byte) {
    FMC_WINDOW = byte;
}

uint8_t spi_receive(void) {
    return FMC_WINDOW;
}
