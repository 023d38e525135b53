/* The search index. An entry is a street or a place, and entries lie in blocks of near neighbours.
 * A sorted list of words gives each word's entries, its postings, so a posting's number alone tells
 * roughly where it is. */
#ifndef SNAV_INDEX_H
#define SNAV_INDEX_H

#include "boxes.h"

#define SNAV_BLOCK_SHIFT 4
/* Folding makes a name at most half as long again, and puts a separator at each end. */
#define SNAV_FOLDED_BYTES (SNAV_NAME_BYTES * 3 / 2 + 8)

/* In folded text, a byte up to this parts words; this one also parts a name from its numbers. */
#define SNAV_PARTING '/'

/* Word for word as stored. */
typedef struct snav_index {
    uint32_t run_address_bits;
    uint32_t letter_bits;
    uint32_t folded_bits;
    uint32_t runs; /* addresses and counts of three tables */
    uint32_t run_count;
    uint32_t foldings;
    uint32_t folding_count;
    uint32_t kinds;
    uint32_t kind_count;
    snav_tree blocks;
} snav_index;

/* The postings of a range of words. */
typedef struct snav_postings {
    snav_stream stream;
    uint32_t word_end;
    uint32_t end;
    uint32_t group_bits;
    uint32_t entry; /* the one last read */
} snav_postings;

typedef struct snav_entry {
    uint32_t next; /* the number of the one after this; 0 if none has been read */
    uint32_t name;
    uint32_t town;
    uint32_t kind;
    snav_box box; /* of a place, its position twice */
    /* The graph's pages that own a street's roads. */
    uint32_t page_count;
    uint32_t first_page;
    uint32_t offset_bits;
    uint32_t offsets; /* the address of how far each of the others lies after the first */
    snav_box block;
    snav_stream stream;
} snav_entry;

/* Fails with SNAV_NOT_IN_IMAGE if there is none. */
SNAV_PRIVATE void snav_index_open(snav *engine, snav_index *index);

/* Finds the first word that is not less than `key`, which the list's last word never is. Each word
 * ends with a space. Returns its address. */
SNAV_PRIVATE uint32_t snav_word_seek(snav *engine, const snav_index *index, const uint8_t *key,
                                     uint32_t length, uint8_t word[SNAV_FOLDED_BYTES]);

/* Opens the postings of the words that start with `key`, which is left as it was. */
SNAV_PRIVATE void snav_postings_open(snav *engine, const snav_index *index, uint8_t *key,
                                     uint32_t length, snav_postings *postings);

/* About how much there is left to read. */
static inline uint32_t snav_postings_size(const snav_postings *postings) {
    return postings->end - postings->stream.address;
}

SNAV_PRIVATE bool snav_postings_next(snav *engine, const snav_index *index,
                                     snav_postings *postings);

SNAV_PRIVATE void snav_entry_read(snav *engine, const snav_index *index, uint32_t number,
                                  snav_entry *entry);

SNAV_PRIVATE uint32_t snav_entry_page(snav *engine, const snav_entry *entry, uint32_t ordinal);

#endif
