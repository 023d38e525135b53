/* The tick plays a cue's notes, so that neither a frame nor an erase draws one out. */
#include "controls.h"
#include "parts.h"
#include "ring.h"

#define STEP_MS 10u
/* Between two cues. */
#define REST_MS 150u

typedef struct note {
    uint16_t period_us; /* 0 for a rest */
    uint16_t ms;
} note;

static RING(note, 32) notes;

/* For a board without one. */
IN_INTERRUPT __attribute__((weak)) void board_buzzer_sound(uint32_t period_us) {
    (void)period_us;
}

IN_INTERRUPT void buzzer_tick(void) {
    static uint32_t played_ms;
    if (RING_IS_EMPTY(notes))
        return;
    if (!played_ms)
        board_buzzer_sound(RING_FRONT(notes).period_us);
    if ((played_ms += CONTROLS_TICK_MS) >= RING_FRONT(notes).ms) {
        played_ms = 0;
        notes.out++;
    }
}

static void add_note(int32_t hz, uint32_t ms) {
    RING_BACK(notes).period_us = hz ? (uint16_t)(1000000u / (uint32_t)hz) : 0;
    RING_BACK(notes).ms = (uint16_t)ms;
    notes.in++;
}

void buzzer_take_cue(snav_navigator *navigator) {
    const uint32_t cue = RING_IS_EMPTY(notes) ? snav_navigator_next_cue(navigator) : SNAV_NO_CUE;
    if (cue == SNAV_NO_CUE)
        return;
    int32_t hz;
    for (uint32_t ms = 0, room = RING_SIZE(notes); --room && (hz = snav_cue_pitch(cue, ms)) >= 0;) {
        const uint32_t start_ms = ms;
        while (snav_cue_pitch(cue, ms) == hz)
            ms += STEP_MS;
        add_note(hz, ms - start_ms);
    }
    add_note(0, REST_MS);
}
