/* Finding entries. A search goes in rounds, each for a range of grades, so that the strict matches
 * cost nothing for the loose ones that may follow. */
#ifndef SNAV_FIND_H
#define SNAV_FIND_H

#include "seeker.h"

/* Begins the first round that has no grade below `least`. */
SNAV_PRIVATE void snav_round_begin(snav_seeker *seeker, uint32_t least);

/* Gives what the seeker has just found. */
SNAV_FRAMED void snav_result_describe(snav *engine, const snav_seeker *seeker, snav_result *result);

#endif
