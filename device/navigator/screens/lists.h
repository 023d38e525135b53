/* The screens without a map: the menu, finding a destination and choosing a file. */
#ifndef NAVIGATOR_LISTS_H
#define NAVIGATOR_LISTS_H

#include "layouts.h"
#include "symbols.h"
#include "words.h"

#define MOST_ROWS_SHOWN 8

static int32_t add_heading(snav_navigator *nav, const char *title) {
    const int32_t height = nav->layout->menu_row - (nav->layout->size == SIZE_TINY);
    add_banner(nav, height, INK_BANNER);
    add_text(&nav->scene, for_words(nav->layout->text_face), title, row_at(nav, 0, height - 1),
             ALIGN_LEFT, INK_ON_BANNER);
    return height;
}

/* In the middle of what is left below `top`. */
static void add_notice(snav_navigator *nav, int32_t top, message text) {
    const layout *sizes = nav->layout;
    const int32_t middle = (top + nav->config.height) >> 1;
    add_text(&nav->scene, for_words(sizes->text_face), text.title,
             row_at(nav, middle - sizes->text_row, sizes->text_row), ALIGN_CENTRE, INK_TEXT);
    add_text(&nav->scene, for_words(sizes->detail_face), text.detail,
             row_at(nav, middle, sizes->detail_row), ALIGN_CENTRE, INK_DIM);
}

static const char *entry_title(const snav_navigator *nav, int32_t entry) {
    static const char titles[][13] = {"End the trip", "Find by name", "Nearby",
                                      "Point on map", "Courses",      "Maps"};
    if (entry == ENTRY_NIGHT && nav->frame.strip.is_one_bit)
        return "Invert";
    if (entry == ENTRY_NIGHT)
        return nav->settings & SNAV_NIGHT ? "Day colours" : "Night colours";
    if (entry == ENTRY_NORTH_UP)
        return nav->settings & SNAV_NORTH_UP ? "Heading up" : "North up";
    if (entry == ENTRY_MILES)
        return nav->settings & SNAV_MILES ? "Kilometres" : "Miles";
    return titles[entry];
}

OUTLINE void add_entry(snav_navigator *nav, int32_t entry, box area, bool is_chosen) {
    const layout *sizes = nav->layout;
    if (sizes->size != SIZE_TINY) {
        const int32_t size = sizes->size == SIZE_FULL ? 21 : 15;
        const pen tool = symbol_pen((spot){area.left, (area.top + area.bottom - size) >> 1}, size,
                                    sizes->size == SIZE_FULL ? PIXEL : HALF_PIXEL + 2,
                                    is_chosen ? INK_ON_SELECTION : INK_ACCENT, false);
        add_drawing(&nav->scene, &tool, icons[entry], COUNT_OF(icons[entry]));
        area.left += size + sizes->margin + 3;
    }
    add_text(&nav->scene, for_words(sizes->text_face), entry_title(nav, entry), area, ALIGN_LEFT,
             is_chosen ? INK_ON_SELECTION : INK_TEXT);
}

/* The name, and below it the town and the distance; a tiny screen has one line and no town. */
OUTLINE void add_result(snav_navigator *nav, const found *result, box area, bool is_chosen) {
    const layout *sizes = nav->layout;
    scene *all = &nav->scene;
    const int32_t dim = is_chosen ? INK_ON_SELECTION : INK_DIM;
    char text[SNAV_NAME_BYTES];
    box detail = area;
    if (sizes->size != SIZE_TINY) {
        detail.top = area.bottom - sizes->detail_row - 2;
        area.bottom = detail.top + 2;
    }
    put_distance(nav, text, result->distance_dm);
    detail.right -=
        add_text(all, for_words(sizes->detail_face), text, detail, ALIGN_RIGHT, dim) + 4;
    if (sizes->size == SIZE_TINY) {
        area = detail;
    } else if (result->town && result->kind != SNAV_TOWN) {
        read_name(nav, result->town, text);
        add_text(all, for_names(all, sizes->detail_face), text, detail, ALIGN_LEFT, dim);
    } else {
        read_kind(nav, result->kind, text);
        add_text(all, for_words(sizes->detail_face), text, detail, ALIGN_LEFT, dim);
    }
    read_title(nav, result, text);
    add_fitted_text(all,
                    result->name ? for_names(all, sizes->text_face) : for_words(sizes->text_face),
                    text, area, ALIGN_LEFT, is_chosen ? INK_ON_SELECTION : INK_TEXT);
}

OUTLINE void add_file(snav_navigator *nav, int32_t row, box area, bool is_chosen) {
    char name[SNAV_NAME_BYTES];
    const int32_t dot = nav->layout->size + 2;
    if (read_file_name(nav, row, name))
        put_text(name, "?");
    if (row == row_in_use(nav))
        add_disc(&nav->scene, spot_at(area.left + dot, (area.top + area.bottom) >> 1), dot * PIXEL,
                 is_chosen ? INK_ON_SELECTION : INK_ACCENT);
    area.left += 3 * dot + 1;
    add_fitted_text(&nav->scene, for_words(nav->layout->text_face), name, area, ALIGN_LEFT,
                    is_chosen ? INK_ON_SELECTION : INK_TEXT);
}

static void add_row(snav_navigator *nav, int32_t row, box area) {
    const bool is_chosen = row == nav->row;
    if (nav->screen == SCREEN_MENU) {
        add_entry(nav, entry_in_row(nav, row), area, is_chosen);
    } else if (nav->screen >= SCREEN_MAPS) {
        add_file(nav, row, area, is_chosen);
    } else if (nav->screen == SCREEN_KINDS) {
        char name[SNAV_NAME_BYTES];
        read_kind(nav, kind_in_row(nav, row), name);
        add_text(&nav->scene, for_words(nav->layout->text_face), name, area, ALIGN_LEFT,
                 is_chosen ? INK_ON_SELECTION : INK_TEXT);
    } else {
        add_result(nav, nav->finder.results + row, area, is_chosen);
    }
}

