/* What surrounds the map: the next manoeuvre or a message above it, and the trip below. Each takes
 * its room from the frame's map. */
#ifndef NAVIGATOR_PANELS_H
#define NAVIGATOR_PANELS_H

#include "layouts.h"
#include "symbols.h"
#include "words.h"

/* On a tiny screen the arrow stands beside the map. */
#define SIDE_PANEL 46
#define SMALLEST_NUMBERED_ARROW 18

static void add_message(snav_navigator *nav, message text, bool is_name, int32_t ink) {
    const layout *sizes = nav->layout;
    scene *all = &nav->scene;
    const bool is_tiny = sizes->size == SIZE_TINY;
    const int32_t first = is_tiny ? 14 : sizes->text_row + sizes->margin;
    const int32_t height = first + sizes->detail_row + (sizes->margin >> 1) + 1;
    add_banner(nav, height, ink);
    add_text(all, for_words(is_tiny ? FACE_MEDIUM : sizes->text_face), text.title,
             row_at(nav, sizes->margin >> 1, first - (sizes->margin >> 1)), ALIGN_CENTRE,
             INK_ON_BANNER);
    add_text(all, is_name ? for_names(all, sizes->detail_face) : for_words(sizes->detail_face),
             text.detail, row_at(nav, first - 1, sizes->detail_row), ALIGN_CENTRE, INK_ON_BANNER);
    nav->frame.map.top = height;
}

/* A large number, and its unit on the same baseline. */
static void add_distance_to_go(snav_navigator *nav, box area, int32_t alignment) {
    const layout *sizes = nav->layout;
    char figure[FIGURE_BYTES];
    const char *unit = put_distance_figure(nav, figure, nav->trip.progress.to_next_dm);
    const typeface large = for_words(sizes->distance_face), small = for_words(sizes->text_face);
    const int32_t width = text_width(large, figure) + sizes->size + text_width(small, unit);
    area.left += most(area.right - area.left - width, 0) * alignment >> 1;
    area.left += add_text(&nav->scene, large, figure, area, ALIGN_LEFT, INK_ON_BANNER);
    area.left += 2 * sizes->size + 2;
    area.top += faces[large.face].capital - faces[small.face].capital;
    add_text(&nav->scene, small, unit, area, ALIGN_LEFT, INK_ON_BANNER);
}

static void add_manoeuvre(snav_navigator *nav, uint32_t manoeuvre, uint32_t exit, spot corner,
                          int32_t size) {
    char figure[FIGURE_BYTES] = "";
    if (exit && size >= SMALLEST_NUMBERED_ARROW)
        put_number(figure, exit);
    add_arrow(&nav->scene, manoeuvre, figure, corner, size);
}

static void add_next_manoeuvre(snav_navigator *nav, spot corner) {
    const snav_point *next = &nav->trip.progress.next;
    add_manoeuvre(nav, next->manoeuvre, next->exit, corner, nav->layout->arrow);
}

/* The one that follows closely, at the right of an area. Returns the width that it takes. */
static int32_t add_manoeuvre_after(snav_navigator *nav, box area) {
    const snav_progress *progress = &nav->trip.progress;
    const typeface type = for_words(nav->layout->detail_face);
    const int32_t size = 12 + 9 * nav->layout->size - 3 * (nav->layout->size == SIZE_SMALL);
    const int32_t width =
        nav->layout->size == SIZE_TINY ? size : most(size, text_width(type, "then"));
    if (!progress->then_manoeuvre)
        return 0;
    area.left = area.right - width;
    add_manoeuvre(nav, progress->then_manoeuvre, progress->then_exit,
                  (spot){area.left + ((width - size) >> 1), area.bottom - size}, size);
    area.bottom -= size;
    if (nav->layout->size != SIZE_TINY)
        add_text(&nav->scene, type, "then", area, ALIGN_CENTRE, INK_ON_BANNER);
    return width + 2;
}

/* On a plate, as a sign has it. Returns the width that it takes. */
OUTLINE int32_t add_exit_number(snav_navigator *nav, box area) {
    const typeface type = for_names(&nav->scene, nav->layout->text_face);
    const int32_t padding = nav->layout->size + 2, inset = nav->layout->size + 1;
    char text[SNAV_NAME_BYTES];
    read_trip_name(nav, nav->trip.progress.next.exit_number, text);
    if (!text[0])
        return 0;
    const int32_t width =
        least(text_width(type, text), (area.right - area.left) >> 2) + 2 * padding;
    area.right = area.left + width;
    add_box(&nav->scene, (box){area.left, area.top + inset, area.right, area.bottom - inset + 1},
            2 * nav->layout->size, INK_SELECTION);
    add_text(&nav->scene, type, text, area, ALIGN_CENTRE, INK_ON_SELECTION);
    return width + padding;
}

