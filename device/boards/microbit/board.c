/* BBC micro:bit v1: an nRF51822, with its UART wired to the USB interface chip. */
#include "board.h"
#include "cortex_m.h"

#define CLOCK_START_CRYSTAL REGISTER(0x40000000)
#define CLOCK_CRYSTAL_STARTED REGISTER(0x40000100)

#define UART_START_RX REGISTER(0x40002000)
#define UART_START_TX REGISTER(0x40002008)
#define UART_RX_READY REGISTER(0x40002108)
#define UART_TX_READY REGISTER(0x4000211C)
#define UART_INTERRUPT_SET REGISTER(0x40002304)
#define UART_ENABLE REGISTER(0x40002500)
#define UART_TX_PIN REGISTER(0x4000250C)
#define UART_RX_PIN REGISTER(0x40002514)
#define UART_RX_DATA REGISTER(0x40002518)
#define UART_TX_DATA REGISTER(0x4000251C)
#define UART_BAUD REGISTER(0x40002524)
enum { UART_ENABLED = 4, UART_ON_RX_READY = 1 << 2, UART_115200 = 0x01D7E000 };

/* The chip has no SysTick, though QEMU gives it one. Only TIMER0 counts to 32 bits. */
#define TIMER_START REGISTER(0x40008000)
#define TIMER_CAPTURE REGISTER(0x40008040)
#define TIMER_WIDTH REGISTER(0x40008508)
#define TIMER_PRESCALER REGISTER(0x40008510)
#define TIMER_CAPTURED REGISTER(0x40008540)
enum { TIMER_32_BITS = 3 };

#define NVMC_READY REGISTER(0x4001E400)
#define NVMC_MODE REGISTER(0x4001E504)
#define NVMC_ERASE_PAGE REGISTER(0x4001E508)
enum { NVMC_READ, NVMC_WRITE, NVMC_ERASE };

#define GPIO_SET REGISTER(0x50000508)
#define GPIO_CONFIGURE(pin) REGISTER(0x50000700 + 4 * (pin))
enum { GPIO_OUTPUT = 1, GPIO_PULL_UP = 3 << 2 };
enum { TX_PIN = 24, RX_PIN = 25 };

void board_init(void) {
    /* The RC oscillator is too loose for a UART. */
    CLOCK_CRYSTAL_STARTED = 0;
    CLOCK_START_CRYSTAL = 1;
    while (!CLOCK_CRYSTAL_STARTED) {
    }

    GPIO_SET = 1u << TX_PIN;
    GPIO_CONFIGURE(TX_PIN) = GPIO_OUTPUT;
    GPIO_CONFIGURE(RX_PIN) = GPIO_PULL_UP;
    UART_TX_PIN = TX_PIN; /* pins are chosen while the UART is off */
    UART_RX_PIN = RX_PIN;
    UART_BAUD = UART_115200;
    UART_ENABLE = UART_ENABLED;
    UART_INTERRUPT_SET = UART_ON_RX_READY;
    UART_START_TX = 1;
    UART_START_RX = 1;

    /* Last, since starting a timer is what makes QEMU look at the serial port again. */
    TIMER_WIDTH = TIMER_32_BITS;
    TIMER_PRESCALER = 0;
    TIMER_START = 1;
}

uint32_t board_ticks(void) {
    TIMER_CAPTURE = 1;
    return TIMER_CAPTURED;
}

int board_serial_read(void) {
    if (!UART_RX_READY)
        return -1;
    UART_RX_READY = 0; /* first, since the read raises it again for the next byte */
    return (int)(UART_RX_DATA & 0xFF);
}

void board_serial_write(uint8_t byte) {
    UART_TX_READY = 0;
    UART_TX_DATA = byte;
    while (!UART_TX_READY) {
    }
}

static void wait_for_flash(void) {
    while (!(NVMC_READY & 1)) {
    }
    barrier();
}

static void set_flash_mode(uint32_t mode) {
    wait_for_flash();
    NVMC_MODE = mode;
    wait_for_flash();
}

/* The CPU halts while the flash is busy, so this code may itself be in flash. */
int board_storage_erase(uint32_t offset) {
    set_flash_mode(NVMC_ERASE);
    NVMC_ERASE_PAGE = BOARD_STORAGE_OFFSET + offset;
    set_flash_mode(NVMC_READ);
    return 0;
}

int board_storage_program(uint32_t offset, const uint32_t *data) {
    set_flash_mode(NVMC_WRITE);
    for (uint32_t done = 0; done < BOARD_PROGRAM_BYTES; done += 4) {
        REGISTER(BOARD_STORAGE_OFFSET + offset + done) = *data++;
        wait_for_flash();
    }
    set_flash_mode(NVMC_READ);
    return 0;
}
