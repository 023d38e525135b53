/* Stellaris EK-LM3S6965: UART0 to the USB debug chip, and a microSD slot on SSI0. */
#include "board.h"
#include "cortex_m.h"
#include "pl011.h"
#include "spi.h"
#include "systick.h"

#define CPU_HZ BOARD_TICKS_PER_SECOND

#define LDO_VOLTAGE REGISTER(0x400FE034)
#define RAW_INTERRUPTS REGISTER(0x400FE050)
#define CLEAR_INTERRUPTS REGISTER(0x400FE058)
#define RCC REGISTER(0x400FE060)
#define CLOCK_GATES_1 REGISTER(0x400FE104)
#define CLOCK_GATES_2 REGISTER(0x400FE108)
enum { LDO_2_75_VOLTS = 0x1B, PLL_LOCKED = 1 << 6 };
enum {
    RCC_CRYSTAL_OFF = 1 << 0,
    RCC_SOURCE_MASK = 3 << 4,
    RCC_CRYSTAL_MASK = 15 << 6,
    RCC_CRYSTAL_8_MHZ = 14 << 6,
    RCC_BYPASS_PLL = 1 << 11,
    RCC_PLL_OFF = 3 << 12, /* its power, and the output enable of early parts */
    RCC_USE_DIVIDER = 1 << 22,
    RCC_DIVIDER_MASK = 15 << 23,
    RCC_DIVIDER = (200000000 / CPU_HZ - 1) << 23
};
enum { GATE_UART0 = 1 << 0, GATE_SSI0 = 1 << 4, GATE_PORT_A = 1 << 0, GATE_PORT_D = 1 << 3 };

#define PORT_A 0x40004000
#define PORT_D 0x40007000
#define GPIO_DATA(port, pins) REGISTER((port) + ((pins) << 2)) /* the address masks the pins */
#define GPIO_OUTPUT(port) REGISTER((port) + 0x400)
#define GPIO_PERIPHERAL(port) REGISTER((port) + 0x420)
#define GPIO_PULL_UP(port) REGISTER((port) + 0x510)
#define GPIO_DIGITAL(port) REGISTER((port) + 0x51C)
enum {
    A_UART_RX = 1 << 0,
    A_UART_TX = 1 << 1,
    A_SPI_CLOCK = 1 << 2,
    A_DISPLAY_SELECT = 1 << 3,
    A_SPI_IN = 1 << 4,
    A_SPI_OUT = 1 << 5,
    D_CARD_SELECT = 1 << 0
};

#define UART0 0x4000C000

#define SSI_FORMAT REGISTER(0x40008000)
#define SSI_CONTROL REGISTER(0x40008004)
#define SSI_DATA REGISTER(0x40008008)
#define SSI_STATUS REGISTER(0x4000800C)
#define SSI_PRESCALER REGISTER(0x40008010)
enum { SSI_8_BITS_MODE_0 = 7, SSI_ENABLE = 1 << 1, SSI_HAS_RECEIVED = 1 << 2 };
enum { SSI_FOR_397_KHZ = 126, SSI_FOR_12_5_MHZ = 4 };

static void start_clock(void) {
    LDO_VOLTAGE = LDO_2_75_VOLTS; /* the PLL of revision A2 is unreliable below it */
    RCC = (RCC | RCC_BYPASS_PLL) & ~RCC_USE_DIVIDER;
    RCC = (RCC | RCC_PLL_OFF) & ~RCC_CRYSTAL_OFF;
    spin(500000); /* nothing tells when the crystal is steady */
    CLEAR_INTERRUPTS = PLL_LOCKED;
    RCC = (RCC & ~(RCC_SOURCE_MASK | RCC_CRYSTAL_MASK | RCC_PLL_OFF)) | RCC_CRYSTAL_8_MHZ;
    RCC = (RCC & ~RCC_DIVIDER_MASK) | RCC_DIVIDER | RCC_USE_DIVIDER;
    while (!(RAW_INTERRUPTS & PLL_LOCKED)) {
    }
    RCC &= ~RCC_BYPASS_PLL;
}

void board_init(void) {
    const uint32_t peripherals = A_UART_RX | A_UART_TX | A_SPI_CLOCK | A_SPI_IN | A_SPI_OUT;
    start_clock();
    CLOCK_GATES_1 |= GATE_UART0 | GATE_SSI0;
    CLOCK_GATES_2 |= GATE_PORT_A | GATE_PORT_D;
    spin(3); /* a module faults if it is touched sooner */

    /* The display shares the bus, and must not listen. */
    GPIO_PERIPHERAL(PORT_A) = peripherals;
    GPIO_OUTPUT(PORT_A) |= A_DISPLAY_SELECT;
    GPIO_DATA(PORT_A, A_DISPLAY_SELECT) = A_DISPLAY_SELECT;
    GPIO_PULL_UP(PORT_A) |= A_UART_RX | A_SPI_IN;
    GPIO_DIGITAL(PORT_A) |= peripherals | A_DISPLAY_SELECT;
    GPIO_OUTPUT(PORT_D) |= D_CARD_SELECT;
    spi_release();
    GPIO_DIGITAL(PORT_D) |= D_CARD_SELECT;

    pl011_start(UART0, CPU_HZ);
    systick_start();
}

void spi_set_fast(int is_fast) {
    SSI_CONTROL = 0;
    SSI_PRESCALER = is_fast ? SSI_FOR_12_5_MHZ : SSI_FOR_397_KHZ;
    SSI_FORMAT = SSI_8_BITS_MODE_0;
    SSI_CONTROL = SSI_ENABLE;
}

void spi_select(void) {
    GPIO_DATA(PORT_D, D_CARD_SELECT) = 0;
}

void spi_release(void) {
    GPIO_DATA(PORT_D, D_CARD_SELECT) = D_CARD_SELECT;
}

static uint8_t exchange(uint8_t byte) {
    SSI_DATA = byte;
    while (!(SSI_STATUS & SSI_HAS_RECEIVED)) {
    }
    return (uint8_t)SSI_DATA;
}

void spi_send(uint8_t byte) {
    exchange(byte);
}

uint8_t spi_receive(void) {
    return exchange(0xFF);
}