/* What is signposted at the manoeuvre, or the street that it leads onto, or else what it is. */
OUTLINE void add_next_street(snav_navigator *nav, box area) {
    static const char actions[ARROWS][14] = {
        [AHEAD] = "Straight on", [SLIGHT] = "Bear ",     [TURN] = "Turn ", [SHARP] = "Sharp ",
        [BACK] = "Turn round",   [FORK] = "Keep ",       [RAMP] = "Exit ", [MERGE] = "Merge",
        [CIRCLE] = "Roundabout", [FLAG] = "Destination", [BOAT] = "Ferry"};
    const snav_point *next = &nav->trip.progress.next;
    const uint32_t kind = arrow_of[least(next->manoeuvre, SNAV_LEAVE_FERRY)];
    typeface type = for_names(&nav->scene, nav->layout->text_face);
    char text[SNAV_NAME_BYTES];
    if (kind == FLAG)
        put_text(text, nav->trip.name);
    else
        read_trip_name(nav, next->destination ? next->destination : next->name, text);
    area.left += add_exit_number(nav, area);
    if (!text[0]) {
        char *end = put_text(
            text, kind == BOAT && next->by_train ? "Train" : actions[kind & ~(uint32_t)MIRRORED]);
        if (end[-1] == ' ')
            put_text(end, kind & MIRRORED ? "left" : "right");
        type.glyphs = NULL;
    }
    add_fitted_text(&nav->scene, type, text, area, ALIGN_LEFT, INK_ON_BANNER);
}

static void add_guidance_beside(snav_navigator *nav) {
    const layout *sizes = nav->layout;
    const int32_t bottom = nav->config.height - sizes->text_row - 1;
    add_box(&nav->scene, (box){0, 0, SIDE_PANEL, bottom}, 0, INK_BANNER);
    add_box(&nav->scene, (box){0, bottom, nav->config.width, nav->config.height}, 0, INK_BANNER);
    add_box(&nav->scene, (box){SIDE_PANEL - 1, 0, SIDE_PANEL, bottom}, 0, INK_RULE);
    add_box(&nav->scene, (box){SIDE_PANEL - 1, bottom, nav->config.width, bottom + 1}, 0, INK_RULE);
    add_next_manoeuvre(nav, (spot){(SIDE_PANEL - sizes->arrow) / 2 - 1, 1});
    add_distance_to_go(nav, (box){0, sizes->arrow + 3, SIDE_PANEL - 1, bottom}, ALIGN_CENTRE);
    box street = row_at(nav, bottom + 1, sizes->text_row);
    street.right -= add_manoeuvre_after(nav, street);
    add_next_street(nav, street);
    nav->frame.map.left = SIDE_PANEL;
    nav->frame.map.bottom = bottom;
}

static void add_guidance_above(snav_navigator *nav) {
    const layout *sizes = nav->layout;
    const int32_t top = sizes->size + 1, street = top + sizes->arrow;
    const int32_t height = street + sizes->text_row + 1;
    box area = row_at(nav, top, sizes->arrow);
    add_banner(nav, height, INK_BANNER);
    add_next_manoeuvre(nav, (spot){area.left, top});
    area.left += sizes->arrow + sizes->margin + 2;
    area.right -= add_manoeuvre_after(nav, area);
    add_distance_to_go(nav, area, ALIGN_LEFT);
    add_next_street(nav, row_at(nav, street - 1, sizes->text_row));
    nav->frame.map.top = height;
}

/* Takes a row from the bottom of the map, or from its top where the street is below. */
static box add_footer(snav_navigator *nav, int32_t ink) {
    box *map = &nav->frame.map;
    const int32_t height = map->left ? nav->layout->detail_row : nav->layout->text_row + 1;
    const int32_t top = map->left ? 0 : map->bottom - height, rule = map->left ? height - 1 : top;
    box area = row_at(nav, map->left ? -1 : top + 1, map->left ? height : height - 2);
    add_box(&nav->scene, (box){map->left, top, map->right, top + height}, 0, ink);
    add_box(&nav->scene, (box){map->left, rule, map->right, rule + 1}, 0, INK_RULE);
    area.left += map->left;
    *(map->left ? &map->top : &map->bottom) = map->left ? height : top;
    return area;
}

/* Between the distance and the time, or without its unit on the map where there is no room for it.
 */
