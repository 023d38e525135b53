/* The RP2040's PWM, counting microseconds. Two neighbouring pins share a slice and its period. */
#ifndef PWM_H
#define PWM_H

#include "rp2040.h"

#define PWM_REGISTER(pin, offset) REGISTER(0x40050000 + 0x14 * ((pin) / 2 % 8) + (offset))
#define PWM_CONTROL(pin) PWM_REGISTER(pin, 0x00)
#define PWM_DIVIDER(pin) PWM_REGISTER(pin, 0x04) /* in 16ths */
#define PWM_COUNT(pin) PWM_REGISTER(pin, 0x08)
#define PWM_LEVELS(pin) PWM_REGISTER(pin, 0x0C) /* an odd pin's is in the upper half */
#define PWM_TOP(pin) PWM_REGISTER(pin, 0x10)
enum { PWM_ON = 1 };

/* It is never a call, so that an interrupt may use it while the flash is erased. */
__attribute__((always_inline)) static inline void pwm_start(uint32_t pin, uint32_t period_us,
                                                            uint32_t high_us) {
    /* A slice that is stopped takes new values at once. */
    PWM_CONTROL(pin) = 0;
    PWM_DIVIDER(pin) = CPU_HZ / 1000000 * 16;
    PWM_TOP(pin) = period_us - 1;
    PWM_LEVELS(pin) = high_us << 16 * (pin % 2);
    PWM_COUNT(pin) = 0;
    PWM_CONTROL(pin) = PWM_ON;
    PIN_FUNCTION(pin) = FUNCTION_PWM;
}

/* Gives the pin back the level that make_output set. */
__attribute__((always_inline)) static inline void pwm_stop(uint32_t pin) {
    PIN_FUNCTION(pin) = FUNCTION_SIO;
    PWM_CONTROL(pin) = 0;
}

#endif
