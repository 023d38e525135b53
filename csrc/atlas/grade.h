/* How well an entry answers the text. Results come by grade, and within one by distance. */
#ifndef SNAV_GRADE_H
#define SNAV_GRADE_H

#include "seeker.h"

/* A strict match has the phrase, as it was typed, at the start of a word of the name. */
enum snav_grade {
    SNAV_STRICT_HOUSE, /* a road's number makes the match, and the road has a house of that too */
    SNAV_STRICT,
    SNAV_WHOLE_CITY, /* the smaller towns follow */
    SNAV_WHOLE_NAME_ALONE = SNAV_WHOLE_CITY + 5,
    SNAV_WHOLE_ADDRESS,   /* the whole name, with a number or a town */
    SNAV_WHOLE_ELSEWHERE, /* that town is one of the entry's, but not the one that is shown */
    SNAV_LATE_STRICT,     /* in place of the first two, with SNAV_BEST_FIRST */
    SNAV_SOME_OF_NAME,
    SNAV_SOME_OF_NAME_IN_TOWN,
    SNAV_STARTS_OF_WORDS
};

#define SNAV_GRADE_SHIFT 28
/* A street that lacks the typed number ranks as if it were this much further away. It thus yields
 * to its other half or to the next town's, but not to one across the country. */
#define SNAV_MOST_PENALTY (12000 * 9u)

/* Grades the seeker's entry, and sets its house. Returns the handicap, which is the shifted grade
 * plus any penalty; or SNAV_NOWHERE for no match. */
SNAV_PRIVATE uint32_t snav_grade(snav *engine, snav_seeker *seeker);

#endif
