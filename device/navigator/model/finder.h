/* Searching: the letters that can come next, and as many results as the screen has come to. */
#ifndef NAVIGATOR_FINDER_H
#define NAVIGATOR_FINDER_H

#include "maps.h"

#define TYPED_BYTES 48
#define MOST_LETTERS 96
#define MOST_RESULTS 32
#define MOST_NUMBER_LETTERS 16
/* The most rows that a screen shows, and one more at each end. */
#define KEPT_HOUSES 10

typedef struct found {
    snav_position position;
    uint32_t distance_dm;
    uint32_t name;
    unsigned town : 29;
    unsigned town_size : 3;
    unsigned houses : 25; /* for snav_list_houses, or 0 */
    unsigned kind : 7;
} found;

typedef struct found_house {
    snav_position position;
    char number[SNAV_NUMBER_BYTES];
} found_house;

typedef struct finder {
    snav_search search; /* a map on the screen borrows it */
    found results[MOST_RESULTS];
    union {
        uint32_t letters[MOST_LETTERS];
        /* Numbers have few letters, which leaves room for the houses that are in sight. */
        struct {
            uint32_t letters[MOST_NUMBER_LETTERS];
            found_house houses[KEPT_HOUSES];
        } of_street;
    } wheel;
    snav_position near;
    int32_t wanted_count; /* of results, as the screen sets it */
    int32_t result_count;
    int32_t letter_count;
    int32_t letter;      /* the one in the middle of the wheel */
    int32_t house_count; /* whose numbers start as typed */
    int32_t first_house; /* of those that are kept */
    int status;
    uint32_t kind;
    uint8_t task;
    uint8_t street; /* 1 more than the row of the result whose houses are on offer, or 0 */
    char typed[TYPED_BYTES];
    char typed_number[10];
} finder;

SNAV_PRIVATE void stop_search(finder *find);

/* By name with SNAV_ANY_KIND, and otherwise for the nearest of the kind. */
SNAV_PRIVATE void search_for(finder *find, map_choice *map, uint32_t kind, snav_position near);

SNAV_PRIVATE void type_letter(finder *find, map_choice *map);
SNAV_PRIVATE void delete_letter(finder *find, map_choice *map);

/* Offers the houses of a result. What is typed then narrows those. */
SNAV_PRIVATE void open_street(finder *find, map_choice *map, int32_t row);

/* Searches as before. Returns the row of the result that was open. */
SNAV_PRIVATE int32_t close_street(finder *find, map_choice *map);

SNAV_PRIVATE void keep_houses_from(finder *find, map_choice *map, int32_t first);

/* What the wheel adds to: the text, or the number of a house. */
SNAV_PRIVATE char *being_typed(finder *find);

/* Returns false if there is nothing to do. */
SNAV_FRAMED bool advance_search(finder *find, map_choice *map);

SNAV_PRIVATE void read_title(const map_choice *map, const found *result,
                             char text[SNAV_NAME_BYTES]);

#endif
