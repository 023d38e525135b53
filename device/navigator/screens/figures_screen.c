#include "figures_screen.h"

#include "panels.h"
#include "words.h"

#define SKYLINE_LEVELS 48
/* So that a level road does not look steep. */
#define LEAST_SKYLINE_DM 400
#define LEAST_REACH_DM 500
#define HALF_GAP 6

enum { ROW_NOW, ROW_AHEAD, ROW_HILLS, ROW_RIDDEN };

static uint32_t hills_reach(const model *state) {
    const trip *journey = &state->trip;
    const uint32_t reach = heights_reach(&state->heights, distance_done(journey));
    const uint32_t left = journey->progress.distance_left_dm;
    return !is_guiding(journey, SNAV_ON_ROUTE) || journey->course_info.is_returning ? 0
           : reach < left                                                           ? reach
                                                                                    : left;
}

static uint32_t rows_of_figures(const model *state) {
    const bool is_ahead = state->trip.state == SNAV_TRIP_GUIDING && is_under_way(&state->trip);
    return 1u << ROW_NOW | (uint32_t)is_ahead << ROW_AHEAD |
           (uint32_t)(hills_reach(state) >= LEAST_REACH_DM) << ROW_HILLS | 1u << ROW_RIDDEN;
}

static uint8_t press_on_figures(display *ui, uint32_t key) {
    /* Composing keeps it within the rows. */
    if (key == SNAV_KEY_UP || key == SNAV_KEY_DOWN)
        ui->list.first_row =
            clamp(ui->list.first_row + (key == SNAV_KEY_UP ? -1 : 1), 0, ROW_RIDDEN);
    else if (key < SNAV_KEY_ZOOM_IN)
        return key == SNAV_KEY_SELECT && !is_guiding(&ui->state->trip, SNAV_ARRIVED) ? SCREEN_MENU
                                                                                     : SCREEN_MAP;
    return SCREEN_FIGURES;
}

/* A number as large as there is room for, over what it is. It takes half 0 or 1 of the row, or with
 * -1 all. */
static void add_figure(page *out, box row, int32_t half, const char *figure, const char *unit,
                       const char *meaning) {
    const layout *sizes = out->sizes;
    char label[2 * FIGURE_BYTES];
    box area = row;
    /* Without the gap, two wide figures would read as one. */
    if (half >= 0)
        *(half ? &area.left : &area.right) = (out->width >> 1) + (half ? HALF_GAP : -HALF_GAP);
    const int32_t spare =
        row.bottom - row.top - faces[sizes->detail_face].capital - 4 - 3 * sizes->size;
    typeface type = for_words(FACE_HUGE);
    while (type.face && (faces[type.face].capital > spare - 2 ||
                         text_width(type, figure) > area.right - area.left))
        type.face--;
    const int32_t slack = (spare - faces[type.face].capital) >> 1;
    area.top += slack + sizes->size;
    area.bottom = area.top + faces[type.face].capital;
    add_text(&out->scene, type, figure, area, ALIGN_CENTRE, INK_TEXT);
    area.top = area.bottom + 2 + sizes->size;
    area.bottom = area.top + faces[sizes->detail_face].capital;
    put_text(put_text(label, unit), meaning);
    add_text(&out->scene, for_words(sizes->detail_face), label, area, ALIGN_CENTRE, INK_DIM);
}

OUTLINE void add_figures(page *out, const model *state, int32_t kind, box row) {
    const estimate left = what_is_left(&state->trip);
    const char *zone = state->zone == NO_ZONE ? " UTC" : "";
    char figure[FIGURE_BYTES];
    if (kind == ROW_NOW) {
        const char *unit = put_speed(out, figure, state->traveller.motion.speed_cm_s);
        add_figure(out, row, 0, has_fix(&state->traveller) ? figure : "--", unit, "");
        put_clock(state, figure, 0);
        add_figure(out, row, 1, figure, "time", zone);
    } else if (kind == ROW_AHEAD) {
        add_figure(out, row, 0, figure, put_distance_figure(out, figure, left.distance_dm),
                   " to go");
        put_clock(state, figure, quotient(left.duration_ds, 10));
        add_figure(out, row, 1, figure, "arrival", zone);
    } else {
        add_figure(out, row, 0, figure, put_ridden(out, figure, state->ride.distance_dm), " done");
        put_hours_and_minutes(figure, quotient(state->ride.moving_s, 60));
        add_figure(out, row, 1, figure, "moving", "");
    }
}

