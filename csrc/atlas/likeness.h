/* Whether typed words are in a name: in any order, cut short, joined, split or as short forms. */
#ifndef SNAV_LIKENESS_H
#define SNAV_LIKENESS_H

#include "wording.h"

/* How much of a name the words have taken. */
enum snav_coverage {
    SNAV_ALL_WORDS, /* of one of its parts, and none of any other */
    SNAV_SOME_WORDS,
    SNAV_CUT_WORD,
    SNAV_NO_WORD
};

/* Takes a set of words in turn out of a loosened name, up to the first that it lacks. It may lack
 * fillers, and with `skips_codes` a postcode. Returns the words that are left. */
SNAV_PRIVATE uint32_t snav_take_words(const snav_phrase *phrase, const snav_wording *wording,
                                      uint32_t words, bool skips_codes, uint8_t *name);

SNAV_PRIVATE uint32_t snav_coverage(const uint8_t *name);

SNAV_PRIVATE bool snav_is_first_part_taken(const uint8_t *name);

#endif
