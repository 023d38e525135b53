#include "menu_screen.h"

#include "symbols.h"

enum entry {
    ENTRY_END_TRIP,
    ENTRY_FIND,
    ENTRY_NEARBY,
    ENTRY_POINT,
    ENTRY_COURSES,
    ENTRY_MAPS,
    ENTRY_NIGHT,
    ENTRY_NORTH_UP,
    ENTRY_MILES,
    ENTRY_COUNT
};

/* clang-format off */
static const uint16_t icons[ENTRY_COUNT][10] = {
    [ENTRY_END_TRIP] = {AT(8, 8), TO(40, 40), AT(8, 40), TO(40, 8)},
    [ENTRY_FIND] = {RING(19, 29, 15), AT(31, 17), TO(44, 4)},
    [ENTRY_NEARBY] = {AT(24, 2), TO(11, 22), TO(9, 30), V(24, 45), H(39, 30), TO(37, 22), TO(24, 2),
                      AT(24, 29), TO(24, 30)},
    [ENTRY_POINT] = {AT(24, 3), TO(24, 16), AT(24, 32), TO(24, 45), AT(3, 24), TO(16, 24),
                     AT(32, 24), TO(45, 24)},
    [ENTRY_COURSES] = {AT(4, 5), TO(32, 5), H(42, 14), V(32, 24), TO(16, 24), H(6, 33), V(16, 43),
                       TO(44, 43)},
    [ENTRY_MAPS] = {AT(24, 7), TO(4, 2), TO(4, 39), TO(24, 44), TO(44, 39), TO(44, 2), TO(24, 7),
                    TO(24, 44)},
    [ENTRY_NIGHT] = {AT(22, 44), H(4, 24), V(24, 4), H(44, 22), TO(34, 20), H(19, 35), TO(22, 44)},
    [ENTRY_NORTH_UP] = {AT(24, 45), TO(8, 4), TO(24, 14), TO(40, 4), TO(24, 45)},
    [ENTRY_MILES] = {AT(3, 34), TO(3, 14), TO(45, 14), TO(45, 34), AT(17, 14), TO(17, 26),
                     AT(31, 14), TO(31, 26)},
};
/* clang-format on */

static bool is_offered(const model *state, int32_t entry) {
    if (entry == ENTRY_END_TRIP)
        return state->trip.state != SNAV_NO_TRIP;
    if (entry == ENTRY_COURSES)
        return has_courses(state->map.config);
    if (entry == ENTRY_MAPS)
        return state->map.config->list && state->map.config->choose;
    return entry > ENTRY_POINT || state->map.engine;
}

/* Returns ENTRY_COUNT beyond the last row. */
static int32_t entry_in_row(const model *state, int32_t row) {
    int32_t entry = 0;
    while (entry < ENTRY_COUNT && (!is_offered(state, entry) || row--))
        entry++;
    return entry;
}

static int32_t row_of_entry(const model *state, int32_t entry) {
    int32_t row = 0;
    while (entry--)
        row += is_offered(state, entry);
    return row;
}

static void enter_menu(display *ui, uint8_t from) {
    ui->list.row = row_of_entry(ui->state, from == SCREEN_MAP ? ENTRY_FIND : ui->menu_entry);
}

static uint8_t choose_entry(display *ui, int32_t entry) {
    ui->menu_entry = (uint8_t)entry;
    switch (entry) {
    case ENTRY_END_TRIP:
        return go_to(ui, NULL, NULL);
    case ENTRY_FIND:
        return SCREEN_FIND;
    case ENTRY_NEARBY:
        return SCREEN_KINDS;
    case ENTRY_POINT:
        return SCREEN_POINT;
    case ENTRY_COURSES:
        return SCREEN_COURSES;
    case ENTRY_MAPS:
        return SCREEN_MAPS;
    case ENTRY_NIGHT:
        ui->state->settings ^= SNAV_NIGHT;
        break;
    case ENTRY_NORTH_UP:
        ui->state->settings ^= SNAV_NORTH_UP;
        break;
    case ENTRY_MILES:
        ui->state->settings ^= SNAV_MILES;
        break;
    }
    return SCREEN_MENU;
}

static uint8_t press_in_menu(display *ui, uint32_t key) {
    const int outcome = press_in_list(&ui->list, row_of_entry(ui->state, ENTRY_COUNT), true, key);
    if (outcome == LIST_CHOSEN)
        return choose_entry(ui, entry_in_row(ui->state, ui->list.row));
    return outcome == LIST_LEFT ? SCREEN_MAP : SCREEN_MENU;
}

static const char *entry_title(const page *out, uint32_t settings, int32_t entry) {
    static const char titles[][13] = {"End the trip", "Find by name", "Nearby",
                                      "Point on map", "Courses",      "Maps"};
    if (entry == ENTRY_NIGHT && out->is_one_bit)
        return "Invert";
    if (entry == ENTRY_NIGHT)
        return settings & SNAV_NIGHT ? "Day colours" : "Night colours";
    if (entry == ENTRY_NORTH_UP)
        return settings & SNAV_NORTH_UP ? "Heading up" : "North up";
    if (entry == ENTRY_MILES)
        return settings & SNAV_MILES ? "Kilometres" : "Miles";
    return titles[entry];
}

OUTLINE void add_entry(page *out, int32_t entry, const char *title, box area, bool is_chosen) {
    const layout *sizes = out->sizes;
    if (sizes->size != SIZE_TINY) {
        const int32_t size = sizes->size == SIZE_FULL ? 21 : 15;
        const pen tool = symbol_pen((spot){area.left, (area.top + area.bottom - size) >> 1}, size,
                                    sizes->size == SIZE_FULL ? PIXEL : HALF_PIXEL + 2,
                                    is_chosen ? INK_ON_SELECTION : INK_ACCENT, false);
        add_drawing(&out->scene, &tool, icons[entry], COUNT_OF(icons[entry]));
        area.left += size + sizes->margin + 3;
    }
    add_text(&out->scene, for_words(sizes->text_face), title, area, ALIGN_LEFT,
             is_chosen ? INK_ON_SELECTION : INK_TEXT);
}

static void compose_menu(display *ui) {
    page *out = &ui->page;
    list_rows rows = begin_rows(out, &ui->list, row_of_entry(ui->state, ENTRY_COUNT),
                                add_heading(out, "Menu"), out->sizes->menu_row);
    while (next_row(out, &rows)) {
        const int32_t entry = entry_in_row(ui->state, rows.row);
        add_entry(out, entry, entry_title(out, ui->state->settings, entry), rows.area,
                  rows.is_chosen);
    }
}

SNAV_PRIVATE screen menu_screen(void) {
    return (screen){.enter = enter_menu, .press = press_in_menu, .compose = compose_menu};
}
