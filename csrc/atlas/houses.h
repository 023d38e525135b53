/* House numbers. Each is a pattern, such as "#a" or "#/#", filled in with one or two integers. */
#ifndef SNAV_HOUSES_H
#define SNAV_HOUSES_H

#include "wording.h"

typedef struct snav_house {
    snav_position position; /* on its street, to a few metres */
    uint32_t main;          /* the integer that counts along the street */
    uint32_t other;
    uint32_t pattern; /* its row */
    uint8_t fit;      /* snav_number_fit */
    bool is_exact;    /* not just one half of it was typed */
} snav_house;

/* Steps through the houses of an entry, in the order of their numbers. */
typedef struct snav_house_list {
    snav_house house;
    snav_stream stream;
    uint32_t left;
    uint32_t groups;
    snav_position sides[2]; /* the last even house and the last odd one */
} snav_house_list;

/* `address` is from the entry's details. */
SNAV_PRIVATE void snav_houses_open(snav *engine, const snav_entry *entry, uint32_t address,
                                   snav_house_list *list);

/* Returns false after the last, or on a fault. */
SNAV_PRIVATE bool snav_houses_next(snav *engine, snav_house_list *list);

/* Seeks the number that a set of typed words spells. */
SNAV_PRIVATE void snav_house_seek(snav *engine, const snav_phrase *phrase,
                                  const snav_wording *wording, uint32_t words,
                                  const snav_entry *entry, uint32_t address, snav_house *house);

/* Returns the length of the text. */
SNAV_PRIVATE uint32_t snav_house_spell(snav *engine, const snav_house *house,
                                       char text[SNAV_NUMBER_BYTES]);

#endif
