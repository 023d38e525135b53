#include "wording.h"

#include <string.h>

#include "../image/stream.h"

/* The wording starts this far after the phrase, which a whole name lengthens by a space. */
#define WORDING_GAP 2
#define LONGEST_FORM 31u
#define LEAST_STEM 3u
#define LONG_WORD 3u
/* In a script without spaces, where a letter has three bytes. */
#define LETTER_BYTES 3u
#define SHORTEST_NAME (2 * LETTER_BYTES)
#define LONGEST_TOWN (8 * LETTER_BYTES)
#define MOST_TOWN_WORDS 5u
#define MOST_JOINED_TOWNS 3

enum form_kind {
    NO_MORE_FORMS,
    FORM_OF_WORD,
    FORM_OF_ENDING,
    FORM_OF_ORDINAL,
    FORM_FILLER,
    FORM_BEFORE_NUMBER,
    FORM_AFTER_NUMBER,
    FORM_SECOND_HALF /* of one such as P.za, whose first half is what is meant */
};

static uint32_t wording_room(const snav_phrase *phrase) {
    uint32_t room = (uint32_t)sizeof phrase->bytes - phrase->length - WORDING_GAP;
    return room < UINT8_MAX ? room : UINT8_MAX;
}

const uint8_t *snav_word(const snav_phrase *phrase, const snav_wording *wording, uint32_t word) {
    return phrase->bytes + phrase->length + WORDING_GAP + wording->starts[word];
}

uint32_t snav_spelling_length(const uint8_t *spelling) {
    uint32_t length = 0;
    while (spelling[length] >= SNAV_FIRST_LETTER)
        length++;
    return length;
}

const uint8_t *snav_next_spelling(const snav_phrase *phrase, const snav_wording *wording,
                                  uint32_t word, const uint8_t *spelling) {
    const uint8_t *others = snav_word(phrase, wording, wording->count);
    for (const uint8_t *at = spelling < others ? others : spelling; *at;)
        if (*at++ == word + 1)
            return at;
    return NULL;
}

/* Returns the length of the longest town that starts a word and leaves a name, or 0. */
static uint32_t joined_town_length(snav *engine, const snav_index *index, uint8_t *word) {
    uint32_t length = snav_spelling_length(word);
    for (uint32_t cut = LONGEST_TOWN; cut >= SHORTEST_NAME; cut -= LETTER_BYTES) {
        if (cut + SHORTEST_NAME > length)
            continue;
        snav_postings postings;
        uint8_t next = word[cut];
        word[cut] = ' ';
        snav_postings_open(engine, index, word, cut + 1, SNAV_ROLE(SNAV_OF_TOWN), &postings);
        word[cut] = next;
        if (snav_postings_have_town(engine, index, &postings))
            return cut;
    }
    return 0;
}

/* A Chinese or Japanese address runs from its city to its street without a space. */
static void part_joined_towns(snav *engine, const snav_index *index, uint8_t *word) {
    for (uint32_t left = MOST_JOINED_TOWNS; left && snav_is_unspaced(word); left--) {
        uint32_t cut = joined_town_length(engine, index, word);
        if (!cut)
            return;
        word += cut;
        uint8_t *at = word++;
        for (uint8_t byte = ' '; byte; at++) {
            uint8_t moved = *at;
            *at = byte;
            byte = moved;
        }
        *at = 0;
    }
}

SNAV_OUTLINE void snav_wording_read(snav *engine, const snav_index *index, const char *text,
                                    snav_phrase *phrase, snav_wording *wording,
                                    snav_stream *forms) {
    uint8_t folded[SNAV_FOLDED_BYTES];
    uint32_t count = 0, at = 0;
    snav_stream_open(forms, index->extras.section, 8 * offsetof(snav_extras, section));
    uint32_t last = snav_fold_text(engine, index, text, folded);
    snav_loosen(index, folded);
    /* "Rue" alone must not find all that starts with "ru", which is then only another spelling. */
    bool is_too_short = last == LONG_WORD && !folded[last];
    uint8_t loosened[] = {1, folded[1], folded[2], 0};
    if (is_too_short)
        snav_fold_text(engine, index, text, folded);
    if (index->extras.section)
        part_joined_towns(engine, index, folded + 1);
    for (; folded[at] && folded[at + 1]; count++) {
        if (count == SNAV_MOST_WORDS)
            return;
        uint32_t letter, length = snav_spelling_length(folded + ++at);
        wording->starts[count] = (uint8_t)at;
        if (snav_is_digit(folded[at]))
            wording->numeric |= (uint16_t)(1u << count);
        else if (snav_decode_letter(folded + at, &letter) == length && length < 3)
            wording->after_number |= (uint16_t)(1u << count);
        at += length;
    }
    folded[at++] = 0;
    folded[at] = 0;
    if (at >= wording_room(phrase))
        return;
    memcpy(phrase->bytes + phrase->length + WORDING_GAP, folded, at + 1);
    wording->starts[count] = wording->size = (uint8_t)at;
    wording->count = (uint8_t)count;
    if (is_too_short && count == 1) {
        memcpy(phrase->bytes + phrase->length + WORDING_GAP + at, loosened, sizeof loosened);
        wording->size = (uint8_t)(at + 1 + snav_spelling_length(loosened + 1));
    }
    for (; *text; text++)
        wording->is_complete = *text == ' ';
}

