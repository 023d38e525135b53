/* The keys, the receiver on UART1, the buzzer, and the tick that serves them. */
#include "controls.h"
#include "pins.h"
#include "pl011.h"
#include "pwm.h"
#include "scopenav_navigator.h"

#define UART1 0x40038000

#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define SYSTICK_CURRENT REGISTER(0xE000E018)
enum { SYSTICK_ON = 1, SYSTICK_INTERRUPTS = 2, SYSTICK_FROM_CPU = 4 };

/* The joystick, then A, B, X and Y. Each pulls its pin low. Being volatile keeps the table in
 * RAM, where the tick can read it during an erase. */
static volatile struct {
    uint8_t pin;
    uint8_t key;
} keys[] = {
    {2, SNAV_KEY_UP},     {18, SNAV_KEY_DOWN},    {16, SNAV_KEY_LEFT},
    {20, SNAV_KEY_RIGHT}, {3, SNAV_KEY_SELECT},   {15, SNAV_KEY_SELECT},
    {17, SNAV_KEY_BACK},  {19, SNAV_KEY_ZOOM_IN}, {21, SNAV_KEY_ZOOM_OUT},
};

IN_INTERRUPT void on_systick(void) {
    controls_tick();
}

void board_controls_init(void) {
    for (unsigned i = 0; i < sizeof keys / sizeof *keys; i++)
        pull_up(keys[i].pin, FUNCTION_SIO);
    restart_blocks(BLOCK_UART1 | BLOCK_PWM);
    make_output(PIN_BUZZER, 0);
    pull_up(PIN_RECEIVER, FUNCTION_UART);
    SYSTICK_RELOAD = CPU_HZ / 1000 * CONTROLS_TICK_MS - 1;
    SYSTICK_CURRENT = 0;
    SYSTICK_CONTROL = SYSTICK_ON | SYSTICK_INTERRUPTS | SYSTICK_FROM_CPU;
}

IN_INTERRUPT uint32_t board_keys(void) {
    const uint32_t low = ~PINS_IN;
    uint32_t held = 0;
    for (unsigned i = 0; i < sizeof keys / sizeof *keys; i++)
        held |= (low >> keys[i].pin & 1) << keys[i].key;
    return held;
}

IN_INTERRUPT void board_buzzer_sound(uint32_t period_us) {
    if (period_us)
        pwm_start(PIN_BUZZER, period_us, period_us / 2);
    else
        pwm_stop(PIN_BUZZER);
}

void board_receiver_set_rate(uint32_t baud) {
    pl011_configure(UART1, CPU_HZ, baud);
}

IN_INTERRUPT int board_receiver_read(void) {
    return pl011_read(UART1);
}
