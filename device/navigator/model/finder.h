/* Searching: the letters that can come next, and as many results as the screen has come to. */
#ifndef NAVIGATOR_FINDER_H
#define NAVIGATOR_FINDER_H

#include "trip.h"

/* One more than the rows in sight, so that the list can show that it goes on. */
static int32_t wanted_results(const snav_navigator *nav) {
    const int32_t rows = (int32_t)quotient(nav->config.height, nav->layout->result_row);
    return least(most(nav->row + 2, rows + 1), MOST_RESULTS);
}

static void begin_search(snav_navigator *nav, uint8_t task) {
    finder *find = &nav->finder;
    const snav_position near = whereabouts(nav);
    find->status = snav_find(nav->map.engine, &find->search, find->typed, find->kind, 0, &near);
    find->task = has_map_failed(nav, find->status) || find->status < 0 ? FINDER_DONE : task;
}

static void search_again(snav_navigator *nav) {
    finder *find = &nav->finder;
    find->result_count = find->letter_count = find->letter = 0;
    nav->first_row = 0;
    nav->row = find->kind ? 0 : -1;
    begin_search(nav, find->kind ? FINDER_LISTING : FINDER_SPELLING);
}

/* By name with SNAV_ANY_KIND, and otherwise for the nearest of the kind. */
static void search_for(snav_navigator *nav, uint32_t kind) {
    nav->screen = kind ? SCREEN_NEARBY : SCREEN_FIND;
    nav->finder.kind = kind;
    nav->finder.typed[0] = 0;
    search_again(nav);
}

static void type_letter(snav_navigator *nav) {
    finder *find = &nav->finder;
    const int32_t length = length_of(find->typed);
    if (find->letter_count && length + 4 < TYPED_BYTES) {
        *put_character(find->typed + length, find->letters[find->letter]) = 0;
        search_again(nav);
    }
}

static void delete_letter(snav_navigator *nav) {
    char *typed = nav->finder.typed;
    typed[character_before(typed, length_of(typed))] = 0;
    search_again(nav);
}

static int take_letter(snav_navigator *nav) {
    finder *find = &nav->finder;
    uint32_t code;
    const int status = snav_next_letter(nav->map.engine, &find->search, &code);
    if (status != SNAV_OK)
        return status;
    /* The wheel starts at the first letter, not at a space or a digit. */
    if (code > '9' && find->letter_count && find->letters[find->letter_count - 1] <= '9')
        find->letter = find->letter_count;
    find->letters[find->letter_count++] = code & 0x1FFFFF;
    return find->letter_count == MOST_LETTERS ? SNAV_END : SNAV_OK;
}

static int take_result(snav_navigator *nav) {
    finder *find = &nav->finder;
    snav_result result;
    const int status = snav_next_result(nav->map.engine, &find->search, &result);
    if (status == SNAV_OK)
        find->results[find->result_count++] =
            (found){result.position, result.distance_dm, result.name, result.town, result.kind};
    return status;
}

/* Returns false if there is nothing to do. */
OUTLINE bool advance_search(snav_navigator *nav) {
    finder *find = &nav->finder;
    const bool is_spelling = find->task == FINDER_SPELLING;
    if (find->task == FINDER_DONE || (!is_spelling && find->result_count >= wanted_results(nav)))
        return false;
    const int status = is_spelling ? take_letter(nav) : take_result(nav);
    if (status == SNAV_OK || status == SNAV_BUSY || has_map_failed(nav, status))
        return true;
    find->task = FINDER_DONE;
    find->status = least(status, SNAV_OK);
    if (is_spelling && status == SNAV_END && find->typed[0])
        begin_search(nav, FINDER_LISTING);
    return true;
}

/* Gives an empty text if the name cannot be read, which the frame will then notice. */
static void read_name(snav_navigator *nav, uint32_t name, char text[SNAV_NAME_BYTES]) {
    text[0] = 0;
    const int status =
        name && nav->map.engine ? snav_name(nav->map.engine, name, text, SNAV_NAME_BYTES) : SNAV_OK;
    if (status < 0 && status != SNAV_BAD_CALL)
        nav->scene.glyphs.status = status;
}

/* For a name in the trip's progress. */
static void read_trip_name(snav_navigator *nav, uint32_t name, char text[SNAV_NAME_BYTES]) {
    if (!nav->trip.is_course)
        read_name(nav, name, text);
    else if (snav_course_name(&nav->trip.course, nav->map.engine, name, text, SNAV_NAME_BYTES) < 0)
        text[0] = 0;
}

/* As a heading: `bike_repair` is "Bike repair". */
static void read_kind(snav_navigator *nav, uint32_t kind, char text[SNAV_NAME_BYTES]) {
    read_name(nav, (uint32_t)most(snav_kind_name(nav->map.engine, kind), 0), text);
    text[0] = (char)capital_of((uint8_t)text[0]);
    for (; *text; text++)
        *text = *text == '_' ? ' ' : *text;
}

static void read_title(snav_navigator *nav, const found *result, char text[SNAV_NAME_BYTES]) {
    if (result->name)
        read_name(nav, result->name, text);
    else
        read_kind(nav, result->kind, text);
}

#endif
