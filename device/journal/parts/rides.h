/* Rides, in records of up to 25 seconds that each stand alone.
 *
 * A point is stored as its difference from where the last two would have led, in a Rice code that
 * adapts. If noise makes a record long, the next takes a coarser grid. */
#ifndef JOURNAL_RIDES_H
#define JOURNAL_RIDES_H

#include "log.h"

/* Takes a record that was found on opening. Returns SNAV_OK or SNAV_IO_ERROR. */
static int journal_note_ride(snav_journal *journal, const journal_record *record);

#endif
