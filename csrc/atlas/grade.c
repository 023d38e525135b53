#include "grade.h"

#include <string.h>

#include "../image/pager.h"
#include "../image/stream.h"
#include "likeness.h"

#define GRADE(grade) ((uint32_t)(grade) << SNAV_GRADE_SHIFT)
#define CITY_SIZE 5u
#define HALF_NUMBER_PENALTY (SNAV_MOST_PENALTY / 4)
#define BETWEEN_PENALTY (SNAV_MOST_PENALTY * 3 / 4)

enum { NOT_STRICT, STRICT_START, STRICT_WHOLE };

static uint32_t match_strictly(const snav_phrase *phrase, const uint8_t *folded) {
    uint32_t match = NOT_STRICT;
    bool is_complete = phrase->last_word == phrase->length;
    for (const uint8_t *end; (end = snav_phrase_match(phrase, &folded));) {
        if (folded[-1] == SNAV_PARTING && end[-is_complete] == SNAV_PARTING)
            return STRICT_WHOLE;
        match = STRICT_START;
    }
    return match;
}

static uint32_t whole_name_grade(const snav_seeker *seeker, const snav_details *details) {
    if (seeker->entry.kind != SNAV_TOWN)
        return GRADE(SNAV_WHOLE_NAME_ALONE);
    uint32_t size = details->town_size - 1 < CITY_SIZE ? details->town_size : 1;
    return GRADE(SNAV_WHOLE_CITY + CITY_SIZE - size);
}

/* Takes the words that the name has left out of the entry's towns. Returns their coverage, or
 * SNAV_NOWHERE. */
static uint32_t match_towns(snav *engine, const snav_seeker *seeker, const snav_details *details,
                            uint32_t words, bool skips_codes, uint8_t *towns) {
    const snav_index *index = &seeker->index;
    uint32_t first_word = words & (0u - words);
    const uint8_t *first = snav_word(&seeker->phrase, &seeker->wording, snav_bits_for(first_word));
    /* A 9 after the street is a house, though the town be "Praha 9". */
    if (first_word & seeker->wording.numeric && !skips_codes)
        return SNAV_NOWHERE;
    /* Only the extras list a town's entries. Without them, a comma tells what not to look up. */
    if (!index->extras.section && first[-1] != ' ' + SNAV_COMMA)
        return SNAV_NOWHERE;
    uint32_t last = snav_fold_name(engine, index, seeker->entry.town, towns);
    if (details->towns)
        snav_read_line(engine, index, details->towns, towns, last);
    snav_loosen(index, towns);
    uint32_t left = snav_take_words(&seeker->phrase, &seeker->wording, words, skips_codes, towns);
    uint32_t coverage = snav_coverage(towns);
    /* Once a town is named, whatever lies around that need not be on the map. */
    if (coverage != SNAV_NO_WORD && !(words & seeker->wording.leading))
        left &= ~(uint32_t)seeker->wording.trailing;
    return left ? SNAV_NOWHERE : coverage;
}

/* Grades a loosened name, given that some of the words are a house number, and some of the first a
 * town. */
SNAV_OUTLINE static uint32_t grade_words(snav *engine, const snav_seeker *seeker,
                                         const snav_details *details, const uint8_t *loosened,
                                         uint32_t number, uint32_t leading) {
    const snav_wording *wording = &seeker->wording;
    uint8_t name[SNAV_FOLDED_BYTES];
    uint32_t words = ((1u << wording->count) - 1) & ~(number | leading);
    memcpy(name, loosened, sizeof name);
    uint32_t left = snav_take_words(&seeker->phrase, wording, words, false, name);
    uint32_t taken = words & ~(left | wording->fillers);
    if (!taken)
        return SNAV_NOWHERE;
    left |= leading & ~number;
    uint32_t coverage = snav_coverage(name);
    bool is_whole = coverage == SNAV_ALL_WORDS;
    /* "A 28" is no house in every street that starts with an A. */
    if (number && !is_whole && !wording->has_long_word)
        return SNAV_NOWHERE;
    /* Nor is "Cardiff Road" any road in Cardiff, unless a comma says so. */
    bool is_guess = leading && leading != wording->leading;
    if (is_guess && !is_whole && (coverage == SNAV_CUT_WORD || !(taken & ~wording->generic)))
        return SNAV_NOWHERE;
    if (left) {
        /* A postcode goes with a whole address. */
        bool skips_codes = is_whole && number && (leading || (left & (0u - left)) > number);
        uint32_t in_town = match_towns(engine, seeker, details, left, skips_codes, name);
        if (in_town == SNAV_NOWHERE || (is_guess && in_town >= SNAV_CUT_WORD))
            return SNAV_NOWHERE;
        is_whole &= in_town != SNAV_CUT_WORD;
        if (is_whole && in_town != SNAV_NO_WORD && !snav_is_first_part_taken(name))
            return GRADE(SNAV_WHOLE_ELSEWHERE);
    }
    if (is_whole)
        return left | number ? GRADE(SNAV_WHOLE_ADDRESS) : whole_name_grade(seeker, details);
    if (coverage == SNAV_CUT_WORD)
        return GRADE(SNAV_STARTS_OF_WORDS);
    return left ? GRADE(SNAV_SOME_OF_NAME_IN_TOWN) : GRADE(SNAV_SOME_OF_NAME);
}

