/* The map's screen, but for its lines: where the camera looks, and the marks on the map. */
#ifndef NAVIGATOR_MAP_SCREEN_H
#define NAVIGATOR_MAP_SCREEN_H

#include "panels.h"

/* The size of marks, in sixteenths. */
static int32_t mark_size(const snav_navigator *nav) {
    return (12 + 5 * nav->layout->size) * HALF_PIXEL;
}

static void aim_at_whole_trip(snav_navigator *nav, spot middle) {
    const box *map = &nav->frame.map;
    const snav_position from = whereabouts(nav), *to = &nav->trip.destination;
    const snav_box *course = &nav->trip.course_info.box;
    const bool is_course = nav->trip.course_info.block_count;
    const snav_position between = {(from.lat + to->lat) >> 1,
                                   wrapped(from.lon + (wrapped(to->lon - from.lon) >> 1))};
    /* A route may stray beyond its ends, but a course's box is known. */
    const int32_t share = is_course ? 12 : 9;
    const int32_t pixel_dm =
        scale_for(is_course ? size_of(course) : way_between(&from, to),
                  (map->right - map->left) * share >> 4, (map->bottom - map->top) * share >> 4);
    middle.y += mark_size(nav) >> 1; /* a pin stands above its place */
    aim(&nav->frame.eye, is_course ? centre_of(course) : between, middle, 0,
        most(pixel_dm, NEAREST_PIXEL_DM));
}

OUTLINE void aim_camera(snav_navigator *nav) {
    const box *map = &nav->frame.map;
    camera *eye = &nav->frame.eye;
    const spot middle = spot_at((map->left + map->right) >> 1, (map->top + map->bottom) >> 1);
    if (nav->screen == SCREEN_POINT) {
        aim(eye, nav->pointer, middle, 0, nav->pixel_dm);
    } else if (nav->shows_whole_trip &&
               (!nav->trip.is_course || nav->trip.course_info.block_count)) {
        aim_at_whole_trip(nav, middle);
    } else if (!is_traveller_shown(nav)) {
        aim(eye, whereabouts(nav), middle, 0, nav->pixel_dm);
    } else if (nav->settings & SNAV_NORTH_UP || !nav->traveller.has_heading) {
        aim(eye, shown_position(nav), middle, 0, nav->pixel_dm);
    } else {
        /* What lies ahead gets most of the room. */
        const spot low = {middle.x, (map->bottom - ((map->bottom - map->top) * 7 >> 5)) * PIXEL};
        aim(eye, shown_position(nav), low, nav->traveller.heading, nav->pixel_dm);
    }
}

/* Also keeps labels off it. */
static bool place_mark(snav_navigator *nav, const snav_position *position, spot *place) {
    const box *map = &nav->frame.map;
    *place = project(&nav->frame.eye, position);
    const int32_t x = place->x >> PIXEL_SHIFT, y = place->y >> PIXEL_SHIFT;
    if (x < map->left - 16 || x > map->right + 16 || y < map->top - 16 || y > map->bottom + 32)
        return false;
    keep_clear(&nav->frame.labels, *place, 12);
    return true;
}

static void add_traveller(snav_navigator *nav) {
    const snav_position position = shown_position(nav);
    const int32_t size = mark_size(nav), edge = (size >> 3) + PIXEL;
    const int32_t ink =
        nav->traveller.reception == RECEIVER_FIXED ? INK_TRAVELLER : INK_LOST_TRAVELLER;
    spot place;
    if (!place_mark(nav, &position, &place))
        return;
    if (nav->traveller.has_heading) {
        const int32_t bearing = nav->traveller.heading - nav->frame.eye.heading;
        add_dart(&nav->scene, place, bearing, size, HALF_PIXEL + edge, INK_TRAVELLER_EDGE);
        add_dart(&nav->scene, place, bearing, size, HALF_PIXEL + 1, ink);
    } else {
        add_disc(&nav->scene, place, (size * 5 >> 3) + edge, INK_TRAVELLER_EDGE);
        add_disc(&nav->scene, place, size * 5 >> 3, ink);
    }
}

