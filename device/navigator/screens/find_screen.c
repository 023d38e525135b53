#include "find_screen.h"

#include "../paint/spelling.h"
#include "house_list.h"
#include "results.h"
#include "words.h"

/* The keys work the wheel while no row of the list is chosen. */
#define ON_WHEEL (-1)

static void enter_find(display *ui, uint8_t from) {
    model *state = ui->state;
    (void)from;
    ui->list.row = ON_WHEEL;
    want_results(ui);
    search_for(&state->finder, &state->map, SNAV_ANY_KIND, whereabouts(state));
}

static int32_t row_count_of(const finder *find) {
    return find->street ? house_row_count(find) : find->result_count;
}

static uint8_t press_on_wheel(display *ui, uint32_t key) {
    finder *find = &ui->state->finder;
    const bool goes_back = key == SNAV_KEY_UP || key == SNAV_KEY_BACK;
    /* The results must be the same when a street is closed again. */
    if (!find->street)
        find->near = whereabouts(ui->state);
    if (find->status < 0 || (goes_back && !find->typed[0]))
        return SCREEN_MENU;
    if (goes_back && !*being_typed(find)) {
        ui->list.row = close_street(find, &ui->state->map);
        want_results(ui);
    } else if (goes_back)
        delete_letter(find, &ui->state->map);
    else if (key == SNAV_KEY_SELECT && find->letter_count)
        type_letter(find, &ui->state->map);
    else if ((key == SNAV_KEY_DOWN || key == SNAV_KEY_SELECT) && row_count_of(find))
        ui->list.row = 0;
    else if (key == SNAV_KEY_RIGHT)
        find->letter = find->letter + 1 < find->letter_count ? find->letter + 1 : 0;
    else if (key == SNAV_KEY_LEFT)
        find->letter = (find->letter ? find->letter : most(find->letter_count, 1)) - 1;
    return SCREEN_FIND;
}

static uint8_t press_in_find(display *ui, uint32_t key) {
    finder *find = &ui->state->finder;
    list_cursor *list = &ui->list;
    if (list->row == ON_WHEEL)
        return press_on_wheel(ui, key);
    const int outcome = key == SNAV_KEY_UP && !list->row
                            ? LIST_LEFT
                            : press_in_list(list, row_count_of(find), false, key);
    if (outcome == LIST_LEFT)
        *list = (list_cursor){ON_WHEEL, 0};
    if (find->street) {
        if (outcome == LIST_CHOSEN)
            return choose_house(ui);
        want_houses(ui);
    } else if (outcome != LIST_CHOSEN) {
        want_results(ui);
    } else if (find->results[list->row].houses) {
        open_street(find, &ui->state->map, list->row);
        *list = (list_cursor){0, 0};
    } else {
        return choose_result(ui);
    }
    return SCREEN_FIND;
}

SNAV_PRIVATE uint32_t offered_letter(const display *ui) {
    const finder *find = &ui->state->finder;
    const bool is_typing = ui->screen == SCREEN_FIND && ui->list.row == ON_WHEEL;
    return is_typing && find->letter_count ? find->wheel.letters[find->letter] : 0;
}

/* The letters that can come next, with the one that would be typed in the middle. */
OUTLINE void add_wheel(page *out, const finder *find, bool has_keys, int32_t top, int32_t height) {
    scene *all = &out->scene;
    const int32_t pitch = height - (height >> 3), middle = out->width >> 1;
    const int32_t side =
        least((int32_t)quotient((uint32_t)(middle - (pitch >> 1)), (uint32_t)pitch), 6);
    const bool goes_round = find->letter_count > 2 * side;
    for (int32_t step = -side; step <= side; step++) {
        int32_t at = find->letter + step;
        if (goes_round)
            at += at < 0 ? find->letter_count : at >= find->letter_count ? -find->letter_count : 0;
        if (at < 0 || at >= find->letter_count)
            continue;
        const int32_t left = middle + step * pitch - (pitch >> 1), inset = out->sizes->size + 1;
        const bool is_chosen = !step && has_keys;
        char text[5];
        *put_character(
            text, find->wheel.letters[at] == ' ' ? '_' : capital_of(find->wheel.letters[at])) = 0;
        if (is_chosen)
            add_box(all, (box){left, top + inset, left + pitch, top + height - inset},
                    2 * out->sizes->size, INK_SELECTION);
        add_text(all, for_names(all, out->sizes->text_face), text,
                 (box){left, top, left + pitch, top + height}, ALIGN_CENTRE,
                 is_chosen  ? INK_ON_SELECTION
                 : has_keys ? INK_TEXT
                            : INK_DIM);
    }
    add_rule(out, top + height - 1);
}

/* What has been typed, and before a number its street, in what room that leaves. */
OUTLINE void add_typed(page *out, const map_choice *map, finder *find, box area) {
    scene *all = &out->scene;
    const typeface type = for_names(all, out->sizes->text_face);
    char text[SNAV_NAME_BYTES], *end = text;
    for (const char *typed = being_typed(find); *typed;)
        end = put_character(end, capital_of(take_character(&typed)));
    put_text(end, "_");
    const int32_t alignment = find->street ? ALIGN_RIGHT : ALIGN_LEFT;
    area.right -= add_text(all, type, text, area, alignment, INK_ON_BANNER) + 4;
    if (find->street) {
        read_title(map, find->results + find->street - 1, text);
        add_fitted_text(all, type, text, area, ALIGN_LEFT, INK_ON_BANNER);
    }
}

OUTLINE void compose_find(display *ui) {
    finder *find = &ui->state->finder;
    page *out = &ui->page;
    const layout *sizes = out->sizes;
    int32_t top = add_heading(out, find->typed[0] ? "" : "Find by name");
    if (find->status < 0) {
        add_notice(out, top, map_failure(find->status));
        return;
    }
    if (find->typed[0])
        add_typed(out, &ui->state->map, find, row_at(out, 0, top - 1));
    /* On a tiny screen, results that have the keys need the wheel's room for their second lines. */
    if (sizes->size != SIZE_TINY || ui->list.row == ON_WHEEL || find->street) {
        add_wheel(out, find, ui->list.row == ON_WHEEL, top, sizes->menu_row + 1);
        top += sizes->menu_row + 1;
    }
    if (find->street)
        add_houses(ui, top);
    else if (find->typed[0])
        add_results(ui, top);
    else
        add_notice(out, top, (message){"Press to type", "Up deletes, down picks"});
}

SNAV_PRIVATE screen find_screen(void) {
    return (screen){
        .enter = enter_find, .press = press_in_find, .compose = compose_find, .needs_map = true};
}