static uint32_t read_form(snav *engine, snav_stream *forms, uint8_t form[LONGEST_FORM]) {
    uint32_t length = 0;
    for (uint32_t byte; (byte = snav_read(engine, forms, 8)) >= SNAV_FIRST_LETTER;) {
        if (length == LONGEST_FORM || byte > 0xFD)
            return snav_corrupt(engine);
        form[length++] = (uint8_t)byte;
    }
    return length;
}

/* Returns the length of what comes before `form` in a word, or SNAV_NOWHERE if the row is not for
 * this word. */
static uint32_t stem_before(const uint8_t *word, uint32_t kind, const uint8_t *form,
                            uint32_t form_length) {
    uint32_t length = snav_spelling_length(word);
    if (length < form_length)
        return SNAV_NOWHERE;
    uint32_t stem = length - form_length;
    for (uint32_t i = 0; i < form_length; i++)
        if (word[stem + i] != form[i])
            return SNAV_NOWHERE;
    bool fits = kind == FORM_OF_ENDING    ? stem >= LEAST_STEM
                : kind == FORM_OF_ORDINAL ? stem && snav_is_digit(word[stem - 1])
                                          : !stem;
    return fits ? stem : SNAV_NOWHERE;
}

static void complete_wording(const snav_phrase *phrase, snav_wording *wording) {
    /* The last word may be the start of a longer one. */
    wording->fillers &= (uint16_t)(((1u << wording->count) - 1) >> 1);
    for (uint32_t words = 0; (words = snav_next_number(phrase, wording, words));)
        wording->in_numbers |= (uint16_t)words;
    uint32_t commas = 0;
    bool has_name = false;
    for (uint32_t word = 0; word < wording->count; word++) {
        const uint8_t *letters = snav_word(phrase, wording, word);
        commas += has_name && letters[-1] == ' ' + SNAV_COMMA;
        wording->leading |= (uint16_t)((uint32_t)!commas << word);
        wording->trailing |= (uint16_t)((uint32_t)(commas > 1) << word);
        if (!(wording->in_numbers >> word & 1)) {
            has_name = true;
            wording->has_long_word |= snav_spelling_length(letters) >= LONG_WORD;
        }
    }
    if (!commas || wording->in_numbers & wording->leading)
        wording->leading = 0;
}

bool snav_wording_extend(snav *engine, snav_phrase *phrase, snav_wording *wording,
                         snav_stream *forms) {
    uint8_t typed[LONGEST_FORM], meant[LONGEST_FORM];
    uint32_t kind = forms->section && wording->count ? snav_read(engine, forms, 8) : NO_MORE_FORMS;
    if (kind == NO_MORE_FORMS) {
        complete_wording(phrase, wording);
        return false;
    }
    uint32_t typed_length = read_form(engine, forms, typed);
    uint32_t meant_length = read_form(engine, forms, meant);
    for (uint32_t word = 0; word < wording->count; word++) {
        const uint8_t *letters = snav_word(phrase, wording, word);
        uint32_t stem = stem_before(letters, kind, typed, typed_length);
        uint16_t bit = (uint16_t)(1u << word);
        if (kind == FORM_OF_WORD && !(stem && stem_before(letters, kind, meant, meant_length)))
            wording->generic |= bit;
        if (stem == SNAV_NOWHERE)
            continue;
        /* 5th is no house, but 5e may be. */
        if (kind == FORM_OF_ORDINAL && typed_length > 1)
            wording->numeric &= (uint16_t)~bit;
        uint32_t size = wording->size + 1 + stem + meant_length;
        if (kind == FORM_SECOND_HALF) {
            if (word &&
                !stem_before(snav_word(phrase, wording, word - 1), kind, meant, meant_length))
                wording->fillers |= bit;
        } else if (kind == FORM_FILLER) {
            wording->fillers |= bit;
        } else if (kind == FORM_BEFORE_NUMBER) {
            wording->before_number |= bit;
        } else if (kind == FORM_AFTER_NUMBER) {
            wording->after_number |= bit;
        } else if (stem + meant_length && size < wording_room(phrase)) {
            uint8_t *added = phrase->bytes + phrase->length + WORDING_GAP + wording->size;
            *added++ = (uint8_t)(word + 1);
            memcpy(added, letters, stem);
            memcpy(added + stem, meant, meant_length);
            added[stem + meant_length] = 0;
            wording->size = (uint8_t)size;
        }
    }
    return true;
}

