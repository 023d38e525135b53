/* Text as a search sees it: folded to small letters without accents, in words. */
#ifndef SNAV_TEXT_H
#define SNAV_TEXT_H

#include "index.h"

/* A separator is a space, plus what it stood for. SNAV_PARTING has all of these. */
enum snav_separator_mark { SNAV_DASH = 1, SNAV_COMMA = 2, SNAV_UNWRITTEN = 4 };

#define SNAV_FIRST_LETTER '0'

static inline bool snav_is_separator(uint32_t byte) {
    return byte - ' ' <= SNAV_PARTING - ' ';
}

static inline bool snav_is_digit(uint32_t byte) {
    return byte - '0' < 10;
}

/* Whether a letter is of a script without spaces, in which a word may start anywhere. */
static inline bool snav_is_unspaced(const uint8_t *letter) {
    return letter[0] > 0xE0 || (letter[0] == 0xE0 && letter[1] >= 0xB8); /* from U+0E00 */
}

/* What is sought. Single spaces part its words, and one at its end completes the last. */
typedef struct snav_phrase {
    uint32_t length;
    uint32_t last_word;
    uint8_t bytes[SNAV_FOLDED_BYTES + 60]; /* what it leaves holds the wording */
} snav_phrase;

/* Decodes UTF-8, loosely. Returns how many bytes it took: 1 to 4. */
SNAV_PRIVATE uint32_t snav_decode_letter(const uint8_t *text, uint32_t *letter);

/* Puts a separator first, and a zero last. Returns the place of the byte before that. */
SNAV_PRIVATE uint32_t snav_fold_text(snav *engine, const snav_index *index, const char *text,
                                     uint8_t folded[SNAV_FOLDED_BYTES]);

SNAV_PRIVATE void snav_phrase_read(snav *engine, const snav_index *index, const char *text,
                                   snav_phrase *phrase);

/* As snav_fold_text, with a separator at the end too. */
SNAV_PRIVATE uint32_t snav_fold_name(snav *engine, const snav_index *index, uint32_t name,
                                     uint8_t folded[SNAV_FOLDED_BYTES]);

/* Adds a line of the extras' texts after folded[last]. Returns the offset of the next, or 0. */
SNAV_PRIVATE uint32_t snav_read_line(snav *engine, const snav_index *index, uint32_t offset,
                                     uint8_t folded[SNAV_FOLDED_BYTES], uint32_t last);

/* Makes one of the letters that people write for each other, such as ue and u. */
SNAV_PRIVATE void snav_loosen(const snav_index *index, uint8_t *folded);

/* Finds the phrase at the start of a word that follows `*from`, and moves that on. Returns where
 * the match ends, or NULL. */
SNAV_PRIVATE const uint8_t *snav_phrase_match(const snav_phrase *phrase, const uint8_t **from);

#endif
