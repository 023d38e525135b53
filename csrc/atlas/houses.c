#include "houses.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/pager.h"
#include "../image/stream.h"

#define HOUSES_TAG SNAV_TAG('A', 'D', 'D', 'R')
#define HOUSE_UNIT_SHIFT 6
#define HOUSE_COUNT_GROUP 3
#define PATTERN_GROUP 2
#define MOST_HOUSES 16384u
#define HOUSE_GROUP_BITS 3
#define MOST_HOUSE_DIGITS 6
#define HOUSE_INTEGER_LIMIT 1000000u
/* Along a street, 92-31 counts as 92 shifted by this, plus 31. */
#define BLOCK_NUMBER_SHIFT 10

/* A pattern's row has these, a hash of its letters, and the offset of its text. */
enum { HAS_OTHER = 1, OTHER_IS_FIRST = 2, IS_RANGE = 4, HAS_PREFIX = 8 };
#define PATTERN_HASH_SHIFT 4
#define PATTERN_TEXT_SHIFT 12

/* In a pattern's text. */
enum { MAIN_INTEGER = 1, OTHER_INTEGER = 2 };

/* How well a house's number answers the typed one. */
enum { UNLIKE, OTHER_LETTER, WITHIN, OTHER_HALF, MAIN_HALF, BUT_FOR_PREFIX, SAME_NUMBER };

typedef struct typed_number {
    uint32_t count;
    uint32_t integers[2];
    uint8_t hash;
    bool has_prefix;
} typed_number;

/* The nearest number so far on one side of the typed one. */
typedef struct neighbour {
    uint32_t gap;
    snav_position position;
} neighbour;

void snav_houses_open(snav *engine, const snav_entry *entry, uint32_t address,
                      snav_house_list *list) {
    memset(list, 0, sizeof *list);
    if (!address)
        return;
    uint32_t section = snav_optional_section(engine, HOUSES_TAG);
    snav_stream_open(&list->stream, section, address);
    list->left = snav_read_number(engine, &list->stream, HOUSE_COUNT_GROUP) + 1;
    list->groups = snav_read(engine, &list->stream, 3 * HOUSE_GROUP_BITS);
    if (!section || list->left > MOST_HOUSES)
        snav_corrupt(engine);
    list->sides[0].lat = entry->box.south_west.lat & -(1 << HOUSE_UNIT_SHIFT);
    list->sides[0].lon = entry->box.south_west.lon & -(1 << HOUSE_UNIT_SHIFT);
    list->sides[1] = list->sides[0];
}

/* The list has a group for each of these. */
enum { MAIN_STEP, OTHER_STEP, POSITION_STEP };

static uint32_t read_house_step(snav *engine, snav_house_list *list, uint32_t which) {
    uint32_t group = snav_low_bits(list->groups >> HOUSE_GROUP_BITS * which, HOUSE_GROUP_BITS) + 1;
    uint32_t value = snav_read_number(engine, &list->stream, group);
    return which == MAIN_STEP ? value : value >> 1 ^ (0u - (value & 1));
}

bool snav_houses_next(snav *engine, snav_house_list *list) {
    snav_house *house = &list->house;
    if (!list->left)
        return false;
    list->left--;
    bool is_first = !house->fit;
    if (snav_read(engine, &list->stream, 1)) {
        snav_stream rows;
        snav_stream_open(&rows, list->stream.section,
                         32 * snav_read_number(engine, &list->stream, PATTERN_GROUP));
        house->pattern = snav_read(engine, &rows, 32);
    }
    house->main += read_house_step(engine, list, MAIN_STEP);
    if (house->pattern & HAS_OTHER)
        house->other += read_house_step(engine, list, OTHER_STEP);
    bool counts_by_other = (house->pattern & (HAS_OTHER | OTHER_IS_FIRST | IS_RANGE)) == HAS_OTHER;
    snav_position *at = list->sides + ((counts_by_other ? house->other : house->main) & 1);
    uint32_t east = read_house_step(engine, list, POSITION_STEP) << HOUSE_UNIT_SHIFT;
    uint32_t north = read_house_step(engine, list, POSITION_STEP) << HOUSE_UNIT_SHIFT;
    at->lon = (int32_t)((uint32_t)at->lon + east);
    at->lat = (int32_t)((uint32_t)at->lat + north);
    house->position = *at;
    house->fit = SNAV_AT_HOUSE;
    if (is_first)
        list->sides[0] = list->sides[1] = house->position;
    if (!snav_on_earth(at) || house->main >= HOUSE_INTEGER_LIMIT ||
        house->other >= HOUSE_INTEGER_LIMIT)
        snav_corrupt(engine);
    return !engine->fault;
}

