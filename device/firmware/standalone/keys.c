#include "controls.h"
#include "parts.h"
#include "ring.h"

/* A key counts once it has been steady for so long. The joystick then repeats. */
#define STEADY_MS 10
#define FIRST_REPEAT_MS 400
#define REPEAT_MS 140
#define REPEATING_KEYS 0x0Fu

static RING(uint8_t, 32) presses;

IN_INTERRUPT void keys_tick(void) {
    static uint32_t last, settled, held_ms;
    const uint32_t now = board_keys();
    uint32_t pressed = 0;
    held_ms = now == last ? held_ms + CONTROLS_TICK_MS : 0;
    last = now;
    if (held_ms == STEADY_MS) {
        pressed = now & ~settled;
        settled = now;
    } else if (held_ms == FIRST_REPEAT_MS) {
        pressed = now & REPEATING_KEYS;
        held_ms -= REPEAT_MS;
    }
    for (uint8_t key = 0; pressed; key++, pressed >>= 1)
        if (pressed & 1 && !RING_IS_FULL(presses)) {
            RING_BACK(presses) = key;
            presses.in++;
        }
}

int keys_drop(void) {
    const int has_any = !RING_IS_EMPTY(presses);
    presses.out = presses.in;
    return has_any;
}

int keys_pass_on(snav_navigator *navigator) {
    const int has_any = !RING_IS_EMPTY(presses);
    for (; !RING_IS_EMPTY(presses); presses.out++)
        snav_navigator_key(navigator, RING_FRONT(presses));
    return has_any;
}
