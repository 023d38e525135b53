/* Raspberry Pi Pico: an RP2040 at 125 MHz, with UART0 on GP0 and GP1. */
#include "board.h"
#include "flash.h"
#include "pl011.h"
#include "rp2040.h"

#define CRYSTAL_MHZ 12

#define REFERENCE_SOURCE REGISTER(0x40008030)
#define REFERENCE_SELECTED REGISTER(0x40008038)
#define SYSTEM_SOURCE REGISTER(0x4000803C)
#define SYSTEM_SELECTED REGISTER(0x40008044)
#define PERIPHERAL_SOURCE REGISTER(0x40008048)
enum { REFERENCE_FROM_CRYSTAL = 2, SYSTEM_FROM_REFERENCE = 0, SYSTEM_FROM_PLL = 1 };
enum { PERIPHERAL_FROM_SYSTEM = 1 << 11 };

enum { TX_PIN = 0, RX_PIN = 1 };

#define CRYSTAL_CONTROL REGISTER(0x40024000)
#define CRYSTAL_STATUS REGISTER(0x40024004)
#define CRYSTAL_DELAY REGISTER(0x4002400C)
#define CRYSTAL_STABLE (1u << 31)
enum { CRYSTAL_1_TO_15_MHZ = 0xAA0, CRYSTAL_ON = 0xFAB << 12 };

#define PLL_STATUS REGISTER(0x40028000)
#define PLL_POWER_DOWN REGISTER(0x40028004)
#define PLL_MULTIPLIER REGISTER(0x40028008)
#define PLL_DIVIDERS REGISTER(0x4002800C)
#define PLL_LOCKED (1u << 31)
enum { PLL_CORE = 1 << 0, PLL_OUTPUT = 1 << 3, PLL_VCO = 1 << 5 };

#define UART0 0x40034000
#define TIMER_LOW REGISTER(0x40054028)
#define TIMER_TICK REGISTER(0x4005802C) /* in the watchdog, which makes the timer's tick */
enum { TICK_ON = 1 << 9 };

static void start_clocks(void) {
    CRYSTAL_DELAY = 10 * CRYSTAL_MHZ * 1000 / 256; /* 10 ms, in units of 256 cycles */
    CRYSTAL_CONTROL = CRYSTAL_1_TO_15_MHZ | CRYSTAL_ON;
    while (!(CRYSTAL_STATUS & CRYSTAL_STABLE)) {
    }
    REFERENCE_SOURCE = REFERENCE_FROM_CRYSTAL;
    while (REFERENCE_SELECTED != 1 << REFERENCE_FROM_CRYSTAL) {
    }
    /* After a warm reset the CPU still runs from the PLL, which is about to stop. */
    SYSTEM_SOURCE &= ~SYSTEM_FROM_PLL;
    while (SYSTEM_SELECTED != 1 << SYSTEM_FROM_REFERENCE) {
    }
    SYSTEM_SOURCE = SYSTEM_FROM_REFERENCE; /* and the auxiliary source is the system PLL */

    restart_blocks(BLOCK_PLL);
    PLL_MULTIPLIER = 125; /* 12 MHz * 125 / 6 / 2 */
    PLL_POWER_DOWN &= ~(PLL_CORE | PLL_VCO);
    while (!(PLL_STATUS & PLL_LOCKED)) {
    }
    PLL_DIVIDERS = 6 << 16 | 2 << 12;
    PLL_POWER_DOWN &= ~PLL_OUTPUT;
    SYSTEM_SOURCE = SYSTEM_FROM_PLL;
    while (SYSTEM_SELECTED != 1 << SYSTEM_FROM_PLL) {
    }
    PERIPHERAL_SOURCE = PERIPHERAL_FROM_SYSTEM;
    TIMER_TICK = TICK_ON | CRYSTAL_MHZ;
}

void board_init(void) {
    start_clocks();
    flash_start();
    restart_blocks(BLOCK_PINS | BLOCK_PADS | BLOCK_TIMER | BLOCK_UART0);
    pl011_start(UART0, CPU_HZ);
    PIN_FUNCTION(TX_PIN) = FUNCTION_UART;
    pull_up(RX_PIN, FUNCTION_UART);
}

uint32_t board_ticks(void) {
    return TIMER_LOW;
}