static void add_scroll_bar(snav_navigator *nav, int32_t top, int32_t shown, int32_t count) {
    const int32_t height = nav->config.height - top, right = nav->config.width;
    const int32_t from = (int32_t)quotient((uint32_t)(height * nav->first_row), (uint32_t)count);
    const int32_t size = (int32_t)quotient((uint32_t)(height * shown), (uint32_t)count) + 1;
    add_box(&nav->scene, (box){right - nav->layout->size - 1, top + from, right, top + from + size},
            0, INK_DIM);
}

static void add_rows(snav_navigator *nav, int32_t top, int32_t height) {
    const int32_t count = count_rows(nav), room = nav->config.height - top;
    const int32_t shown =
        least((int32_t)quotient((uint32_t)room + 2, (uint32_t)height), MOST_ROWS_SHOWN);
    const int32_t bar = count > shown ? nav->layout->size + 2 : 0;
    height = least((int32_t)quotient((uint32_t)room + 1, (uint32_t)shown), height + (height >> 2));
    nav->first_row = clamp(nav->first_row, most(nav->row - shown + 1, 0), nav->row);
    for (int32_t row = nav->first_row; row < least(count, nav->first_row + shown); row++) {
        const int32_t y = top + (row - nav->first_row) * height;
        box area = row_at(nav, y, height);
        area.right -= bar;
        if (row == nav->row)
            add_box(&nav->scene, (box){0, y, nav->config.width - bar, y + height}, 0,
                    INK_SELECTION);
        else if (!nav->frame.strip.is_one_bit)
            add_rule(nav, y + height - 1);
        add_row(nav, row, area);
    }
    if (bar)
        add_scroll_bar(nav, top, shown, count);
}

/* The letters that can come next, with the one that would be typed in the middle. */
OUTLINE void add_wheel(snav_navigator *nav, int32_t top, int32_t height) {
    const finder *find = &nav->finder;
    scene *all = &nav->scene;
    const int32_t pitch = height - (height >> 3), middle = nav->config.width >> 1;
    const int32_t side =
        least((int32_t)quotient((uint32_t)(middle - (pitch >> 1)), (uint32_t)pitch), 6);
    const bool goes_round = find->letter_count > 2 * side;
    for (int32_t step = -side; step <= side; step++) {
        int32_t at = find->letter + step;
        if (goes_round)
            at += at < 0 ? find->letter_count : at >= find->letter_count ? -find->letter_count : 0;
        if (at < 0 || at >= find->letter_count)
            continue;
        const int32_t left = middle + step * pitch - (pitch >> 1), inset = nav->layout->size + 1;
        const bool is_chosen = !step && nav->row < 0;
        char text[5];
        *put_character(text, find->letters[at] == ' ' ? '_' : capital_of(find->letters[at])) = 0;
        if (is_chosen)
            add_box(all, (box){left, top + inset, left + pitch, top + height - inset},
                    2 * nav->layout->size, INK_SELECTION);
        add_text(all, for_names(all, nav->layout->text_face), text,
                 (box){left, top, left + pitch, top + height}, ALIGN_CENTRE,
                 is_chosen      ? INK_ON_SELECTION
                 : nav->row < 0 ? INK_TEXT
                                : INK_DIM);
    }
    add_rule(nav, top + height - 1);
}

OUTLINE void compose_find(snav_navigator *nav) {
    const layout *sizes = nav->layout;
    scene *all = &nav->scene;
    char text[TYPED_BYTES + 4], *end = text;
    for (const char *typed = nav->finder.typed; *typed;)
        end = put_character(end, capital_of(take_character(&typed)));
    put_text(end, "_");
    int32_t top = add_heading(nav, nav->finder.typed[0] ? "" : "Find by name");
    if (nav->finder.status < 0) {
        add_notice(nav, top, map_failure(nav->finder.status));
        return;
    }
    if (nav->finder.typed[0])
        add_text(all, for_names(all, sizes->text_face), text, row_at(nav, 0, top - 1), ALIGN_LEFT,
                 INK_ON_BANNER);
    add_wheel(nav, top, sizes->menu_row + 1);
    top += sizes->menu_row + 1;
    if (nav->finder.typed[0])
        add_rows(nav, top, sizes->result_row);
    else
        add_notice(nav, top, (message){"Press to type", "Up deletes, down picks"});
}

OUTLINE void compose_list(snav_navigator *nav) {
    char kind[SNAV_NAME_BYTES];
    if (nav->screen == SCREEN_NEARBY)
        read_kind(nav, nav->finder.kind, kind);
    const int32_t top = add_heading(nav, nav->screen == SCREEN_MENU      ? "Menu"
                                         : nav->screen == SCREEN_MAPS    ? "Maps"
                                         : nav->screen == SCREEN_COURSES ? "Courses"
                                         : nav->screen == SCREEN_KINDS   ? "Nearby"
                                                                         : kind);
    if (count_rows(nav))
        add_rows(nav, top,
                 nav->screen == SCREEN_NEARBY ? nav->layout->result_row : nav->layout->menu_row);
    else if (nav->screen == SCREEN_COURSES)
        add_notice(nav, top, course_failure(nav->list_status));
    else if (nav->screen == SCREEN_NEARBY)
        add_notice(nav, top, (message){"None", "on this map"});
    else
        add_notice(nav, top,
                   map_failure(nav->screen == SCREEN_MAPS ? nav->list_status : SNAV_NOT_IN_IMAGE));
}

#endif
