/* Text as a search sees it: folded to small letters without accents, in words. */
#ifndef SNAV_TEXT_H
#define SNAV_TEXT_H

#include "index.h"

/* What is sought. Single spaces part its words, and one at its end completes the last. */
typedef struct snav_phrase {
    uint32_t length;
    uint32_t last_word;
    uint8_t bytes[SNAV_FOLDED_BYTES];
} snav_phrase;

/* Decodes UTF-8, loosely. Returns how many bytes it took: 1 to 4. */
SNAV_PRIVATE uint32_t snav_decode_letter(const uint8_t *text, uint32_t *letter);

SNAV_PRIVATE void snav_phrase_read(snav *engine, const snav_index *index, const char *text,
                                   snav_phrase *phrase);

/* Puts a separator at each end too. */
SNAV_PRIVATE void snav_fold_name(snav *engine, const snav_index *index, uint32_t name,
                                 uint8_t folded[SNAV_FOLDED_BYTES]);

/* Finds the phrase at the start of a word that follows `*from`, and moves that on. Returns where
 * the match ends, or NULL. */
SNAV_PRIVATE const uint8_t *snav_phrase_match(const snav_phrase *phrase, const uint8_t **from);

#endif
