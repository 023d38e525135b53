#include "attention.h"

#include "../screens/screens.h"

/* A menu that is left alone stays for so long: at rest, on the way, and when a cue sounds. */
#define RESTING_MENU_MS 30000
#define TRAVELLING_MENU_MS 15000
#define CUED_MENU_MS 3000
#define NOTE_MS 4000
#define BRIGHT_MS 20000

static bool has_menu_expired(const attention *own, const model *state, uint32_t now_ms,
                             bool is_cued) {
    const bool is_travelling = state->trip.state || is_moving(&state->traveller);
    const uint32_t limit = is_cued         ? CUED_MENU_MS
                           : is_travelling ? TRAVELLING_MENU_MS
                                           : RESTING_MENU_MS;
    return now_ms - own->pressed_ms >= limit;
}

SNAV_PRIVATE bool heed_time(attention *own, display *ui, uint32_t now_ms, bool has_key) {
    model *state = ui->state;
    const bool is_cued = state->cues.has_sounded, has_new_note = ui->has_new_note;
    const bool is_in_menu = !current_screen(ui).shows_guidance;
    /* The user cannot answer an offer before its figures are there. */
    if (has_key || !own->has_begun || (is_in_menu && state->estimator.running))
        own->pressed_ms = own->woken_ms = now_ms;
    /* It stays bright from a manoeuvre's first cue until it is made. */
    if (is_cued || has_new_note || is_in_menu ||
        (state->cues.is_turn_near && is_moving(&state->traveller)) ||
        state->settings & SNAV_NEVER_DIM) {
        own->woken_ms = now_ms;
        own->is_dimmed = false;
    }
    /* A note waits for the map. */
    if (has_new_note || is_in_menu)
        own->noted_ms = now_ms;
    own->is_dimmed = !has_key && (own->is_dimmed || now_ms - own->woken_ms >= BRIGHT_MS);
    own->has_begun = true;
    state->cues.has_sounded = ui->has_new_note = false;
    if (is_in_menu && has_menu_expired(own, state, now_ms, is_cued)) {
        expire_screen(ui);
        return true;
    }
    if (!ui->note || now_ms - own->noted_ms < NOTE_MS)
        return has_new_note;
    ui->note = NULL;
    return true;
}