/* A further number that stands apart does not count, unless the text begins with a flat, as in
 * "Flat 2, 12 High Street". Nor do letters such as the Chinese for "number", which people often
 * leave out. */
static void read_typed_number(const snav_phrase *phrase, const snav_wording *wording,
                              uint32_t words, typed_number *typed) {
    bool follows_integer = false;
    memset(typed, 0, sizeof *typed);
    typed->has_prefix = !(words & (0u - words) & wording->numeric);
    for (uint32_t word = 0; words >> word; word++) {
        const uint8_t *at = snav_word(phrase, wording, word);
        if (!(words >> word & 1))
            continue;
        if (snav_is_digit(*at)) {
            if (follows_integer && !(at[-1] & (SNAV_DASH | SNAV_UNWRITTEN))) {
                if (!(typed->has_prefix && words & 1))
                    return;
                memset(typed, 0, sizeof *typed);
            }
            if (typed->count < 2) {
                uint32_t *integer = typed->integers + typed->count++;
                for (; snav_is_digit(*at); at++)
                    *integer =
                        *integer < HOUSE_INTEGER_LIMIT ? 10 * *integer + *at - '0' : *integer;
            }
        }
        /* A Russian word for a part of a house counts as its first letter. */
        uint32_t most = wording->after_number >> word & 1 && *at >= 0xC0 ? 2 : SNAV_FOLDED_BYTES;
        for (; typed->count && *at >= SNAV_FIRST_LETTER && *at < 0xE0 && most--; at++)
            typed->hash = (uint8_t)(31u * typed->hash + *at);
        follows_integer = wording->numeric >> word & 1;
    }
}

static uint32_t compare_numbers(const typed_number *typed, const snav_house *house) {
    uint32_t pattern = house->pattern;
    uint32_t first = typed->integers[0], second = typed->integers[1];
    bool has_other = pattern & HAS_OTHER;
    bool has_letters = (uint8_t)(pattern >> PATTERN_HASH_SHIFT) == typed->hash;
    uint32_t likeness = UNLIKE;
    if (typed->count == 2 && !has_other) {
        likeness = house->main == first || house->main == second ? WITHIN : UNLIKE;
    } else if (typed->count == 2) {
        uint32_t swap = pattern & OTHER_IS_FIRST ? 1 : 0;
        if (house->main == typed->integers[swap] && house->other == typed->integers[!swap])
            likeness = SAME_NUMBER;
        else if (swap && house->main == first && house->other == second)
            likeness = WITHIN;
    } else if (house->main == first) {
        likeness = has_other ? MAIN_HALF : SAME_NUMBER;
    } else if (has_other && house->other == first) {
        /* The letter of 1997/13a is not on this half. */
        has_letters |= !typed->hash && pattern & OTHER_IS_FIRST;
        likeness = OTHER_HALF;
    } else if (pattern & IS_RANGE && first - house->main < house->other - house->main &&
               ((house->main ^ house->other) & 1 || !((first ^ house->main) & 1))) {
        likeness = WITHIN;
    }
    if (likeness && !has_letters)
        return OTHER_LETTER;
    /* "No. 7" is house 7, but 7 is hardly "Unit 7". */
    if (likeness == SAME_NUMBER && typed->has_prefix != !!(pattern & HAS_PREFIX))
        return typed->has_prefix ? BUT_FOR_PREFIX : WITHIN;
    return likeness;
}