/* Whether a word goes on with the number before it, whatever else the text holds. */
static bool is_tied(const snav_phrase *phrase, const snav_wording *wording, uint32_t word) {
    return (wording->numeric | wording->after_number) >> word & wording->numeric << 1 >> word & 1 &&
           snav_word(phrase, wording, word)[-1] & (SNAV_DASH | SNAV_UNWRITTEN);
}

static bool starts_number(const snav_phrase *phrase, const snav_wording *wording, uint32_t word) {
    if (!(wording->numeric >> word & 1))
        return wording->before_number >> word & wording->numeric >> (word + 1) & 1;
    if (!word)
        return true;
    /* A28 and (28) are roads. */
    uint32_t separator = snav_word(phrase, wording, word)[-1];
    uint32_t length_before = snav_spelling_length(snav_word(phrase, wording, word - 1));
    return !is_tied(phrase, wording, word) && separator != SNAV_PARTING &&
           !(separator & SNAV_UNWRITTEN && length_before < LONG_WORD);
}

/* Whether a word may go on with the number whose first word is `first`. */
static bool may_go_on(const snav_phrase *phrase, const snav_wording *wording, uint32_t first,
                      uint32_t word) {
    if (!(wording->numeric >> word & 1))
        return wording->after_number >> word & wording->numeric >> (word - 1) & 1;
    /* After a street comes a postcode, but before one, a street's own number. In
     * "Flat 2 12 High Street", though, the house follows the flat. */
    return first || wording->before_number & 1 || !(wording->numeric >> (word - 1) & 1) ||
           snav_word(phrase, wording, word)[-1] & SNAV_COMMA;
}

uint32_t snav_next_number(const snav_phrase *phrase, const snav_wording *wording, uint32_t words) {
    uint32_t first = words ? snav_bits_for(words & (0u - words)) : 0;
    uint32_t end = snav_bits_for(words + 1);
    if (!words || !may_go_on(phrase, wording, first, end)) {
        for (first += words != 0; first < wording->count; first++)
            if (starts_number(phrase, wording, first))
                break;
        if (first >= wording->count)
            return 0;
        end = first + !(wording->numeric >> first & 1);
    }
    while (is_tied(phrase, wording, ++end))
        continue;
    return (1u << end) - (1u << first);
}

uint32_t snav_next_leading(const snav_wording *wording, uint32_t words) {
    if (!wording->town_may_lead)
        return words ? 0 : wording->leading;
    /* Each try costs a match of the name, so none ends in a filler, and few have no comma. */
    for (uint32_t last = snav_bits_for(words + 1); last + 1 < wording->count; last++) {
        words = (2u << last) - 1;
        if (words == wording->leading ||
            (last < MOST_TOWN_WORDS && !(wording->fillers >> last & 1)))
            return words;
    }
    return 0;
}

bool snav_is_code(const snav_phrase *phrase, const snav_wording *wording, uint32_t word) {
    bool is_short = snav_spelling_length(snav_word(phrase, wording, word)) < LONG_WORD;
    uint32_t flats = wording->before_number & wording->numeric >> 1;
    return (flats | wording->numeric | (uint32_t)wording->numeric << is_short) >> word & 1 ||
           snav_word(phrase, wording, word + 1)[-1] == ' ' + SNAV_UNWRITTEN;
}
