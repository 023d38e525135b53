/* The words of the search index that are spelt nearly like a typed one. */
#ifndef SCOPENAV_DESKTOP_NEAR_WORDS_H
#define SCOPENAV_DESKTOP_NEAR_WORDS_H

#include "../scopenav.h"

typedef struct desktop_near_word {
    uint32_t slips; /* letters that are missing, added, wrong, or swapped with the next */
    uint32_t size;  /* of its postings, which tells how common it is */
    char text[200];
} desktop_near_word;

/* Takes one folded word. Lists those with the fewest slips, and of them the commonest first.
 * Returns their count, or a negative status. */
int desktop_near_words(snav *engine, const char *typed, uint32_t most_slips,
                       desktop_near_word *words, uint32_t room);

#endif
