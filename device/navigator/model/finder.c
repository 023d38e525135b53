#include "finder.h"

#include "../paint/forms.h"
#include "../paint/spelling.h"
#include "../paint/text.h"

enum { FINDER_DONE, FINDER_SPELLING, FINDER_LISTING, FINDER_NUMBERING };

SNAV_PRIVATE void stop_search(finder *find) {
    find->task = FINDER_DONE;
}

static void begin_search(finder *find, map_choice *map, uint8_t task) {
    find->status = task == FINDER_NUMBERING
                       ? snav_list_houses(map->engine, &find->search,
                                          find->results[find->street - 1].houses, &find->near)
                       : snav_find(map->engine, &find->search, find->typed, find->kind,
                                   SNAV_BEST_FIRST, &find->near);
    find->task = has_map_failed(map, find->status) || find->status < 0 ? FINDER_DONE : task;
    find->house_count = 0;
}

static void search_again(finder *find, map_choice *map) {
    find->letter_count = find->letter = find->first_house = 0;
    if (!find->street)
        find->result_count = 0;
    begin_search(find, map,
                 find->street ? FINDER_NUMBERING
                 : find->kind ? FINDER_LISTING
                              : FINDER_SPELLING);
}

SNAV_PRIVATE void search_for(finder *find, map_choice *map, uint32_t kind, snav_position near) {
    find->kind = kind;
    find->near = near;
    find->typed[0] = 0;
    find->street = 0;
    search_again(find, map);
}

SNAV_PRIVATE char *being_typed(finder *find) {
    return find->street ? find->typed_number : find->typed;
}

SNAV_PRIVATE void type_letter(finder *find, map_choice *map) {
    char *typed = being_typed(find);
    const int32_t length = length_of(typed);
    const int32_t room = find->street ? (int32_t)sizeof find->typed_number : TYPED_BYTES;
    if (find->letter_count && length + 4 < room) {
        *put_character(typed + length, find->wheel.letters[find->letter]) = 0;
        search_again(find, map);
    }
}

SNAV_PRIVATE void delete_letter(finder *find, map_choice *map) {
    char *typed = being_typed(find);
    typed[character_before(typed, length_of(typed))] = 0;
    search_again(find, map);
}

SNAV_PRIVATE void open_street(finder *find, map_choice *map, int32_t row) {
    find->street = (uint8_t)(row + 1);
    find->typed_number[0] = 0;
    search_again(find, map);
}

SNAV_PRIVATE int32_t close_street(finder *find, map_choice *map) {
    const int32_t row = find->street - 1;
    find->street = 0;
    search_again(find, map);
    return row;
}

SNAV_PRIVATE void keep_houses_from(finder *find, map_choice *map, int32_t first) {
    if (first != find->first_house) {
        find->first_house = first;
        begin_search(find, map, FINDER_NUMBERING);
    }
}

static int take_letter(finder *find, map_choice *map) {
    uint32_t code;
    const int status = snav_next_letter(map->engine, &find->search, &code);
    if (status != SNAV_OK || !has_picture(map->glyphs, code & 0x1FFFFF))
        return status;
    /* The wheel starts at the first letter, not at a space or a digit. */
    if (code > '9' && find->letter_count && find->wheel.letters[find->letter_count - 1] <= '9')
        find->letter = find->letter_count;
    find->wheel.letters[find->letter_count++] = code & 0x1FFFFF;
    return find->letter_count == MOST_LETTERS ? SNAV_END : SNAV_OK;
}

static int take_result(finder *find, map_choice *map) {
    snav_result result;
    const int status = snav_next_result(map->engine, &find->search, &result);
    if (status == SNAV_OK)
        find->results[find->result_count++] =
            (found){result.position,          result.distance_dm,    result.name,
                    result.town & 0x1FFFFFFF, result.town_size & 7u, result.houses & 0x1FFFFFF,
                    result.kind & 0x7Fu};
    return status;
}

/* Keeps the wheel in order, and each letter on it once. */
static void offer_letter(finder *find, uint32_t code) {
    uint32_t *wheel = find->wheel.letters;
    for (int32_t at = 0; at < find->letter_count; at++) {
        const uint32_t listed = wheel[at];
        if (listed == code)
            return;
        if (listed > code) {
            wheel[at] = code;
            code = listed;
        }
    }
    if (find->letter_count < MOST_NUMBER_LETTERS)
        wheel[find->letter_count++] = code;
}

/* Whether a number starts as typed. Offers the letter with which it goes on. */
static bool starts_as_typed(finder *find, const char *number) {
    for (const char *typed = find->typed_number; *typed;)
        if (!*number || take_character(&typed) != capital_of(take_character(&number)))
            return false;
    if (*number)
        offer_letter(find, capital_of(take_character(&number)));
    return true;
}

OUTLINE int take_house(finder *find, map_choice *map) {
    snav_result result;
    found_house house;
    int status = snav_next_result(map->engine, &find->search, &result);
    if (status == SNAV_OK)
        status = least(snav_house_number(map->engine, &find->search, house.number), SNAV_OK);
    if (status != SNAV_OK)
        return status;
    /* Of 1234/56, either half may be typed. */
    bool fits = starts_as_typed(find, house.number);
    for (const char *at = house.number; *at; at++)
        fits |= *at == '/' && starts_as_typed(find, at + 1);
    const uint32_t place = (uint32_t)(find->house_count - find->first_house);
    house.position = result.position;
    if (fits && place < KEPT_HOUSES)
        find->wheel.of_street.houses[place] = house;
    find->house_count += fits;
    return SNAV_OK;
}

SNAV_FRAMED bool advance_search(finder *find, map_choice *map) {
    const bool is_spelling = find->task == FINDER_SPELLING;
    if (find->task == FINDER_DONE ||
        (find->task == FINDER_LISTING && find->result_count >= find->wanted_count))
        return false;
    const int status = is_spelling    ? take_letter(find, map)
                       : find->street ? take_house(find, map)
                                      : take_result(find, map);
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
