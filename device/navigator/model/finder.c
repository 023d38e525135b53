#include "finder.h"

#include "../paint/forms.h"
#include "../paint/text.h"

enum { FINDER_DONE, FINDER_SPELLING, FINDER_LISTING };

SNAV_PRIVATE void stop_search(finder *find) {
    find->task = FINDER_DONE;
}

static void begin_search(finder *find, map_choice *map, uint8_t task) {
    find->status = snav_find(map->engine, &find->search, find->typed, find->kind, 0, &find->near);
    find->task = has_map_failed(map, find->status) || find->status < 0 ? FINDER_DONE : task;
}

static void search_again(finder *find, map_choice *map) {
    find->result_count = find->letter_count = find->letter = 0;
    begin_search(find, map, find->kind ? FINDER_LISTING : FINDER_SPELLING);
}

SNAV_PRIVATE void search_for(finder *find, map_choice *map, uint32_t kind, snav_position near) {
    find->kind = kind;
    find->near = near;
    find->typed[0] = 0;
    search_again(find, map);
}

SNAV_PRIVATE void type_letter(finder *find, map_choice *map) {
    const int32_t length = length_of(find->typed);
    if (find->letter_count && length + 4 < TYPED_BYTES) {
        *put_character(find->typed + length, find->letters[find->letter]) = 0;
        search_again(find, map);
    }
}

SNAV_PRIVATE void delete_letter(finder *find, map_choice *map) {
    char *typed = find->typed;
    typed[character_before(typed, length_of(typed))] = 0;
    search_again(find, map);
}

static int take_letter(finder *find, map_choice *map) {
    uint32_t code;
    const int status = snav_next_letter(map->engine, &find->search, &code);
    if (status != SNAV_OK || !has_picture(map->glyphs, code & 0x1FFFFF))
        return status;
    /* The wheel starts at the first letter, not at a space or a digit. */
    if (code > '9' && find->letter_count && find->letters[find->letter_count - 1] <= '9')
        find->letter = find->letter_count;
    find->letters[find->letter_count++] = code & 0x1FFFFF;
    return find->letter_count == MOST_LETTERS ? SNAV_END : SNAV_OK;
}

static int take_result(finder *find, map_choice *map) {
    snav_result result;
    const int status = snav_next_result(map->engine, &find->search, &result);
    if (status == SNAV_OK)
        find->results[find->result_count++] =
            (found){result.position, result.distance_dm, result.name, result.town, result.kind};
    return status;
}

SNAV_FRAMED bool advance_search(finder *find, map_choice *map) {
    const bool is_spelling = find->task == FINDER_SPELLING;
    if (find->task == FINDER_DONE || (!is_spelling && find->result_count >= find->wanted_count))
        return false;
    const int status = is_spelling ? take_letter(find, map) : take_result(find, map);
    if (status == SNAV_OK || status == SNAV_BUSY || has_map_failed(map, status))
        return true;
    find->task = FINDER_DONE;
    find->status = least(status, SNAV_OK);
    if (is_spelling && status == SNAV_END && find->typed[0])
        begin_search(find, map, FINDER_LISTING);
    return true;
}

SNAV_PRIVATE void read_title(const map_choice *map, const found *result,
                             char text[SNAV_NAME_BYTES]) {
    if (result->name)
        read_name(map, result->name, text);
    else
        read_kind(map, result->kind, text);
}