/* Neighbours are on the typed number's side of the street, and so differ by an even amount. */
static void note_neighbour(const typed_number *typed, const snav_house *house,
                           neighbour neighbours[2]) {
    uint32_t kind = house->pattern & (HAS_OTHER | OTHER_IS_FIRST | IS_RANGE);
    uint32_t gap = house->main - typed->integers[typed->count == 2 && kind & OTHER_IS_FIRST];
    if (typed->count == 2 && kind == HAS_OTHER)
        gap = (gap << BLOCK_NUMBER_SHIFT) + house->other - typed->integers[1];
    neighbour *side = neighbours + ((int32_t)gap > 0);
    gap = snav_magnitude((int32_t)gap);
    if (!(gap & 1) && gap - 1 < side->gap - 1) {
        side->gap = gap;
        side->position = house->position;
    }
}

static int32_t share_of_step(int32_t step, uint32_t fraction) {
    int32_t share = (int32_t)snav_portion(snav_magnitude(step), fraction);
    return step < 0 ? -share : share;
}

SNAV_OUTLINE void snav_house_seek(snav *engine, const snav_phrase *phrase,
                                  const snav_wording *wording, uint32_t words,
                                  const snav_entry *entry, uint32_t address, snav_house *house) {
    typed_number typed;
    snav_house_list list;
    neighbour neighbours[2];
    uint32_t best = UNLIKE;
    memset(neighbours, 0, sizeof neighbours);
    read_typed_number(phrase, wording, words, &typed);
    snav_houses_open(engine, entry, address, &list);
    while (best != SAME_NUMBER && snav_houses_next(engine, &list)) {
        uint32_t likeness = compare_numbers(&typed, &list.house);
        if (likeness > best) {
            best = likeness;
            *house = list.house;
        }
        note_neighbour(&typed, &list.house, neighbours);
    }
    house->is_exact = best >= BUT_FOR_PREFIX;
    if (best > OTHER_LETTER)
        return;
    house->fit = SNAV_BETWEEN_HOUSES;
    if (best)
        return;
    if (!neighbours[0].gap || !neighbours[1].gap) {
        house->fit = SNAV_STREET_ONLY;
        return;
    }
    const snav_position *low = &neighbours[0].position, *high = &neighbours[1].position;
    uint32_t fraction = snav_fraction(neighbours[0].gap, neighbours[0].gap + neighbours[1].gap);
    house->position.lat = low->lat + share_of_step(high->lat - low->lat, fraction);
    house->position.lon =
        snav_wrap(low->lon + share_of_step(snav_wrap(high->lon - low->lon), fraction));
}

/* By subtraction, since a board does not divide. */
static uint32_t put_integer(char *text, uint32_t length, uint32_t integer) {
    bool has_begun = false;
    for (uint32_t place = MOST_HOUSE_DIGITS; place--;) {
        uint32_t power = 1, digit = 0;
        for (uint32_t i = 0; i < place; i++)
            power *= 10;
        for (; integer >= power; integer -= power)
            digit++;
        has_begun |= digit || !place;
        if (has_begun && length < SNAV_NUMBER_BYTES - 1)
            text[length++] = (char)('0' + digit);
    }
    return length;
}

uint32_t snav_house_spell(snav *engine, const snav_house *house, char text[SNAV_NUMBER_BYTES]) {
    snav_stream stream;
    snav_stream_open(&stream, snav_optional_section(engine, HOUSES_TAG),
                     8 * (house->pattern >> PATTERN_TEXT_SHIFT));
    uint32_t length = 0;
    for (uint32_t byte; length < SNAV_NUMBER_BYTES - 1 && (byte = snav_read(engine, &stream, 8));)
        if (byte <= OTHER_INTEGER)
            length = put_integer(text, length, byte == MAIN_INTEGER ? house->main : house->other);
        else
            text[length++] = (char)byte;
    text[length] = 0;
    return length;
}
