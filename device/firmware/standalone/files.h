/* The navigator's files: the map in the board's flash, then its card's maps and courses by name. */
#ifndef FILES_H
#define FILES_H

#include "app.h"

#define MOST_FILES_OF_A_KIND 48

/* The card's files of one snav_file_kind. */
typedef struct file_list {
    fat_entry entries[MOST_FILES_OF_A_KIND];
    uint32_t count;
    fat_file chosen;
} file_list;

typedef struct navigator_files {
    const application *app;
    stored_map stored; /* as last seen */
    fat_volume volume;
    file_list lists[2];
    int card_status; /* SNAV_OK while it is mounted */
    uint8_t map_is_on_card;
} navigator_files;

/* Returns the index of the map to begin with: the card's first, if there is one. */
uint8_t files_start(navigator_files *files, const application *app);

/* Whether an upload has changed the map in flash since the last call. */
int files_has_changed(navigator_files *files);

/* For snav_navigator_config, with the files as the context. */
int files_list(void *files, uint32_t kind, uint32_t index, char *name, uint32_t size);
int files_choose(void *files, uint32_t kind, uint32_t index);
int files_read(void *files, uint32_t offset, void *buffer, uint32_t size);
int files_read_course(void *files, uint32_t offset, void *buffer, uint32_t size);

#endif
