/* What each key does on each screen. */
#ifndef NAVIGATOR_KEYS_H
#define NAVIGATOR_KEYS_H

#include "finder.h"

#define NEAREST_PIXEL_DM 5
#define POINTER_STEP 12
#define MOST_KINDS 255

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

static bool is_offered(const snav_navigator *nav, int32_t entry) {
    if (entry == ENTRY_END_TRIP)
        return nav->trip.state != SNAV_NO_TRIP;
    if (entry == ENTRY_COURSES)
        return has_courses(nav);
    if (entry == ENTRY_MAPS)
        return nav->config.list && nav->config.choose;
    return entry > ENTRY_POINT || nav->map.engine;
}

/* Returns ENTRY_COUNT beyond the last row. */
static int32_t entry_in_row(const snav_navigator *nav, int32_t row) {
    int32_t entry = 0;
    while (entry < ENTRY_COUNT && (!is_offered(nav, entry) || row--))
        entry++;
    return entry;
}

static int32_t row_of_entry(const snav_navigator *nav, int32_t entry) {
    int32_t row = 0;
    while (entry--)
        row += is_offered(nav, entry);
    return row;
}

static int32_t count_rows(const snav_navigator *nav) {
    if (nav->screen == SCREEN_MENU)
        return row_of_entry(nav, ENTRY_COUNT);
    const bool has_results = nav->screen == SCREEN_FIND || nav->screen == SCREEN_NEARBY;
    return has_results ? nav->finder.result_count : nav->row_count;
}

static void show_list(snav_navigator *nav, uint8_t screen, int32_t row) {
    nav->screen = screen;
    nav->finder.task = FINDER_DONE;
    nav->first_row = 0;
    nav->row = row;
}

/* The places come first, then the towns. */
static uint32_t kind_in_row(const snav_navigator *nav, int32_t row) {
    return row == nav->row_count - 1 ? SNAV_TOWN : SNAV_TOWN + 1 + (uint32_t)row;
}

static void show_kinds(snav_navigator *nav) {
    int name = 1;
    for (nav->row_count = -1; name > 0 && nav->row_count < MOST_KINDS;)
        name = snav_kind_name(nav->map.engine, SNAV_TOWN + (uint32_t)++nav->row_count);
    show_list(nav, SCREEN_KINDS, 0);
    has_map_failed(nav, name);
}

static int read_file_name(const snav_navigator *nav, int32_t row, char name[SNAV_NAME_BYTES]) {
    const uint32_t kind = nav->screen == SCREEN_MAPS ? SNAV_MAP_FILE : SNAV_COURSE_FILE;
    return nav->config.list(nav->config.core.context, kind, (uint32_t)row, name, SNAV_NAME_BYTES);
}

/* The row of the file that is in use, or -1. */
static int32_t row_in_use(const snav_navigator *nav) {
    if (nav->screen == SCREEN_MAPS)
        return nav->map.engine ? (int32_t)nav->map.index : -1;
    return nav->trip.is_course ? (int32_t)nav->trip.course_index : -1;
}

OUTLINE void show_files(snav_navigator *nav, uint8_t screen) {
    char name[SNAV_NAME_BYTES];
    show_list(nav, screen, 0);
    nav->list_status = SNAV_OK;
    for (nav->row_count = -1; nav->list_status == SNAV_OK && nav->row_count < MOST_FILES;)
        nav->list_status = read_file_name(nav, ++nav->row_count, name);
    nav->row = clamp(row_in_use(nav), 0, nav->row_count - 1);
}

static void choose_entry(snav_navigator *nav, int32_t entry) {
    if (entry == ENTRY_END_TRIP) {
        set_destination(nav, NULL, NULL);
    } else if (entry == ENTRY_FIND) {
        search_for(nav, SNAV_ANY_KIND);
    } else if (entry == ENTRY_NEARBY) {
        show_kinds(nav);
    } else if (entry == ENTRY_POINT) {
        nav->screen = SCREEN_POINT;
        nav->pointer = whereabouts(nav);
    } else if (entry == ENTRY_MAPS || entry == ENTRY_COURSES) {
        show_files(nav, entry == ENTRY_MAPS ? SCREEN_MAPS : SCREEN_COURSES);
    } else if (entry < ENTRY_COUNT) {
        nav->settings ^= (uint8_t)(SNAV_NIGHT << (entry - ENTRY_NIGHT));
    }
}

static void choose_row(snav_navigator *nav) {
    if (nav->screen == SCREEN_MENU) {
        choose_entry(nav, entry_in_row(nav, nav->row));
    } else if (nav->screen == SCREEN_KINDS) {
        search_for(nav, kind_in_row(nav, nav->row));
    } else if (nav->screen == SCREEN_COURSES) {
        set_course(nav, (uint32_t)nav->row);
    } else if (nav->screen == SCREEN_MAPS) {
        nav->map.index = (uint32_t)nav->row;
        nav->map.task = MAP_TO_OPEN;
        nav->map.may_seek = false;
        nav->map.is_users_choice = true;
        nav->screen = SCREEN_MAP;
    } else {
        char name[SNAV_NAME_BYTES];
        read_title(nav, nav->finder.results + nav->row, name);
        set_destination(nav, &nav->finder.results[nav->row].position, name);
    }
}

