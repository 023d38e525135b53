/* Which map is open, and what becomes of one that fails. */
#ifndef NAVIGATOR_MAPS_H
#define NAVIGATOR_MAPS_H

#include "../paint/glyphs.h"
#include "traveller.h"

#define MOST_FILES 255

typedef struct map_choice {
    const snav_navigator_config *config;
    glyph_store *glyphs; /* opened with the map; its status holds any failure to read a name */
    snav *engine;        /* NULL unless the status is SNAV_OK */
    int status;
    snav_box box;
    uint32_t index;
    uint32_t sought; /* the next to try, while seeking one that holds the traveller */
    uint32_t opened_ms;
    snav_position sought_at;
    uint8_t task;
    bool may_seek;
    bool is_users_choice;
    bool is_unsaved; /* that choice is not in the journal yet */
    bool keeps_left; /* its traffic does */
    bool was_closed; /* these three since the navigator last looked */
    bool has_lost_engine;
    bool has_changed;
} map_choice;

SNAV_PRIVATE bool is_on_map(const map_choice *map, const traveller *self);

/* Returns whether a status of the core's means that the map can be used no more, and closes it. */
SNAV_PRIVATE bool has_map_failed(map_choice *map, int status);

SNAV_PRIVATE void reload_map(map_choice *map);

/* The user's choice, which stands even if the traveller is not on it. */
SNAV_PRIVATE void choose_map(map_choice *map, uint32_t index);

/* After each fix. */
SNAV_PRIVATE void reconsider_map(map_choice *map, const traveller *self, bool was_on_map);

/* Opens a map, tries a missing one again, or looks for one that holds the traveller. Returns false
 * if there was no need. */
SNAV_FRAMED bool tend_map(map_choice *map, const traveller *self, uint32_t now_ms);

/* Returns the index of the map or the course that has this name, or -1. */
SNAV_FRAMED int32_t index_of_file(const snav_navigator_config *config, uint32_t kind,
                                  const char *name);

/* Gives an empty text if the name cannot be read, which the frame will then notice. */
SNAV_PRIVATE void read_name(const map_choice *map, uint32_t name, char text[SNAV_NAME_BYTES]);

/* As a heading: `bike_repair` is "Bike repair". */
SNAV_PRIVATE void read_kind(const map_choice *map, uint32_t kind, char text[SNAV_NAME_BYTES]);

#endif