static void add_pin(snav_navigator *nav, spot foot) {
    const int32_t size = mark_size(nav), head = size * 11 >> 4, stem = size >> 3;
    const spot top = {foot.x, foot.y - (size * 3 >> 1)};
    keep_clear(&nav->frame.labels, top, 8);
    add_line(&nav->scene, foot, top, stem + PIXEL, INK_PIN_EDGE);
    add_disc(&nav->scene, top, head + PIXEL + stem, INK_PIN_EDGE);
    add_line(&nav->scene, foot, top, stem, INK_PIN);
    add_disc(&nav->scene, top, head, INK_PIN);
    add_disc(&nav->scene, top, size >> 2, INK_PIN_EYE);
}

/* A bar of a round length, in the lower left corner. */
OUTLINE void add_scale_bar(snav_navigator *nav) {
    static const uint16_t feet_in_dm[] = {61, 152, 305, 610, 1524, 3219, 8047};
    const box *map = &nav->frame.map;
    const uint32_t pixel_dm = (uint32_t)nav->frame.eye.pixel_dm;
    const uint32_t shortest = (uint32_t)(8 + 8 * nav->layout->size) * pixel_dm;
    const bool in_miles = nav->settings & SNAV_MILES;
    uint32_t dm = 0;
    for (int32_t i = 0; in_miles && dm < shortest && i < COUNT_OF(feet_in_dm); i++)
        dm = feet_in_dm[i];
    for (uint32_t power = in_miles ? 16093 : 100; dm < shortest; power *= 10)
        dm = power >= shortest ? power : 2 * power >= shortest ? 2 * power : 5 * power;
    const int32_t length = (int32_t)rounded_quotient(dm, pixel_dm);
    const typeface type = for_words(nav->layout->detail_face);
    const int32_t left = map->left + nav->layout->margin, y = map->bottom - nav->layout->margin + 2;
    char text[FIGURE_BYTES];
    const char *unit = put_distance_figure(nav, text, dm);
    const int32_t figures = length_of(text);
    put_text(put_text(text + figures - 2 * (figures == 3 && text[1] == '.' && text[2] == '0'), " "),
             unit);
    const box area = {left, y - faces[type.face].capital - 7, left + text_width(type, text), y - 3};
    if (length > map->right - left - 8)
        return;
    visit_cells(&nav->frame.labels, (box){left, area.top, most(area.right, left + length), y},
                true);
    add_haloed_text(&nav->scene, type, text, area);
    add_line(&nav->scene, spot_at(left + 1, y - 1), spot_at(left + length - 1, y - 1), PIXEL,
             INK_LABEL);
}

OUTLINE void compose_map(snav_navigator *nav) {
    frame *shot = &nav->frame;
    spot place;
    shot->map = (box){0, 0, nav->config.width, nav->config.height};
    begin_labels(&shot->labels, most(nav->config.width, nav->config.height));
    add_panels(nav);
    aim_camera(nav);
    choose_widths(&shot->lines, shot->eye.pixel_dm, nav->layout->size != SIZE_FULL,
                  shot->strip.is_one_bit);
    if (is_traveller_shown(nav))
        add_traveller(nav);
    if (nav->screen == SCREEN_POINT               ? place_mark(nav, &nav->pointer, &place)
        : nav->trip.state && !nav->trip.is_course ? place_mark(nav, &nav->trip.destination, &place)
                                                  : false)
        add_pin(nav, place);
    /* At the usual scale, a traveller who is guided has no use for it. */
    if (nav->layout->size != SIZE_TINY &&
        (!is_guiding(nav, SNAV_ON_ROUTE) || shot->eye.pixel_dm != nav->layout->pixel_dm))
        add_scale_bar(nav);
}

#endif
