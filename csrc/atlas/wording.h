/* A text as the loose search takes it: its words, what each may stand for, and which of them may
 * be a house number. */
#ifndef SNAV_WORDING_H
#define SNAV_WORDING_H

#include "text.h"

#define SNAV_MOST_WORDS 15u

/* Its bytes follow the phrase's. They are the loosened text and a zero; then for each other
 * spelling of a word, the word's place plus 1 and the letters; and a zero. A set of words has a bit
 * for each. */
typedef struct snav_wording {
    uint8_t count; /* 0 if the text is too long to be taken loosely */
    uint8_t size;
    bool has_long_word; /* besides any house number */
    bool is_complete;   /* a space follows the last word */
    bool town_may_lead; /* even without a comma */
    uint16_t numeric;
    uint16_t generic; /* such as "Road": the short forms know them */
    uint16_t fillers;
    uint16_t before_number; /* such as "no" */
    uint16_t after_number;  /* such as "bis", or one letter */
    uint16_t in_numbers;    /* all that snav_next_number can give */
    uint16_t leading;       /* before a first comma, which may be a town */
    uint16_t trailing;      /* from a second comma on, which may be a region or a country */
    uint8_t starts[SNAV_MOST_WORDS + 1];
} snav_wording;

/* Opens `forms` too, for snav_wording_extend. */
SNAV_PRIVATE void snav_wording_read(snav *engine, const snav_index *index, const char *text,
                                    snav_phrase *phrase, snav_wording *wording, snav_stream *forms);

/* Applies the next row of the image's short forms. Returns false once the wording is complete. */
SNAV_PRIVATE bool snav_wording_extend(snav *engine, snav_phrase *phrase, snav_wording *wording,
                                      snav_stream *forms);

/* A word as it was typed, after its separator. Like any spelling, it ends before a byte that is
 * below SNAV_FIRST_LETTER. */
SNAV_PRIVATE const uint8_t *snav_word(const snav_phrase *phrase, const snav_wording *wording,
                                      uint32_t word);

SNAV_PRIVATE uint32_t snav_spelling_length(const uint8_t *spelling);

/* Returns the word's spelling after this one, or NULL. */
SNAV_PRIVATE const uint8_t *snav_next_spelling(const snav_phrase *phrase,
                                               const snav_wording *wording, uint32_t word,
                                               const uint8_t *spelling);

/* Returns the next set of words that may be a house number, the first after 0; or else 0. */
SNAV_PRIVATE uint32_t snav_next_number(const snav_phrase *phrase, const snav_wording *wording,
                                       uint32_t words);

/* Returns the next set of first words that may be a town, the first after 0; or else 0. */
SNAV_PRIVATE uint32_t snav_next_leading(const snav_wording *wording, uint32_t words);

/* Whether a word may be of a postcode or a flat, as in NP20 1AA, 3512 AE or Apt 2. */
SNAV_PRIVATE bool snav_is_code(const snav_phrase *phrase, const snav_wording *wording,
                               uint32_t word);

#endif
