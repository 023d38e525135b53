/* The postings that a round scans. They must hold every entry that it can give.
 *
 * A strict round takes those of the rarest word. A loose one has several keys for each word, since
 * a name may spell it otherwise, and takes the word whose keys have the fewest postings. */
#ifndef SNAV_SOURCES_H
#define SNAV_SOURCES_H

#include "seeker.h"

/* Each takes a step of the choice, and returns false once that is made. */
SNAV_PRIVATE bool snav_sources_choose_strictly(snav *engine, snav_seeker *seeker);
SNAV_PRIVATE bool snav_sources_weigh(snav *engine, snav_seeker *seeker);

/* Before the first of either. */
SNAV_PRIVATE void snav_sources_begin(snav_seeker *seeker);

SNAV_PRIVATE void snav_sources_rewind(snav_seeker *seeker);

/* Opens the seeker's postings on the next key. Returns false if there is none. */
SNAV_PRIVATE bool snav_sources_open_next(snav *engine, snav_seeker *seeker);

#endif