static void leave_list(snav_navigator *nav) {
    if (nav->screen == SCREEN_MENU) {
        nav->screen = SCREEN_MAP;
    } else if (nav->screen == SCREEN_FIND) {
        nav->row = -1;
    } else if (nav->screen == SCREEN_NEARBY) {
        const int32_t kind = (int32_t)nav->finder.kind;
        show_list(nav, SCREEN_KINDS, kind == SNAV_TOWN ? nav->row_count - 1 : kind - SNAV_TOWN - 1);
    } else {
        const int32_t entry = nav->screen == SCREEN_KINDS  ? ENTRY_NEARBY
                              : nav->screen == SCREEN_MAPS ? ENTRY_MAPS
                                                           : ENTRY_COURSES;
        show_list(nav, SCREEN_MENU, row_of_entry(nav, entry));
    }
}

static void press_in_list(snav_navigator *nav, uint32_t key) {
    const int32_t last = count_rows(nav) - 1;
    const bool goes_round = nav->screen != SCREEN_FIND && nav->screen != SCREEN_NEARBY;
    if (key == SNAV_KEY_LEFT || key == SNAV_KEY_BACK || (last < 0 && key == SNAV_KEY_SELECT))
        leave_list(nav);
    else if (last < 0)
        return;
    else if (key == SNAV_KEY_RIGHT || key == SNAV_KEY_SELECT)
        choose_row(nav);
    else if (key == SNAV_KEY_DOWN)
        nav->row = nav->row < last ? nav->row + 1 : goes_round ? 0 : last;
    else if (key == SNAV_KEY_UP)
        nav->row = nav->row || nav->screen == SCREEN_FIND ? nav->row - 1 : goes_round ? last : 0;
}

static void press_on_wheel(snav_navigator *nav, uint32_t key) {
    finder *find = &nav->finder;
    const bool goes_back = key == SNAV_KEY_UP || key == SNAV_KEY_BACK;
    if (find->status < 0 || (goes_back && !find->typed[0]))
        show_list(nav, SCREEN_MENU, row_of_entry(nav, ENTRY_FIND));
    else if (goes_back)
        delete_letter(nav);
    else if (key == SNAV_KEY_SELECT && find->letter_count)
        type_letter(nav);
    else if ((key == SNAV_KEY_DOWN || key == SNAV_KEY_SELECT) && find->result_count)
        nav->row = 0;
    else if (key == SNAV_KEY_RIGHT)
        find->letter = find->letter + 1 < find->letter_count ? find->letter + 1 : 0;
    else if (key == SNAV_KEY_LEFT)
        find->letter = (find->letter ? find->letter : most(find->letter_count, 1)) - 1;
}

static void zoom(snav_navigator *nav, bool is_out) {
    nav->shows_whole_trip = false;
    if (is_out && nav->pixel_dm < farthest_scale(nav))
        nav->pixel_dm = least(nav->pixel_dm * 2, SNAV_FARTHEST_PIXEL_DM);
    else if (!is_out && nav->pixel_dm >= 2 * NEAREST_PIXEL_DM)
        nav->pixel_dm >>= 1;
}

static void press_on_map(snav_navigator *nav, uint32_t key) {
    if (key != SNAV_KEY_UP && key != SNAV_KEY_DOWN && is_guiding(nav, SNAV_ARRIVED)) {
        set_destination(nav, NULL, NULL);
    } else if (key == SNAV_KEY_SELECT) {
        show_list(nav, SCREEN_MENU, row_of_entry(nav, ENTRY_FIND));
    } else if (key == SNAV_KEY_RIGHT) {
        nav->shows_whole_trip = nav->trip.state && !nav->shows_whole_trip;
    } else if (key == SNAV_KEY_LEFT || key == SNAV_KEY_BACK) {
        nav->shows_whole_trip = false;
        nav->pixel_dm = nav->layout->pixel_dm;
    } else {
        zoom(nav, key == SNAV_KEY_DOWN);
    }
}

static void press_on_pointer(snav_navigator *nav, uint32_t key) {
    if (key == SNAV_KEY_BACK) {
        show_list(nav, SCREEN_MENU, row_of_entry(nav, ENTRY_POINT));
    } else if (key == SNAV_KEY_SELECT) {
        set_destination(nav, &nav->pointer, NULL);
        nav->pixel_dm = nav->layout->pixel_dm;
    } else {
        camera eye;
        aim(&eye, nav->pointer, (spot){0, 0}, 0, nav->pixel_dm);
        nav->pointer =
            moved_by(&eye, ((key == SNAV_KEY_RIGHT) - (key == SNAV_KEY_LEFT)) * POINTER_STEP,
                     ((key == SNAV_KEY_UP) - (key == SNAV_KEY_DOWN)) * POINTER_STEP);
    }
}

OUTLINE void press(snav_navigator *nav, uint32_t key) {
    if (key >= SNAV_KEY_ZOOM_IN && nav->screen <= SCREEN_POINT)
        zoom(nav, key == SNAV_KEY_ZOOM_OUT);
    else if (nav->screen == SCREEN_MAP)
        press_on_map(nav, key);
    else if (nav->screen == SCREEN_POINT)
        press_on_pointer(nav, key);
    else if (nav->screen == SCREEN_FIND && nav->row < 0)
        press_on_wheel(nav, key);
    else
        press_in_list(nav, key);
    redraw(nav);
}

#endif
