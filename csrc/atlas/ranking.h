/* Giving the entries of a round in order, in fixed memory.
 *
 * Distances are refined only as far as the order needs: a block's box, then an entry's, then a
 * street's roads. A scan of the postings shortlists the nearest blocks, whose entries go onto a
 * second shortlist. When a list runs out at its horizon, the work is done again from there.
 *
 * Where few postings match, that would take a scan for every few. So a careful scan grades each
 * posting as it comes, and shortlists single entries. */
#ifndef SNAV_RANKING_H
#define SNAV_RANKING_H

#include "seeker.h"

/* The seeker's misses, once scans are careful. */
#define SNAV_CAREFUL UINT8_MAX

SNAV_PRIVATE bool snav_ranks_before(const snav_rank *a, const snav_rank *b);

/* Begins on the entries that rank from next_result on. */
SNAV_PRIVATE void snav_ranking_begin(snav_seeker *seeker);

/* Takes a step of a scan. Returns false if it was a long one. */
SNAV_PRIVATE bool snav_ranking_scan(snav *engine, snav_seeker *seeker);

/* Takes a step between scans. Returns SNAV_OK with a result in the seeker, SNAV_BUSY, or SNAV_END
 * once the round has no more. */
SNAV_PRIVATE int snav_ranking_step(snav *engine, snav_seeker *seeker);

/* Grades the first entry, which has been read. Begins to pinpoint it, or else drops it. */
SNAV_PRIVATE void snav_ranking_measure(snav *engine, snav_seeker *seeker);

/* Puts the entry that has been pinpointed back in its true place. */
SNAV_PRIVATE void snav_ranking_settle(snav_seeker *seeker);

/* Takes the first entry, which has been read. Returns false for a place of two kinds that has just
 * been given as the other. */
SNAV_PRIVATE bool snav_ranking_take(snav *engine, snav_seeker *seeker);

#endif