static void add_climb_left(snav_navigator *nav, box area) {
    const bool in_feet = nav->settings & SNAV_MILES;
    const uint32_t dm = nav->trip.progress.ascent_left_dm;
    char text[FIGURE_BYTES];
    char *unit = put_number(put_character(text, CLIMB),
                            in_feet ? rounded_quotient(21 * dm, 64) : rounded_quotient(dm, 10));
    put_text(unit, in_feet ? " ft" : " m");
    typeface type = for_words(nav->layout->text_face);
    if (text_width(type, text) + 6 * nav->layout->margin > area.right - area.left)
        type.face = nav->layout->detail_face;
    if (text_width(type, text) + 8 <= area.right - area.left) {
        add_text(&nav->scene, type, text, area, ALIGN_CENTRE, INK_ACCENT);
        return;
    }
    *unit = 0;
    area.right = nav->frame.map.right - nav->layout->margin;
    area.bottom = nav->frame.map.bottom - 1;
    area.left = area.right - text_width(type, text);
    area.top = area.bottom - faces[type.face].capital - 4;
    visit_cells(&nav->frame.labels, area, true);
    add_haloed_text(&nav->scene, type, text, area);
}

static void add_what_is_left(snav_navigator *nav) {
    const snav_progress *progress = &nav->trip.progress;
    const typeface type = for_words(nav->layout->text_face);
    box area = add_footer(nav, INK_PANEL);
    char figure[FIGURE_BYTES];
    put_distance(nav, figure, progress->distance_left_dm);
    area.left += add_text(&nav->scene, type, figure, area, ALIGN_LEFT, INK_TEXT);
    put_duration(figure, progress->duration_left_ds);
    area.right -= add_text(&nav->scene, type, figure, area, ALIGN_RIGHT, INK_TEXT);
    if (progress->ascent_left_dm >= 10)
        add_climb_left(nav, area);
}

static void add_road_here(snav_navigator *nav) {
    char name[SNAV_NAME_BYTES];
    scene *all = &nav->scene;
    const box area = nav->frame.footer;
    read_name(nav, nav->frame.road_here, name);
    if (name[0])
        add_fitted_text(all, for_names(all, nav->layout->text_face), name, area, ALIGN_CENTRE,
                        INK_TEXT);
    else
        add_text(all, for_words(nav->layout->detail_face),
                 nav->frame.is_on_a_road ? "Unnamed road" : "No road here", area, ALIGN_CENTRE,
                 INK_DIM);
}

static bool shows_road_here(const snav_navigator *nav) {
    return nav->screen == SCREEN_POINT ||
           (nav->screen == SCREEN_MAP && !nav->trip.state && is_traveller_on_map(nav) &&
            nav->traveller.reception == RECEIVER_FIXED);
}

static void add_panels(snav_navigator *nav) {
    const trip *journey = &nav->trip;
    const bool has_fix = nav->traveller.reception == RECEIVER_FIXED;
    if (shows_road_here(nav)) {
        nav->frame.footer = add_footer(nav, INK_PANEL); /* filled once the roads are read */
    } else if (is_guiding(nav, SNAV_ARRIVED)) {
        add_message(nav, (message){"Arrived", journey->name}, true, INK_BANNER);
    } else if (is_guiding(nav, SNAV_ON_ROUTE)) {
        /* In a tunnel, the next manoeuvre matters more than the fix. */
        if (nav->layout->size == SIZE_TINY)
            add_guidance_beside(nav);
        else
            add_guidance_above(nav);
        if (has_fix)
            add_what_is_left(nav);
        else
            add_text(&nav->scene, for_words(nav->layout->text_face), "No fix",
                     add_footer(nav, INK_WARNING), ALIGN_CENTRE, INK_ON_BANNER);
    } else if (!has_fix) {
        add_message(nav, fix_failure(nav), false, INK_WARNING);
    } else if (!is_traveller_shown(nav)) {
        add_message(nav, (message){"Off the map", "Choose another map"}, false, INK_WARNING);
    } else if (journey->state == SNAV_TRIP_FAILED) {
        add_message(nav,
                    journey->is_course ? course_failure(journey->status)
                                       : trip_failure(journey->status),
                    false, INK_WARNING);
    } else if (journey->state == SNAV_TRIP_WAITING) {
        add_message(nav, (message){"Finding a route", journey->name}, true, INK_BANNER);
    } else {
        add_message(nav,
                    journey->is_course ? (message){"Off course", "Head back to the line"}
                                       : (message){"Off route", "Join it or carry on"},
                    false, INK_WARNING);
        add_what_is_left(nav);
    }
}

#endif
