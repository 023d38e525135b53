/* Searching: the letters that can come next, and as many results as the screen has come to. */
#ifndef NAVIGATOR_FINDER_H
#define NAVIGATOR_FINDER_H

#include "maps.h"

#define TYPED_BYTES 48
#define MOST_LETTERS 96
#define MOST_RESULTS 32

typedef struct found {
    snav_position position;
    uint32_t distance_dm;
    uint32_t name;
    uint32_t town;
    uint8_t kind;
} found;

typedef struct finder {
    snav_search search; /* a map on the screen borrows it */
    found results[MOST_RESULTS];
    uint32_t letters[MOST_LETTERS];
    snav_position near;
    int32_t wanted_count; /* of results, as the screen sets it */
    int32_t result_count;
    int32_t letter_count;
    int32_t letter; /* the one in the middle of the wheel */
    int status;
    uint32_t kind;
    uint8_t task;
    char typed[TYPED_BYTES];
} finder;

SNAV_PRIVATE void stop_search(finder *find);

/* By name with SNAV_ANY_KIND, and otherwise for the nearest of the kind. */
SNAV_PRIVATE void search_for(finder *find, map_choice *map, uint32_t kind, snav_position near);

SNAV_PRIVATE void type_letter(finder *find, map_choice *map);
SNAV_PRIVATE void delete_letter(finder *find, map_choice *map);

/* Returns false if there is nothing to do. */
SNAV_FRAMED bool advance_search(finder *find, map_choice *map);

SNAV_PRIVATE void read_title(const map_choice *map, const found *result,
                             char text[SNAV_NAME_BYTES]);

#endif