/* The present grade at the left, and beside it the hills up to the distance that is written there.
 */
OUTLINE void add_hills(page *out, const model *state, box row) {
    const heights *ahead = &state->heights;
    const uint32_t done_dm = distance_done(&state->trip), reach = hills_reach(state);
    const typeface type = for_words(out->sizes->detail_face);
    uint8_t levels[SKYLINE_LEVELS];
    char text[FIGURE_BYTES];
    int32_t low = INT32_MAX, high = INT32_MIN;
    for (int32_t pass = 0; pass < 2; pass++)
        for (uint32_t i = 0; i < SKYLINE_LEVELS; i++) {
            const int32_t height = height_at(
                ahead, done_dm + (uint32_t)interpolate(0, (int32_t)reach, i, SKYLINE_LEVELS - 1));
            low = least(low, height);
            high = most(high, height);
            levels[i] = (uint8_t)interpolate(24, 255, (uint32_t)(height - low),
                                             (uint32_t)most(high - low, LEAST_SKYLINE_DM));
        }
    const int32_t grade = grade_at(ahead, done_dm),
                  split = row.left + ((row.right - row.left) * 5 >> 4);
    put_text(put_number(put_text(text, grade < 0 ? "-" : ""), (uint32_t)magnitude(grade)), "%");
    add_figure(out, (box){row.left, row.top, split, row.bottom}, -1, text, "grade", "");
    add_skyline(&out->scene, (box){split + 2, row.top + 3, row.right, row.bottom - 1}, levels,
                SKYLINE_LEVELS);
    put_distance(out, text, reach);
    const int32_t height = faces[type.face].capital + 2, width = text_width(type, text) + 2;
    /* Above the hills if they end low, and otherwise at their foot. */
    const int32_t top = levels[SKYLINE_LEVELS - 1] < 128 ? row.top + 2 : row.bottom - height - 2;
    const box label = {row.right - width, top, row.right, top + height};
    if (out->is_one_bit)
        add_box(&out->scene, label, 0, INK_PANEL);
    add_text(&out->scene, type, text, label, ALIGN_RIGHT, INK_TEXT);
}

static void compose_figures(display *ui) {
    static const uint8_t least_heights[] = {[SIZE_TINY] = 24, [SIZE_SMALL] = 30, [SIZE_FULL] = 40};
    page *out = &ui->page;
    const uint32_t kinds = rows_of_figures(ui->state);
    const int32_t top = add_brief_guidance(ui), room = out->height - top,
                  count = count_of_choices(kinds);
    const int32_t shown =
        clamp((int32_t)quotient((uint32_t)room, least_heights[out->sizes->size]), 1, count);
    const int32_t height = (int32_t)quotient((uint32_t)room, (uint32_t)shown);
    list_rows rows = {.list = &ui->list, .count = count, .shown = shown, .top = top};
    ui->list.first_row = least(ui->list.first_row, count - shown);
    for (int32_t i = 0; i < shown; i++) {
        const int32_t kind = choice_in_row(kinds, ui->list.first_row + i);
        const box row = row_at(out, top + i * height, height);
        if (i)
            add_rule(out, row.top - 1);
        if (kind == ROW_HILLS)
            add_hills(out, ui->state, row);
        else
            add_figures(out, ui->state, kind, row);
    }
    if (shown < count)
        add_scroll_bar(out, &rows);
}

SNAV_PRIVATE screen figures_screen(void) {
    return (screen){.press = press_on_figures,
                    .compose = compose_figures,
                    .shows_guidance = true,
                    .follows_fixes = true};
}
