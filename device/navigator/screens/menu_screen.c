#include "menu_screen.h"

#include "icons.h"

/* An entry has the number of its icon. */
static const char entry_titles[][20] = {
    [ICON_SKIP] = "Skip the stop",
    [ICON_OPEN] = "The road is open",
    [ICON_BLOCKED] = "The road is blocked",
    [ICON_END_TRIP] = "End the trip",
    [ICON_HOME] = "Home",
    [ICON_FIND] = "Find by name",
    [ICON_NEARBY] = "Nearby",
    [ICON_POINT] = "Point on map",
    [ICON_COURSES] = "Courses",
    [ICON_MAPS] = "Maps",
    [ICON_SAVED] = "Saved and recent",
    [ICON_START] = "Back to the start",
    [ICON_FIGURES] = "Figures",
    [ICON_END_RIDE] = "End the ride",
    [ICON_SETTINGS] = "Settings",
};

static uint32_t offered_if(bool condition, int32_t entry) {
    return (uint32_t)condition << entry;
}

/* They are settled on entering, so that no row moves under the user's thumb. */
OUTLINE void enter_menu(display *ui, uint8_t from) {
    const model *state = ui->state;
    const trip *journey = &state->trip;
    const snav_navigator_config *config = state->map.config;
    const bool has_map = state->map.engine;
    kept_place home;
    ui->choices = offered_if(journey->plan.stop_count, ICON_SKIP) |
                  offered_if(is_under_way(journey) && journey->blocks.count, ICON_OPEN) |
                  offered_if(has_map && is_under_way(journey), ICON_BLOCKED) |
                  offered_if(journey->state, ICON_END_TRIP) |
                  offered_if(has_map && load_place(&state->store, KEY_HOME, &home), ICON_HOME) |
                  offered_if(has_map, ICON_FIND) | offered_if(has_map, ICON_NEARBY) |
                  offered_if(has_map, ICON_POINT) | offered_if(has_courses(config), ICON_COURSES) |
                  offered_if(config->list && config->choose, ICON_MAPS) |
                  offered_if(has_map && state->store.journal, ICON_SAVED) |
                  offered_if(has_map && state->ride.outing.has_start, ICON_START) |
                  offered_if(state->ride.is_open, ICON_END_RIDE) | 1u << ICON_FIGURES |
                  1u << ICON_SETTINGS;
    if (from == SCREEN_MAP || from == SCREEN_FIGURES)
        ui->menu_entry = ICON_FIND;
    ui->list.row = row_of_choice(ui->choices, ui->menu_entry);
}

static uint8_t choose_entry(display *ui, int32_t entry) {
    static const uint8_t screens[] = {
        [ICON_FIND] = SCREEN_FIND,       [ICON_NEARBY] = SCREEN_KINDS,
        [ICON_POINT] = SCREEN_POINT,     [ICON_COURSES] = SCREEN_COURSES,
        [ICON_MAPS] = SCREEN_MAPS,       [ICON_SAVED] = SCREEN_PLACES,
        [ICON_FIGURES] = SCREEN_FIGURES, [ICON_SETTINGS] = SCREEN_SETTINGS};
    model *state = ui->state;
    ui->menu_entry = (uint8_t)entry;
    switch (entry) {
    case ICON_SKIP:
        if (state->trip.plan.stop_count)
            drop_next_stop(&state->trip);
        return SCREEN_MAP;
    case ICON_OPEN:
        drop_block(&state->trip);
        return SCREEN_MAP;
    case ICON_BLOCKED:
        state->trip.wants_block = true;
        return SCREEN_MAP;
    case ICON_END_TRIP:
        return set_out(ui, NULL, NULL);
    case ICON_HOME:
        return go_to_kept(ui, KEY_HOME);
    case ICON_START:
        go_to(ui, &state->ride.outing.start, "The start");
        ui->offer.ends_the_day = true;
        return SCREEN_OFFER;
    case ICON_END_RIDE:
        end_ride(&state->ride, &state->store, &state->traveller, false);
        return SCREEN_FIGURES;
    default:
        return screens[entry];
    }
}

static uint8_t press_in_menu(display *ui, uint32_t key) {
    const int outcome = press_in_list(&ui->list, count_of_choices(ui->choices), true, key);
    if (outcome == LIST_CHOSEN)
        return choose_entry(ui, choice_in_row(ui->choices, ui->list.row));
    return outcome == LIST_LEFT ? SCREEN_MAP : SCREEN_MENU;
}

static void compose_menu(display *ui) {
    page *out = &ui->page;
    list_rows rows = begin_rows(out, &ui->list, count_of_choices(ui->choices),
                                add_heading(out, "Menu"), out->sizes->menu_row);
    while (next_row(out, &rows)) {
        const int32_t entry = choice_in_row(ui->choices, rows.row);
        add_icon(out, &rows, entry);
        add_row_title(out, &rows, entry_titles[entry]);
    }
}

SNAV_PRIVATE screen menu_screen(void) {
    return (screen){.enter = enter_menu, .press = press_in_menu, .compose = compose_menu};
}
