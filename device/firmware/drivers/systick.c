#include "systick.h"

#include "board.h"
#include "cortex_m.h"

#define CONTROL REGISTER(0xE000E010)
#define RELOAD REGISTER(0xE000E014)
#define CURRENT REGISTER(0xE000E018)
#define ICSR REGISTER(0xE000ED04)

enum { ENABLE = 1, INTERRUPT = 2, CPU_CLOCK = 4 };
#define ICSR_SYSTICK_PENDING (1u << 26)
#define PERIOD (1u << 24)

static volatile uint32_t past_periods;

void on_systick(void) {
    past_periods += PERIOD;
}

void systick_start(void) {
    RELOAD = PERIOD - 1;
    CURRENT = 0;
    CONTROL = ENABLE | INTERRUPT | CPU_CLOCK;
}

uint32_t board_ticks(void) {
    uint32_t past, current;
    do {
        past = past_periods;
        current = CURRENT;
    } while (ICSR & ICSR_SYSTICK_PENDING || past != past_periods);
    /* The interrupt comes as the counter reaches 0, so 0 begins a period. */
    return past + (PERIOD - current) % PERIOD;
}
