#include "likeness.h"

/* In place of a byte that a word has taken. */
#define TAKEN 1
/* A word that runs on into another of the name must take this much of it, or all. */
#define LEAST_RUN_ON 3

static bool follows_arabic_article(const uint8_t *name, const uint8_t *at) {
    return at - name > 4 && at[-1] == 0x84 && at[-2] == 0xD9 && at[-3] == 0xA7 && at[-4] == 0xD8 &&
           snav_is_separator(at[-5]);
}

/* Returns where a spelling ends if the name has it here, or NULL. */
static uint8_t *spelling_end(uint8_t *at, const uint8_t *spelling, bool may_cut) {
    const uint8_t *gap = NULL;
    for (; *spelling >= SNAV_FIRST_LETTER; spelling++, at++) {
        if (snav_is_separator(*at) && *at != SNAV_PARTING && !snav_is_digit(*spelling))
            gap = ++at;
        if (*at != *spelling)
            return NULL;
    }
    if (*at < SNAV_FIRST_LETTER)
        return at;
    return may_cut && !snav_is_digit(*at) && (!gap || at - gap >= LEAST_RUN_ON) ? at : NULL;
}

/* A whole word of the name is better than the start of one. `resume` is where the last typed word
 * ended, since this one may be the rest of a compound. Returns where this one ends, or NULL. */
static uint8_t *take_word(const snav_phrase *phrase, const snav_wording *wording, uint32_t word,
                          uint8_t *name, const uint8_t *resume) {
    const uint8_t *typed = snav_word(phrase, wording, word);
    uint32_t passes = wording->is_complete && word + 1 == wording->count ? 1 : 2;
    for (uint32_t may_cut = 0; may_cut < passes; may_cut++) {
        for (uint8_t *at = name + 1; *at; at++) {
            if (*at < SNAV_FIRST_LETTER ||
                !(snav_is_separator(at[-1]) || at == resume || snav_is_unspaced(at) ||
                  follows_arabic_article(name, at)))
                continue;
            const uint8_t *spelling = typed;
            uint8_t *end;
            while (!(end = spelling_end(at, spelling, may_cut)) && !may_cut &&
                   (spelling = snav_next_spelling(phrase, wording, word, spelling)))
                continue;
            /* A filler starts a longer word only if the next typed word goes on with it. */
            if (!end || (may_cut && wording->fillers >> word & 1 &&
                         *end != *snav_word(phrase, wording, word + 1)))
                continue;
            for (; at < end; at++)
                if (*at >= SNAV_FIRST_LETTER)
                    *at = TAKEN;
            return end;
        }
    }
    return NULL;
}

uint32_t snav_take_words(const snav_phrase *phrase, const snav_wording *wording, uint32_t words,
                         bool skips_codes, uint8_t *name) {
    const uint8_t *resume = NULL;
    for (uint32_t word = 0; words >> word; word++) {
        if (!(words >> word & 1))
            continue;
        resume = take_word(phrase, wording, word, name, resume);
        if (!resume && !(wording->fillers >> word & 1) &&
            !(skips_codes && snav_is_code(phrase, wording, word)))
            break;
        words -= 1u << word;
    }
    return words;
}

uint32_t snav_coverage(const uint8_t *name) {
    uint32_t parts_taken = 0;
    bool has_taken = false, has_left = false, leaves_words = false;
    for (; *name; name++) {
        if (*name == TAKEN) {
            if (name[1] >= SNAV_FIRST_LETTER)
                return SNAV_CUT_WORD;
            parts_taken += !has_taken;
            has_taken = true;
        }
        has_left |= *name >= SNAV_FIRST_LETTER;
        leaves_words |= has_taken && has_left;
        if (*name == SNAV_PARTING)
            has_taken = has_left = false;
    }
    if (!parts_taken)
        return SNAV_NO_WORD;
    return parts_taken == 1 && !leaves_words ? SNAV_ALL_WORDS : SNAV_SOME_WORDS;
}

bool snav_is_first_part_taken(const uint8_t *name) {
    while (*++name > TAKEN && *name != SNAV_PARTING)
        continue;
    return *name == TAKEN;
}
