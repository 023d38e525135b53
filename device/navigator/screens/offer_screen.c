#include "offer_screen.h"

#include "words.h"

enum { OFFER_STOP, OFFER_GO, OFFER_REVERSE, OFFER_SAVE, OFFER_HOME, OFFER_FORGET };

static uint32_t offered_choices(const display *ui) {
    const offer *chosen = &ui->offer;
    const trip *journey = &ui->state->trip;
    if (chosen->course.is_done)
        return 1u << OFFER_GO | (uint32_t)chosen->has_reverse << OFFER_REVERSE;
    const bool may_stop = is_under_way(journey) && journey->plan.stop_count < SNAV_MAX_STOPS;
    const bool may_keep = ui->state->store.journal && chosen->key != KEY_HOME;
    const bool is_saved = chosen->key && chosen->key < KEY_RECENT;
    return (uint32_t)may_stop << OFFER_STOP | 1u << OFFER_GO |
           (uint32_t)(may_keep && !is_saved) << OFFER_SAVE | (uint32_t)may_keep << OFFER_HOME |
           (uint32_t)(chosen->key != 0) << OFFER_FORGET;
}

static void enter_offer(display *ui, uint8_t from) {
    offer *chosen = &ui->offer;
    (void)from;
    chosen->choices = (uint8_t)offered_choices(ui);
    ui->list.row = chosen->ends_the_day ? row_of_choice(chosen->choices, OFFER_GO) : 0;
}

/* It may have to wait for a fix. */
static void tend_offer(display *ui) {
    model *state = ui->state;
    if (!ui->offer.course.is_done && !state->estimator.count && is_traveller_on_map(state))
        want_estimate(&state->estimator, &ui->offer.place.position);
}

static uint8_t take_offer(display *ui, int32_t choice) {
    const offer *chosen = &ui->offer;
    const kept_place *one = &chosen->place;
    model *state = ui->state;
    trip *journey = &state->trip;
    if (chosen->course.is_done)
        return set_out_along(ui, chosen->course_index, choice == OFFER_REVERSE);
    if (choice == OFFER_FORGET) {
        save(&state->store, chosen->key, NULL, 0);
        show_note(ui, "Forgotten");
        return SCREEN_MAP;
    }
    if (choice == OFFER_SAVE || choice == OFFER_HOME) {
        const bool is_kept =
            keep_place(&state->store, choice == OFFER_HOME ? KEY_HOME : KEY_SAVED, one);
        show_note(ui, is_kept ? "Saved" : "No room: forget one");
        return SCREEN_MAP;
    }
    if (!chosen->ends_the_day && (!chosen->key || chosen->key >= KEY_RECENT))
        keep_place(&state->store, KEY_RECENT, one);
    if (choice == OFFER_STOP && is_under_way(journey)) {
        add_stop(journey, &one->position, one->name);
    } else {
        /* A change of mind opens no road. */
        const uint32_t block_count = is_under_way(journey) ? journey->blocks.count : 0;
        set_out(ui, &one->position, one->name);
        journey->blocks.count = block_count;
    }
    return SCREEN_MAP;
}

static uint8_t press_in_offer(display *ui, uint32_t key) {
    const uint32_t choices = ui->offer.choices;
    const int outcome = press_in_list(&ui->list, count_of_choices(choices), true, key);
    if (outcome == LIST_CHOSEN)
        return take_offer(ui, choice_in_row(choices, ui->list.row));
    return outcome == LIST_LEFT ? ui->offer.from : SCREEN_OFFER;
}

/* Whoever picks a place and rides off means to go there. But no trip is replaced unasked. */
static uint8_t expire_offer(display *ui) {
    const bool goes = !is_under_way(&ui->state->trip) &&
                      choice_in_row(ui->offer.choices, ui->list.row) == OFFER_GO;
    return goes ? take_offer(ui, OFFER_GO) : SCREEN_MAP;
}

static const char *title_of_choice(const display *ui, int32_t choice) {
    static const char titles[][17] = {"Stop on the way", "Go",    "Go in reverse", "Save",
                                      "Save as Home",    "Forget"};
    return choice == OFFER_GO && is_under_way(&ui->state->trip) ? "Go there instead"
                                                                : titles[choice];
}

OUTLINE void compose_offer(display *ui) {
    const offer *chosen = &ui->offer;
    const estimator *ways = &ui->state->estimator;
    page *out = &ui->page;
    const layout *sizes = out->sizes;
    const int32_t top = add_heading(out, chosen->place.name[0] ? "" : "A point on the map");
    const box row = row_at(out, top, sizes->menu_row - 1);
    char text[3 * FIGURE_BYTES];
    uint32_t face = sizes->text_face;
    add_fitted_text(&out->scene, for_names(&out->scene, face), chosen->place.name,
                    row_at(out, 0, top - 1), ALIGN_LEFT, INK_ON_BANNER);
    if (chosen->course.is_done && chosen->course.status) {
        put_text(text, course_failure(chosen->course.status).detail);
    } else if (ways->count && !ways->ways[0].is_done && !ways->running) {
        put_text(text, "Figures after the turn");
    } else if (chosen->course.is_done || ways->count) {
        /* All three figures matter more than their size. */
        const estimate *way = chosen->course.is_done ? &chosen->course : ways->ways;
        put_estimate(out, text, way, face, INT32_MAX);
        face -= face && text_width(for_words(face), text) > row.right - row.left;
        put_estimate(out, text, way, face, row.right - row.left);
    } else {
        put_text(text, ui->state->traveller.is_placed ? "You are off the map" : "No fix yet");
    }
    add_fitted_text(&out->scene, for_words(face), text, row, ALIGN_CENTRE, INK_ACCENT);
    add_rule(out, row.bottom);
    list_rows rows = begin_rows(out, &ui->list, count_of_choices(chosen->choices), row.bottom + 1,
                                sizes->menu_row);
    while (next_row(out, &rows))
        add_row_title(out, &rows, title_of_choice(ui, choice_in_row(chosen->choices, rows.row)));
}

SNAV_PRIVATE screen offer_screen(void) {
    return (screen){.enter = enter_offer,
                    .press = press_in_offer,
                    .tend = tend_offer,
                    .compose = compose_offer,
                    .expire = expire_offer};
}
