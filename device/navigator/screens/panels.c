#include "panels.h"

#include "../paint/spelling.h"
#include "guidance_panel.h"
#include "words.h"

static void add_message(page *out, box *map, message text, bool is_name, int32_t ink) {
    const layout *sizes = out->sizes;
    scene *all = &out->scene;
    const bool is_tiny = sizes->size == SIZE_TINY;
    const int32_t first = is_tiny ? 14 : sizes->text_row + sizes->margin;
    const int32_t height = first + sizes->detail_row + (sizes->margin >> 1) + 1;
    add_banner(out, height, ink);
    add_text(all, for_words(is_tiny ? FACE_MEDIUM : sizes->text_face), text.title,
             row_at(out, sizes->margin >> 1, first - (sizes->margin >> 1)), ALIGN_CENTRE,
             INK_ON_BANNER);
    add_text(all, is_name ? for_names(all, sizes->detail_face) : for_words(sizes->detail_face),
             text.detail, row_at(out, first - 1, sizes->detail_row), ALIGN_CENTRE, INK_ON_BANNER);
    map->top = height;
}

/* Takes a row from the bottom of the map, or from its top where the street is below. */
static box add_footer(page *out, box *map, int32_t ink) {
    const int32_t height = map->left ? out->sizes->detail_row : out->sizes->text_row + 1;
    const int32_t top = map->left ? 0 : map->bottom - height, rule = map->left ? height - 1 : top;
    box area = row_at(out, map->left ? -1 : top + 1, map->left ? height : height - 2);
    add_box(&out->scene, (box){map->left, top, map->right, top + height}, 0, ink);
    add_box(&out->scene, (box){map->left, rule, map->right, rule + 1}, 0, INK_RULE);
    area.left += map->left;
    *(map->left ? &map->top : &map->bottom) = map->left ? height : top;
    return area;
}

/* Between the distance and the time, or without its unit on the map where there is no room for it.
 */
static void add_climb_left(page *out, map_sheet *sheet, uint32_t dm, box area) {
    const bool in_feet = out->in_miles;
    char text[FIGURE_BYTES];
    char *unit = put_number(put_character(text, CLIMB),
                            in_feet ? rounded_quotient(21 * dm, 64) : rounded_quotient(dm, 10));
    put_text(unit, in_feet ? " ft" : " m");
    typeface type = for_words(out->sizes->text_face);
    if (text_width(type, text) + 6 * out->sizes->margin > area.right - area.left)
        type.face = out->sizes->detail_face;
    if (text_width(type, text) + 8 <= area.right - area.left) {
        add_text(&out->scene, type, text, area, ALIGN_CENTRE, INK_ACCENT);
        return;
    }
    *unit = 0;
    area.right = sheet->area.right - out->sizes->margin;
    area.bottom = sheet->area.bottom - 1;
    area.left = area.right - text_width(type, text);
    area.top = area.bottom - faces[type.face].capital - 4;
    visit_cells(&sheet->labels, area, true);
    add_haloed_text(&out->scene, type, text, area);
}

static void add_what_is_left(page *out, map_sheet *sheet, const snav_progress *progress) {
    const typeface type = for_words(out->sizes->text_face);
    box area = add_footer(out, &sheet->area, INK_PANEL);
    char figure[FIGURE_BYTES];
    put_distance(out, figure, progress->distance_left_dm);
    area.left += add_text(&out->scene, type, figure, area, ALIGN_LEFT, INK_TEXT);
    put_duration(figure, progress->duration_left_ds);
    area.right -= add_text(&out->scene, type, figure, area, ALIGN_RIGHT, INK_TEXT);
    if (progress->ascent_left_dm >= 10)
        add_climb_left(out, sheet, progress->ascent_left_dm, area);
}

SNAV_PRIVATE void add_road_here(display *ui, uint32_t road, bool is_on_a_road) {
    page *out = &ui->page;
    char name[SNAV_NAME_BYTES];
    scene *all = &out->scene;
    const box area = ui->road_footer;
    read_name(&ui->state->map, road, name);
    if (name[0])
        add_fitted_text(all, for_names(all, out->sizes->text_face), name, area, ALIGN_CENTRE,
                        INK_TEXT);
    else
        add_text(all, for_words(out->sizes->detail_face),
                 is_on_a_road ? "Unnamed road" : "No road here", area, ALIGN_CENTRE, INK_DIM);
}

SNAV_PRIVATE bool shows_road_here(const display *ui) {
    const model *state = ui->state;
    return ui->screen == SCREEN_POINT || (ui->screen == SCREEN_MAP && !state->trip.state &&
                                          is_traveller_on_map(state) && has_fix(&state->traveller));
}

SNAV_PRIVATE void add_panels(display *ui) {
    model *state = ui->state;
    const trip *journey = &state->trip;
    page *out = &ui->page;
    box *map = &ui->sheet.area;
    if (shows_road_here(ui)) {
        ui->road_footer = add_footer(out, map, INK_PANEL);
    } else if (is_guiding(journey, SNAV_ARRIVED)) {
        add_message(out, map, (message){"Arrived", journey->name}, true, INK_BANNER);
    } else if (is_guiding(journey, SNAV_ON_ROUTE)) {
        /* In a tunnel, the next manoeuvre matters more than the fix. */
        add_guidance(out, state, map);
        if (has_fix(&state->traveller))
            add_what_is_left(out, &ui->sheet, &journey->progress);
        else
            add_text(&out->scene, for_words(out->sizes->text_face), "No fix",
                     add_footer(out, map, INK_WARNING), ALIGN_CENTRE, INK_ON_BANNER);
    } else if (!has_fix(&state->traveller)) {
        add_message(out, map, fix_failure(&state->traveller), false, INK_WARNING);
    } else if (!is_traveller_shown(state)) {
        add_message(out, map, (message){"Off the map", "Choose another map"}, false, INK_WARNING);
    } else if (journey->state == SNAV_TRIP_FAILED) {
        add_message(out, map,
                    journey->is_course ? course_failure(journey->status)
                                       : trip_failure(journey->status),
                    false, INK_WARNING);
    } else if (journey->state == SNAV_TRIP_WAITING) {
        add_message(out, map, (message){"Finding a route", journey->name}, true, INK_BANNER);
    } else {
        add_message(out, map,
                    journey->is_course ? (message){"Off course", "Head back to the line"}
                                       : (message){"Off route", "Join it or carry on"},
                    false, INK_WARNING);
        add_what_is_left(out, &ui->sheet, &journey->progress);
    }
}
