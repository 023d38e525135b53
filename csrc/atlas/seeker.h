/* The state of a search: for the nearest road, for entries of the index, or for letters. */
#ifndef SNAV_SEEKER_H
#define SNAV_SEEKER_H

#include "houses.h"
#include "view.h"

#define SNAV_SHORTLIST_ITEMS 16u
#define SNAV_SEEN_LETTERS 128u

enum snav_search_stage {
    SNAV_NOT_SEEKING,
    SNAV_WIDENING,
    SNAV_READING_FORMS,
    SNAV_CHOOSING_WORD,
    SNAV_WEIGHING_WORDS,
    SNAV_SCANNING,
    SNAV_RANKING,
    SNAV_MEASURING_STREET,
    SNAV_LISTING_HOUSES,
    SNAV_PROPOSING_LETTER,
    SNAV_PROVING_LETTER,
    SNAV_SOUGHT
};

/* Things are ordered by distance, and then by number. The distance has a grade in its top bits. */
typedef struct snav_rank {
    uint32_t distance;
    uint32_t number;
} snav_rank;

/* Entries of a block, where position.lat has a bit for each from the number on that may match; or
 * an entry, whose distance is only a lower bound while its position.lat is SNAV_UNMEASURED. */
typedef struct snav_candidate {
    snav_rank rank;
    snav_position position;
} snav_candidate;

#define SNAV_UNMEASURED INT32_MAX

/* The nearest of those that were offered, in order. */
typedef struct snav_shortlist {
    uint32_t count;
    snav_rank horizon; /* the nearest that there was no room for */
    snav_candidate items[SNAV_SHORTLIST_ITEMS];
} snav_shortlist;

typedef struct snav_ranking {
    snav_rank next_block;  /* blocks before this have been opened in this pass */
    snav_rank next_result; /* entries before this have been given */
    uint32_t last_block;   /* of the last posting, */
    uint32_t last_distance;
    uint32_t skipped_shift; /* and how many low bits it shares with the blocks not worth reading */
    uint32_t page_turn;     /* of the street that is measured */
    uint32_t nearest_page;
    uint32_t nearest_page_distance;
    uint32_t handicap; /* of the entry that is measured: what its rank has beyond its distance */
} snav_ranking;

/* Where a scan takes its postings from; see sources.h. */
typedef struct snav_sources {
    uint32_t weight; /* of the word so far */
    uint32_t least_weight;
    uint16_t chosen; /* a set of words; none for the seeker's rarest postings */
    uint16_t left;
    uint8_t word;
    uint8_t spelling; /* how far it lies after the typed one */
    uint8_t key;
    uint8_t town_start; /* no word before this is a town's */
    bool may_be_town;   /* of the word so far */
    bool is_union;
} snav_sources;

typedef struct snav_spelling {
    uint32_t size; /* of the letter that is proposed, which follows the phrase's bytes */
    uint32_t letter;
    uint32_t context_is_next;
    uint32_t seen_count;
    snav_postings context; /* what is left of the rarest complete word's */
} snav_spelling;

/* A Cortex-M0 reaches the first 128 bytes in the least code, so the busiest fields come first. */
typedef struct snav_seeker {
    snav_position near;
    uint8_t stage;
    uint8_t kind;
    uint8_t flags;
    uint8_t last_grade; /* of this round */
    uint8_t misses;     /* entries that were read in vain; at UINT8_MAX, scans grade each posting */
    bool checks_names;  /* whether a posting alone does not prove a match */
    bool is_spelling;
    bool has_near_house; /* among the results */
    /* Of the roads that have been swept, the point that is nearest to the aim. */
    snav_position aim;
    uint32_t distance;
    snav_position position;
    uint32_t name;
    uint32_t word; /* of the phrase, that is to be looked up next */
    union {
        snav_ranking ranking;
        snav_spelling spelling;
        struct {
            uint32_t radius;
            uint32_t most_radius;
        } widening;
    } as;
    snav_house house; /* of the entry that was graded last */
    snav_sources sources;
    snav_wording wording;
    snav_entry entry;
    snav_index index;
    snav_postings rarest; /* of the words that have been looked up */
    snav_postings postings;
    snav_position given_position; /* these two of the last result */
    uint32_t given_name;
    snav_sweep sweep;
    snav_phrase phrase;
    union {
        struct {
            snav_shortlist blocks;
            snav_shortlist entries;
        } nearest;
        uint32_t seen[SNAV_SEEN_LETTERS]; /* letters that are known to follow */
        snav_house_list houses;
    } lists;
} snav_seeker;

/* Clears the state. Returns false if `near` is no position. */
SNAV_PRIVATE bool snav_seeker_begin(snav_seeker *seeker, const snav_position *near);

/* Takes a step of the sweep, and keeps its nearest point. Returns false at its end. */
SNAV_PRIVATE bool snav_seeker_sweep(snav *engine, snav_seeker *seeker);

/* Takes a step of snav_locate's search. Returns SNAV_OK if it has found a road, else SNAV_BUSY. */
SNAV_PRIVATE int snav_seeker_widen(snav *engine, snav_seeker *seeker);

/* Keeps the postings of the words that start with `key`, if they are the fewest so far. */
SNAV_PRIVATE void snav_seeker_try_word(snav *engine, snav_seeker *seeker, uint8_t *key,
                                       uint32_t length);

/* Tries the phrase's next complete word. Returns false if there is none. */
SNAV_PRIVATE bool snav_seeker_next_word(snav *engine, snav_seeker *seeker);

/* Ends a public call, and after a fault the search. */
SNAV_PRIVATE int snav_seeker_pause(snav *engine, snav_seeker *seeker, int32_t query_fault,
                                   int status);

#endif
