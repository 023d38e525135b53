#include "nearby_screen.h"

#include "results.h"

static void enter_nearby(display *ui, uint8_t from) {
    model *state = ui->state;
    (void)from;
    want_results(ui);
    search_for(&state->finder, &state->map, ui->kind, whereabouts(state));
}

static uint8_t press_in_nearby(display *ui, uint32_t key) {
    const int outcome = press_in_list(&ui->list, ui->state->finder.result_count, false, key);
    want_results(ui);
    return outcome == LIST_CHOSEN ? choose_result(ui)
           : outcome == LIST_LEFT ? SCREEN_KINDS
                                  : SCREEN_NEARBY;
}

/* The first few get the figures of their real ways, once the search has found them. */
static void tend_nearby(display *ui) {
    model *state = ui->state;
    estimator *ways = &state->estimator;
    if (ways->count < state->finder.result_count && is_traveller_on_map(state))
        want_estimate(ways, &state->finder.results[ways->count].position);
}

static void compose_nearby(display *ui) {
    char kind[SNAV_NAME_BYTES];
    read_kind(&ui->state->map, ui->kind, kind);
    const int32_t top = add_heading(&ui->page, kind);
    if (ui->state->finder.result_count)
        add_results(ui, top);
    else
        add_notice(&ui->page, top, (message){"None", "on this map"});
}

SNAV_PRIVATE screen nearby_screen(void) {
    return (screen){.enter = enter_nearby,
                    .press = press_in_nearby,
                    .tend = tend_nearby,
                    .compose = compose_nearby,
                    .needs_map = true};
}
