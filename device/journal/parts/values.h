/* Values by key. The newest record of a key holds, and an empty one removes it. */
#ifndef JOURNAL_VALUES_H
#define JOURNAL_VALUES_H

#include "log.h"

static void journal_note_value(snav_journal *journal, const journal_record *record);

#endif
