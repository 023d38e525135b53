/* The navigator's files: the map in the board's flash, then its card's maps and courses by name. */
#ifndef SHELF_H
#define SHELF_H

#include "../fat/fat.h"
#include "app.h"

#define SHELF_FILES 48

/* The card's files of one snav_file_kind. */
typedef struct shelf_row {
    fat_entry entries[SHELF_FILES];
    uint32_t count;
    fat_file chosen;
} shelf_row;

typedef struct shelf {
    const application *app;
    stored_map stored; /* as last seen */
    fat_volume volume;
    shelf_row rows[2];
    int card_status; /* SNAV_OK while it is mounted */
    uint8_t map_is_on_card;
} shelf;

/* Returns the index of the map to begin with: the card's first, if there is one. */
uint8_t shelf_start(shelf *files, const application *app);

/* Whether an upload has changed the map in flash since the last call. */
int shelf_has_changed(shelf *files);

/* For snav_navigator_config, with the shelf as the context. */
int shelf_list(void *files, uint32_t kind, uint32_t index, char *name, uint32_t size);
int shelf_choose(void *files, uint32_t kind, uint32_t index);
int shelf_read(void *files, uint32_t offset, void *buffer, uint32_t size);
int shelf_read_course(void *files, uint32_t offset, void *buffer, uint32_t size);

#endif