/* Tries the text without a house number, and then with each that it may hold. */
static uint32_t grade_name(snav *engine, snav_seeker *seeker, const snav_details *details,
                           uint8_t *folded, uint32_t best) {
    const snav_phrase *phrase = &seeker->phrase;
    /* A town has houses where they go by its name, and may be typed with its postcode. */
    bool takes_numbers = seeker->entry.kind <= SNAV_TOWN;
    uint32_t number = 0;
    snav_loosen(&seeker->index, folded);
    do {
        uint32_t handicap = SNAV_NOWHERE, leading = 0;
        do {
            uint32_t grade = grade_words(engine, seeker, details, folded, number, leading);
            handicap = grade < handicap ? grade : handicap;
        } while ((leading = snav_next_leading(&seeker->wording, leading)));
        snav_house house;
        memset(&house, 0, sizeof house);
        if (number && handicap <= best && handicap != SNAV_NOWHERE) {
            snav_house_seek(engine, phrase, &seeker->wording, number, &seeker->entry,
                            details->houses, &house);
            handicap += house.fit == SNAV_STREET_ONLY      ? SNAV_MOST_PENALTY
                        : house.fit == SNAV_BETWEEN_HOUSES ? BETWEEN_PENALTY
                        : house.is_exact                   ? 0
                                                           : HALF_NUMBER_PENALTY;
        }
        if (handicap < best || (handicap == best && house.fit == SNAV_AT_HOUSE)) {
            best = handicap;
            seeker->house = house;
        }
    } while (takes_numbers && (number = snav_next_number(phrase, &seeker->wording, number)));
    return best;
}

static uint32_t grade_loosely(snav *engine, snav_seeker *seeker, uint8_t *folded, uint32_t strict) {
    snav_details details;
    snav_details_read(engine, &seeker->index, seeker->entry.next - 1, &details);
    uint32_t best = SNAV_NOWHERE;
    for (uint32_t other = details.other_names;;) {
        if (seeker->wording.count)
            best = grade_name(engine, seeker, &details, folded, best);
        /* Whatever matches strictly matches, though its words were taken in an unlucky order. */
        uint32_t least =
            strict == STRICT_WHOLE
                ? GRADE(SNAV_WHOLE_ADDRESS) + SNAV_MOST_PENALTY * !!seeker->wording.in_numbers
            : strict ? GRADE(SNAV_SOME_OF_NAME)
                     : SNAV_NOWHERE;
        if (least <= best && strict) {
            best = least;
            seeker->house.fit = SNAV_NO_NUMBER;
        }
        if (!other)
            return best;
        other = snav_read_line(engine, &seeker->index, other, folded, 0);
        strict = match_strictly(&seeker->phrase, folded);
    }
}

SNAV_OUTLINE uint32_t snav_grade(snav *engine, snav_seeker *seeker) {
    uint8_t folded[SNAV_FOLDED_BYTES];
    bool is_best_first = seeker->flags & SNAV_BEST_FIRST;
    seeker->house.fit = SNAV_NO_NUMBER;
    if (!seeker->checks_names)
        return GRADE(SNAV_STRICT);
    snav_fold_name(engine, &seeker->index, seeker->entry.name, folded);
    uint32_t strict = match_strictly(&seeker->phrase, folded);
    bool counts_as_strict = strict > (seeker->flags & SNAV_WHOLE_NAME ? STRICT_START : NOT_STRICT);
    bool is_strict_round =
        seeker->last_grade <= SNAV_STRICT || seeker->last_grade == SNAV_LATE_STRICT;
    if (is_strict_round && !counts_as_strict)
        return SNAV_NOWHERE;
    if (counts_as_strict && !is_best_first && !seeker->wording.in_numbers)
        return GRADE(SNAV_STRICT);
    uint32_t handicap = grade_loosely(engine, seeker, folded, strict);
    bool is_whole = handicap < GRADE(SNAV_LATE_STRICT);
    if (!counts_as_strict || (is_best_first && is_whole))
        return handicap;
    if (is_whole && seeker->house.fit == SNAV_AT_HOUSE)
        return GRADE(SNAV_STRICT_HOUSE) + snav_low_bits(handicap, SNAV_GRADE_SHIFT);
    seeker->house.fit = SNAV_NO_NUMBER;
    return is_best_first ? GRADE(SNAV_LATE_STRICT) : GRADE(SNAV_STRICT);
}
