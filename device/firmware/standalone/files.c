#include "files.h"

#include <string.h>

#include "protocol.h"
#include "scopenav_navigator.h"

/* Returns a fat_status. */
static int list_in_order(file_list *list, fat_volume *volume, const char *extension) {
    fat_listing listing;
    fat_entry entry;
    int status = FAT_OK;
    fat_list(&listing, volume, extension);
    while (list->count < MOST_FILES_OF_A_KIND && (status = fat_next(&listing, &entry)) == FAT_OK) {
        uint32_t at = list->count++;
        for (; at && card_comes_before(entry.name, list->entries[at - 1].name); at--)
            list->entries[at] = list->entries[at - 1];
        list->entries[at] = entry;
    }
    return status;
}

/* A card that had files and is gone is a failure; one that never was is just no more files. */
static void mount(navigator_files *files) {
    int is_present, status = card_mount_volume(&files->volume, &is_present);
    file_list *maps = files->lists + SNAV_MAP_FILE, *courses = files->lists + SNAV_COURSE_FILE;
    if (!is_present) {
        files->card_status = maps->count + courses->count ? SNAV_IO_ERROR : SNAV_END;
        return;
    }
    maps->count = courses->count = 0;
    if (status == FAT_OK &&
        (status = list_in_order(maps, &files->volume, CARD_MAP_EXTENSION)) != FAT_IO_ERROR)
        status = list_in_order(courses, &files->volume, CARD_COURSE_EXTENSION);
    files->card_status = maps->count + courses->count && status != FAT_IO_ERROR ? SNAV_OK
                         : status >= FAT_OK                                     ? SNAV_END
                                                                                : SNAV_IO_ERROR;
}

/* Gives NULL for the map in flash. */
static int find_entry(navigator_files *files, uint32_t kind, uint32_t index,
                      const fat_entry **entry) {
    const file_list *list = files->lists + kind;
    *entry = NULL;
    if (kind == SNAV_MAP_FILE && files->stored.size && !index--)
        return SNAV_OK;
    if (files->card_status != SNAV_OK)
        mount(files);
    if (index >= list->count && (list->count || files->card_status == SNAV_OK))
        return SNAV_END;
    if (files->card_status == SNAV_OK)
        *entry = list->entries + index;
    return files->card_status;
}

static int read_chosen(navigator_files *files, uint32_t kind, uint32_t offset, void *buffer,
                       uint32_t size) {
    const int status = fat_read(&files->lists[kind].chosen, offset, buffer, size);
    if (status != FAT_OK)
        files->card_status = SNAV_IO_ERROR;
    return status;
}

uint8_t files_start(navigator_files *files, const application *app) {
    files->app = app;
    files->stored = app->store.active;
    mount(files);
    return files->lists[SNAV_MAP_FILE].count && files->stored.size;
}

int files_has_changed(navigator_files *files) {
    const stored_map *active = &files->app->store.active;
    if (active->offset == files->stored.offset && active->size == files->stored.size &&
        active->crc == files->stored.crc)
        return 0;
    files->stored = *active;
    return 1;
}

int files_list(void *context, uint32_t kind, uint32_t index, char *name, uint32_t size) {
    const fat_entry *entry;
    const int status = find_entry(context, kind, index, &entry);
    if (status != SNAV_OK)
        return status;
    const char *whole = entry ? entry->name : "Built in";
    const char *extension = strrchr(whole, '.');
    const uint32_t length = extension ? (uint32_t)(extension - whole) : (uint32_t)strlen(whole);
    memset(name, 0, size);
    memcpy(name, whole, length < size ? length : size - 1);
    return SNAV_OK;
}

int files_choose(void *context, uint32_t kind, uint32_t index) {
    navigator_files *files = context;
    const fat_entry *entry;
    const int status = find_entry(files, kind, index, &entry);
    if (kind == SNAV_MAP_FILE)
        files->map_is_on_card = entry != NULL;
    if (!entry)
        return status;
    fat_file *file = &files->lists[kind].chosen;
    uint32_t image_id;
    const int is_map = kind == SNAV_MAP_FILE;
    const int opened = is_map ? card_open_map(file, &files->volume, entry, &image_id)
                              : card_status(fat_open(file, &files->volume, entry));
    if (opened == SNAV_IO_ERROR)
        return files->card_status = SNAV_IO_ERROR;
    if (is_map)
        return opened == STATUS_DAMAGED_CARD ? SNAV_CORRUPT_IMAGE : opened;
    return opened == SNAV_OK && entry->size >= SNAV_COURSE_BLOCK_BYTES ? SNAV_OK : SNAV_BAD_COURSE;
}

int files_read(void *context, uint32_t offset, void *buffer, uint32_t size) {
    navigator_files *files = context;
    return files->map_is_on_card ? read_chosen(files, SNAV_MAP_FILE, offset, buffer, size)
                                 : store_read_map(&files->stored, offset, buffer, size);
}

int files_read_course(void *files, uint32_t offset, void *buffer, uint32_t size) {
    return read_chosen(files, SNAV_COURSE_FILE, offset, buffer, size);
}
