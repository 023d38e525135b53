/* The search index. An entry is a street or a place, and entries lie in blocks of near neighbours.
 * A sorted list of words gives each word's entries, its postings, so a posting's number alone tells
 * roughly where it is. A second list of words, and each entry's details, are in the extras, which
 * an image of version 0.2 lacks. */
#ifndef SNAV_INDEX_H
#define SNAV_INDEX_H

#include "boxes.h"

#define SNAV_BLOCK_SHIFT 4
/* Folding makes a name at most half as long again, and puts a separator at each end. */
#define SNAV_FOLDED_BYTES (SNAV_NAME_BYTES * 3 / 2 + 8)

/* In folded text, a byte up to this parts words; this one also parts a name from its numbers. */
#define SNAV_PARTING '/'

/* In the extras, a word ends with a space plus one of these. A set of them has those bits. */
enum snav_word_role {
    SNAV_OF_OTHER_NAME = 1,
    SNAV_OF_LOOSE_FORM,
    SNAV_OF_TOWN,
    SNAV_OF_COMMON_NAME /* the rarest word of a name that has only common ones */
};
#define SNAV_ROLE(role) (1u << (role))
/* With this in the set, common words are passed over in every other role. */
#define SNAV_NO_COMMON_WORDS 1u
#define SNAV_COMMON_WORD_BITS 2048u

/* Word for word as stored, but for the last. */
typedef struct snav_extras {
    uint32_t address_bits;
    uint32_t text_bits;
    uint32_t houses_bits;
    uint32_t runs;
    uint32_t run_count;
    uint32_t details;
    uint32_t closed_kind; /* of the streets that the graph lacks, or 0 */
    uint32_t section;     /* 0 if there is none */
} snav_extras;

/* Word for word as stored, but for the last. */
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
    snav_extras extras;
} snav_index;

/* The postings of a range of words, and then of that range in the extras. */
typedef struct snav_postings {
    snav_stream stream;
    uint32_t word_end;
    uint32_t end;
    uint32_t entry; /* the one last read */
    uint32_t extra_start;
    uint32_t extra_size;
    uint8_t group_bits;
    uint8_t roles;
} snav_postings;

typedef struct snav_entry {
    uint32_t next; /* the number of the one after this; 0 if none has been read */
    uint32_t name;
    uint32_t town;
    uint32_t kind;
    snav_box box; /* of a place, its position twice */
    /* The graph's pages that own a street's roads. A closed street has none. */
    uint32_t page_count;
    uint32_t first_page;
    uint32_t offset_bits;
    uint32_t offsets; /* the address of how far each of the others lies after the first */
    snav_box block;
    snav_stream stream;
} snav_entry;

/* What the extras tell of an entry, in the order stored. Each is 0 if there is none. */
typedef struct snav_details {
    uint32_t towns; /* these two are offsets of texts */
    uint32_t other_names;
    uint32_t houses; /* an address */
    uint32_t town_size;
} snav_details;

/* Fails with SNAV_NOT_IN_IMAGE if there is none. */
SNAV_PRIVATE void snav_index_open(snav *engine, snav_index *index);

/* Reads what a word adds to the start of the one before. In the extras, its `last` byte is its
 * role. Returns where its postings end. */
SNAV_PRIVATE uint32_t snav_word_read(snav *engine, snav_stream *stream, uint8_t *word,
                                     uint8_t *last);

/* Finds the first word that is not less than `key`, which the list's last word never is. Each word
 * ends with a space. Returns its address. */
SNAV_PRIVATE uint32_t snav_word_seek(snav *engine, const snav_index *index, bool in_extras,
                                     const uint8_t *key, uint32_t length,
                                     uint8_t word[SNAV_FOLDED_BYTES]);

/* Opens the postings of the words that start with `key`, which is left as it was. Those of the
 * extras count if they have one of the `roles`. */
SNAV_PRIVATE void snav_postings_open(snav *engine, const snav_index *index, uint8_t *key,
                                     uint32_t length, uint32_t roles, snav_postings *postings);

/* About how much there is left to read. */
static inline uint32_t snav_postings_size(const snav_postings *postings) {
    return postings->end - postings->stream.address + postings->extra_size;
}

SNAV_PRIVATE bool snav_postings_next(snav *engine, const snav_index *index,
                                     snav_postings *postings);

/* Whether postings that have just been opened include a town's. It uses them up. */
SNAV_PRIVATE bool snav_postings_have_town(snav *engine, const snav_index *index,
                                          snav_postings *postings);

SNAV_PRIVATE void snav_entry_read(snav *engine, const snav_index *index, uint32_t number,
                                  snav_entry *entry);

SNAV_PRIVATE uint32_t snav_entry_page(snav *engine, const snav_entry *entry, uint32_t ordinal);

SNAV_PRIVATE void snav_details_read(snav *engine, const snav_index *index, uint32_t number,
                                    snav_details *details);

#endif
