/* What every Cortex-M has. board.toml adds BOARD_SERIAL_IRQ, BOARD_FLASH_ADDRESS,
 * BOARD_FLASH_BYTES and BOARD_STORAGE_OFFSET to the macros of board.h. */
#ifndef CORTEX_M_H
#define CORTEX_M_H

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))

/* For code that must run while the flash cannot be read. */
#define IN_RAM __attribute__((section(".ram_code"), noinline, long_call))

/* For the interrupts' handlers and all that they call. A board with a journal erases its flash
 * during a ride, and must go on hearing the receiver. */
#if BOARD_JOURNAL_BYTES
#define IN_INTERRUPT __attribute__((section(".ram_code")))
#else
#define IN_INTERRUPT
#endif

/* These two serve such code too, so they are never calls. */
__attribute__((always_inline)) static inline void disable_interrupts(void) {
    __asm__ volatile("cpsid i" ::: "memory");
}

__attribute__((always_inline)) static inline void enable_interrupts(void) {
    __asm__ volatile("cpsie i\n isb" ::: "memory");
}

/* Keeps the compiler from moving memory accesses across it. */
static inline void barrier(void) {
    __asm__ volatile("" ::: "memory");
}

/* Takes at least `cycles` of the CPU's clock, for use before there is a timer. */
static inline void spin(uint32_t cycles) {
    while (cycles--)
        __asm__ volatile("nop");
}

void on_systick(void);

#endif
