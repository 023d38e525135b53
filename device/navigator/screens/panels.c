#include "panels.h"

#include "guidance_panel.h"
#include "words.h"

/* A waypoint is shown from so far, or so long ahead if that is further. */
#define WAYPOINT_NEAR_DM 2000
#define WAYPOINT_NEAR_S 20

static void add_message(page *out, box *map, message text, bool is_name, int32_t ink) {
    const layout *sizes = out->sizes;
    scene *all = &out->scene;
    const bool is_tiny = sizes->size == SIZE_TINY;
    const int32_t first = is_tiny ? 14 : sizes->text_row + sizes->margin;
    /* An accent on a capital would merge with the title. */
    const int32_t second = first + 2 * (is_tiny && is_name);
    const int32_t height = second + sizes->detail_row + (sizes->margin >> 1) + 1;
    add_banner(out, height, ink);
    add_text(all, for_words(is_tiny ? FACE_MEDIUM : sizes->text_face), text.title,
             row_at(out, sizes->margin >> 1, first - (sizes->margin >> 1)), ALIGN_CENTRE,
             INK_ON_BANNER);
    add_text(all, is_name ? for_names(all, sizes->detail_face) : for_words(sizes->detail_face),
             text.detail, row_at(out, second - 1, sizes->detail_row), ALIGN_CENTRE, INK_ON_BANNER);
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
    char text[FIGURE_BYTES];
    char *unit = put_climb(out, text, dm);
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

static void add_what_is_left(page *out, map_sheet *sheet, const trip *journey) {
    const estimate left = what_is_left(journey);
    const typeface type = for_words(out->sizes->text_face);
    box area = add_footer(out, &sheet->area, INK_PANEL);
    char figure[FIGURE_BYTES];
    put_distance(out, figure, left.distance_dm);
    area.left += add_text(&out->scene, type, figure, area, ALIGN_LEFT, INK_TEXT);
    put_duration(figure, left.duration_ds);
    area.right -= add_text(&out->scene, type, figure, area, ALIGN_RIGHT, INK_TEXT);
    if (left.ascent_dm >= 10)
        add_climb_left(out, sheet, left.ascent_dm, area);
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
    return ui->screen == SCREEN_POINT ||
           (ui->screen == SCREEN_MAP && !ui->note && !state->trip.state &&
            is_traveller_on_map(state) && has_fix(&state->traveller));
}

/* What stands in place of the next manoeuvre. */
typedef struct trip_news {
    message text;    /* its title is NULL if all is well */
    bool is_warning; /* otherwise its detail is a name */
} trip_news;

static trip_news news_of(const model *state) {
    const trip *journey = &state->trip;
    if (is_guiding(journey, SNAV_ARRIVED))
        return (trip_news){{"Arrived", journey->name}, false};
    /* In a tunnel, the next manoeuvre matters more than the fix. */
    if (is_guiding(journey, SNAV_ON_ROUTE))
        return (trip_news){{NULL, NULL}, false};
    if (!has_fix(&state->traveller))
        return (trip_news){fix_failure(&state->traveller), true};
    if (!is_traveller_shown(state))
        return (trip_news){{"Off the map", "Choose another map"}, true};
    if (journey->state == SNAV_TRIP_FAILED)
        return (trip_news){is_on_course(journey) && journey->status != SNAV_NO_DETOUR
                               ? course_failure(journey->status)
                               : trip_failure(journey->status),
                           true};
    if (journey->state == SNAV_TRIP_WAITING)
        return (trip_news){{"Finding a route", name_of_leg(journey)}, false};
    if (journey->state == SNAV_NO_TRIP)
        return (trip_news){{NULL, NULL}, false};
    return (trip_news){is_on_course(journey) ? (message){"Off course", "Head back to the line"}
                                             : (message){"Off route", "Join it or carry on"},
                       true};
}

static void add_footnote(page *out, box *map, const char *text, int32_t ink) {
    add_fitted_text(&out->scene, for_words(out->sizes->text_face), text, add_footer(out, map, ink),
                    ALIGN_CENTRE, INK_ON_BANNER);
}

OUTLINE void add_waypoint(page *out, box *map, trip *journey) {
    const uint32_t face = out->sizes->text_face;
    box area = add_footer(out, map, INK_PANEL);
    snav_waypoint waypoint;
    char text[SNAV_NAME_BYTES];
    put_distance(out, text, distance_to_waypoint(journey));
    area.right -= add_text(&out->scene, for_words(face), text, area, ALIGN_RIGHT, INK_ACCENT) + 4;
    if (snav_course_waypoint(&journey->course, journey->waypoint.distance_dm, &waypoint, text,
                             sizeof text) == SNAV_OK)
        add_fitted_text(&out->scene, for_names(&out->scene, face), text[0] ? text : "Waypoint",
                        area, ALIGN_LEFT, INK_ACCENT);
}

static bool is_waypoint_near(const model *state) {
    const trip *journey = &state->trip;
    const uint32_t near_dm =
        (uint32_t)most(WAYPOINT_NEAR_DM,
                       WAYPOINT_NEAR_S * (int32_t)quotient(state->traveller.motion.speed_cm_s, 10));
    return is_on_course(journey) && journey->has_waypoint && is_guiding(journey, SNAV_ON_ROUTE) &&
           distance_to_waypoint(journey) <= near_dm;
}

SNAV_PRIVATE void add_panels(display *ui) {
    model *state = ui->state;
    trip *journey = &state->trip;
    page *out = &ui->page;
    box *map = &ui->sheet.area;
    const trip_news news = news_of(state);
    if (shows_road_here(ui)) {
        ui->road_footer = add_footer(out, map, INK_PANEL);
        return;
    }
    /* On a small screen, the whole trip needs more room than the usual panels leave. */
    const bool is_brief = ui->view.shows_whole_trip && out->sizes->size != SIZE_FULL;
    if (is_brief)
        map->top = add_brief_guidance(ui);
    else if (news.text.title)
        add_message(out, map, news.text, !news.is_warning,
                    news.is_warning ? INK_WARNING : INK_BANNER);
    else if (journey->state)
        add_guidance(out, state, map);
    if (ui->note)
        add_footnote(out, map, ui->note, INK_BANNER);
    else if (journey->state != SNAV_TRIP_GUIDING || !is_under_way(journey) ||
             (is_brief && out->sizes->size == SIZE_TINY))
        return;
    else if (!has_fix(&state->traveller) && !news.text.title)
        add_footnote(out, map, "No fix", INK_WARNING);
    else if (is_waypoint_near(state))
        add_waypoint(out, map, journey);
    else if (has_fix(&state->traveller))
        add_what_is_left(out, &ui->sheet, journey);
}

SNAV_PRIVATE int32_t add_brief_guidance(display *ui) {
    page *out = &ui->page;
    const trip_news news = news_of(ui->state);
    const int32_t height = out->sizes->menu_row + 4 * out->sizes->size + 1;
    if (!news.text.title && !ui->state->trip.state)
        return 0;
    add_banner(out, height, news.is_warning ? INK_WARNING : INK_BANNER);
    if (news.text.title)
        add_text(&out->scene, for_words(out->sizes->text_face), news.text.title,
                 row_at(out, 0, height - 1), ALIGN_CENTRE, INK_ON_BANNER);
    else
        add_guidance_in_row(out, ui->state, row_at(out, 0, height - 1));
    return height;
}
