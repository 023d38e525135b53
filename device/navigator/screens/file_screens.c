#include "file_screens.h"

#include "words.h"

static int read_file_name(const display *ui, uint32_t kind, int32_t row,
                          char name[SNAV_NAME_BYTES]) {
    const snav_navigator_config *config = ui->state->map.config;
    return config->list(config->core.context, kind, (uint32_t)row, name, SNAV_NAME_BYTES);
}

/* The row of the file that is in use, or -1. */
static int32_t row_in_use(const model *state, uint32_t kind) {
    if (kind == SNAV_MAP_FILE)
        return state->map.engine ? (int32_t)state->map.index : -1;
    return state->trip.plan.is_course ? (int32_t)state->trip.course_index : -1;
}

OUTLINE void count_files(display *ui, uint32_t kind) {
    char name[SNAV_NAME_BYTES];
    ui->list_status = SNAV_OK;
    for (ui->row_count = -1; ui->list_status == SNAV_OK && ui->row_count < MOST_FILES;)
        ui->list_status = read_file_name(ui, kind, ++ui->row_count, name);
    ui->list.row = clamp(row_in_use(ui->state, kind), 0, ui->row_count - 1);
}

OUTLINE void add_files(display *ui, uint32_t kind, const char *title, message if_none) {
    page *out = &ui->page;
    const int32_t top = add_heading(out, title), dot = out->sizes->size + 2;
    if (!ui->row_count)
        add_notice(out, top, if_none);
    list_rows rows = begin_rows(out, &ui->list, ui->row_count, top, out->sizes->menu_row);
    while (next_row(out, &rows)) {
        char name[SNAV_NAME_BYTES];
        box area = rows.area;
        if (read_file_name(ui, kind, rows.row, name))
            put_text(name, "?");
        if (rows.row == row_in_use(ui->state, kind))
            add_disc(&out->scene, spot_at(area.left + dot, (area.top + area.bottom) >> 1),
                     dot * PIXEL, rows.is_chosen ? INK_ON_SELECTION : INK_ACCENT);
        area.left += 3 * dot + 1;
        add_fitted_text(&out->scene, for_names(&out->scene, out->sizes->text_face), name, area,
                        ALIGN_LEFT, ink_of_row(&rows));
    }
}

static void enter_maps(display *ui, uint8_t from) {
    (void)from;
    count_files(ui, SNAV_MAP_FILE);
}

static uint8_t press_in_maps(display *ui, uint32_t key) {
    const int outcome = press_in_list(&ui->list, ui->row_count, true, key);
    if (outcome != LIST_CHOSEN)
        return outcome == LIST_LEFT ? SCREEN_MENU : SCREEN_MAPS;
    choose_map(&ui->state->map, (uint32_t)ui->list.row);
    return SCREEN_MAP;
}

static void compose_maps(display *ui) {
    add_files(ui, SNAV_MAP_FILE, "Maps", map_failure(ui->list_status));
}

SNAV_PRIVATE screen maps_screen(void) {
    return (screen){.enter = enter_maps, .press = press_in_maps, .compose = compose_maps};
}

static void enter_courses(display *ui, uint8_t from) {
    (void)from;
    count_files(ui, SNAV_COURSE_FILE);
}

OUTLINE uint8_t offer_course(display *ui, int32_t row) {
    const snav_navigator_config *config = ui->state->map.config;
    const trip *journey = &ui->state->trip;
    offer *chosen = &ui->offer;
    snav_course course;
    snav_course_info info = {0};
    go_to(ui, &info.box.south_west, NULL);
    if (read_file_name(ui, SNAV_COURSE_FILE, row, chosen->place.name))
        put_text(chosen->place.name, "?");
    int status = config->choose(config->core.context, SNAV_COURSE_FILE, (uint32_t)row);
    if (status == SNAV_OK &&
        !(status = snav_course_open(&course, config->read_course, config->core.context)))
        snav_course_describe(&course, &info);
    /* The one that is being ridden must go on reading its own file. */
    if (journey->is_course_open &&
        config->choose(config->core.context, SNAV_COURSE_FILE, journey->course_index))
        restart_leg(&ui->state->trip);
    chosen->course =
        (estimate){info.distance_dm, info.duration_ds, info.ascent_dm, (int16_t)status, true};
    chosen->course_index = (uint8_t)row;
    chosen->has_reverse = info.has_reverse;
    return SCREEN_OFFER;
}

static uint8_t press_in_courses(display *ui, uint32_t key) {
    const int outcome = press_in_list(&ui->list, ui->row_count, true, key);
    if (outcome != LIST_CHOSEN)
        return outcome == LIST_LEFT ? SCREEN_MENU : SCREEN_COURSES;
    return offer_course(ui, ui->list.row);
}

static void compose_courses(display *ui) {
    add_files(ui, SNAV_COURSE_FILE, "Courses", course_failure(ui->list_status));
}

SNAV_PRIVATE screen courses_screen(void) {
    return (screen){.enter = enter_courses, .press = press_in_courses, .compose = compose_courses};
}
