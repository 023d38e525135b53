/* The RP2040's pins and resets. */
#ifndef RP2040_H
#define RP2040_H

#include "cortex_m.h"

#define CPU_HZ 125000000u

#define RESETS REGISTER(0x4000C000)
#define RESETS_DONE REGISTER(0x4000C008)
enum { BLOCK_PINS = 1 << 5, BLOCK_PADS = 1 << 8, BLOCK_PLL = 1 << 12, BLOCK_TIMER = 1 << 21 };
enum {
    BLOCK_PWM = 1 << 14,
    BLOCK_SPI0 = 1 << 16,
    BLOCK_SPI1 = 1 << 17,
    BLOCK_UART0 = 1 << 22,
    BLOCK_UART1 = 1 << 23
};

#define PIN_FUNCTION(pin) REGISTER(0x40014004 + 8 * (pin))
#define PAD(pin) REGISTER(0x4001C004 + 4 * (pin))
enum { FUNCTION_SPI = 1, FUNCTION_UART = 2, FUNCTION_PWM = 4, FUNCTION_SIO = 5 };
enum { PAD_PULL_DOWN = 1 << 2, PAD_PULL_UP = 1 << 3, PAD_INPUT = 1 << 6 };

#define PINS_IN REGISTER(0xD0000004)
#define PINS_SET REGISTER(0xD0000014)
#define PINS_CLEAR REGISTER(0xD0000018)
#define PINS_DRIVE REGISTER(0xD0000024)

static inline void restart_blocks(uint32_t blocks) {
    RESETS |= blocks;
    RESETS &= ~blocks;
    while ((RESETS_DONE & blocks) != blocks) {
    }
}

/* An input that is high while nothing is wired to it. */
static inline void pull_up(uint32_t pin, uint32_t function) {
    PAD(pin) = (PAD(pin) & ~(uint32_t)PAD_PULL_DOWN) | PAD_PULL_UP | PAD_INPUT;
    PIN_FUNCTION(pin) = function;
}

static inline void make_output(uint32_t pin, int is_high) {
    if (is_high)
        PINS_SET = 1u << pin;
    else
        PINS_CLEAR = 1u << pin;
    PINS_DRIVE = 1u << pin;
    PIN_FUNCTION(pin) = FUNCTION_SIO;
}

#endif
