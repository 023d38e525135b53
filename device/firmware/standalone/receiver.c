#include "board.h"
#include "controls.h"
#include "parts.h"
#include "ring.h"

/* A receiver speaks at least once a second, so its rate is wrong after so long without sense. */
#define NOISE_MS 2000
#define LINE_END_BYTES 2

static const uint32_t rates[] = {9600, 38400, 115200, 4800, 57600, 19200};

/* At the highest rate, the larger lasts 710 ms. Erasing a block for the journal may take 400. */
static RING(uint8_t, BOARD_JOURNAL_BYTES ? 8192 : 1024) heard;

void receiver_start(void) {
    board_receiver_set_rate(rates[0]);
}

IN_INTERRUPT void receiver_tick(void) {
    for (int byte; (byte = board_receiver_read()) >= 0;)
        if (!RING_IS_FULL(heard)) {
            RING_BACK(heard) = (uint8_t)byte;
            heard.in++;
        }
}

/* Tries the rates that receivers are sold with in turn, for as long as it hears only noise. */
int receiver_pass_on(snav_navigator *navigator, uint32_t now_ms) {
    static uint32_t rate, noise_bytes, noisy_since_ms;
    const int has_any = !RING_IS_EMPTY(heard);
    if (noise_bytes <= LINE_END_BYTES)
        noisy_since_ms = now_ms;
    for (; !RING_IS_EMPTY(heard); heard.out++) {
        if (snav_navigator_has_unread_fix(navigator))
            return 1;
        noise_bytes++;
        if (snav_navigator_receive(navigator, RING_FRONT(heard)) == SNAV_OK) {
            noise_bytes = 0;
            noisy_since_ms = now_ms;
        }
    }
    if (now_ms - noisy_since_ms >= NOISE_MS) {
        rate = (rate + 1) % (sizeof rates / sizeof *rates);
        board_receiver_set_rate(rates[rate]);
        noise_bytes = 0;
    }
    return has_any;
}
