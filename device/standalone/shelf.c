#include "shelf.h"

#include <string.h>

#include "scopenav_navigator.h"

static int read_sector(void *context, uint32_t sector, uint32_t offset, void *buffer,
                       uint32_t size) {
    (void)context;
    return board_card_read(sector, offset, buffer, size);
}

/* Returns a fat_status. */
static int list_in_order(shelf_row *row, fat_volume *volume, const char *extension) {
    fat_listing listing;
    fat_entry entry;
    int status = FAT_OK;
    fat_list(&listing, volume, extension);
    while (row->count < SHELF_FILES && (status = fat_next(&listing, &entry)) == FAT_OK) {
        uint32_t at = row->count++;
        for (; at && card_comes_before(entry.name, row->entries[at - 1].name); at--)
            row->entries[at] = row->entries[at - 1];
        row->entries[at] = entry;
    }
    return status;
}

/* A card that had files and is gone is a failure; one that never was is just no more files. */
static void mount(shelf *files) {
    const fat_card card = {.read = read_sector, .sector_count = board_card_open()};
    shelf_row *maps = files->rows + SNAV_MAP_FILE, *courses = files->rows + SNAV_COURSE_FILE;
    if (!card.sector_count) {
        files->card_status = maps->count + courses->count ? SNAV_IO_ERROR : SNAV_END;
        return;
    }
    maps->count = courses->count = 0;
    int status = fat_mount(&files->volume, &card, CARD_MAP_EXTENSION);
    if (status == FAT_OK &&
        (status = list_in_order(maps, &files->volume, CARD_MAP_EXTENSION)) != FAT_IO_ERROR)
        status = list_in_order(courses, &files->volume, ".course");
    files->card_status = maps->count + courses->count && status != FAT_IO_ERROR ? SNAV_OK
                         : status >= FAT_OK                                     ? SNAV_END
                                                                                : SNAV_IO_ERROR;
}

/* Gives NULL for the map in flash. */
static int find_entry(shelf *files, uint32_t kind, uint32_t index, const fat_entry **entry) {
    const shelf_row *row = files->rows + kind;
    *entry = NULL;
    if (kind == SNAV_MAP_FILE && files->stored.size && !index--)
        return SNAV_OK;
    if (files->card_status != SNAV_OK)
        mount(files);
    if (index >= row->count && (row->count || files->card_status == SNAV_OK))
        return SNAV_END;
    if (files->card_status == SNAV_OK)
        *entry = row->entries + index;
    return files->card_status;
}

static int read_chosen(shelf *files, uint32_t kind, uint32_t offset, void *buffer, uint32_t size) {
    const int status = fat_read(&files->rows[kind].chosen, offset, buffer, size);
    if (status != FAT_OK)
        files->card_status = SNAV_IO_ERROR;
    return status;
}

/* A file that was cut short would otherwise look like a failing card. */
static int check_map(shelf *files, uint32_t size) {
    uint8_t prefix[SNAV_PREFIX_BYTES];
    snav_identity identity;
    if (size < sizeof prefix)
        return SNAV_NOT_AN_IMAGE;
    if (read_chosen(files, SNAV_MAP_FILE, 0, prefix, sizeof prefix))
        return SNAV_IO_ERROR;
    const int status = snav_identify(prefix, &identity);
    if (status == SNAV_OK && (uint64_t)identity.page_count * identity.page_bytes > size)
        return SNAV_CORRUPT_IMAGE;
    return status;
}

uint8_t shelf_start(shelf *files, const application *app) {
    files->app = app;
    files->stored = app->store.active;
    mount(files);
    return files->rows[SNAV_MAP_FILE].count && files->stored.size;
}

int shelf_has_changed(shelf *files) {
    const stored_map *active = &files->app->store.active;
    if (active->offset == files->stored.offset && active->size == files->stored.size &&
        active->crc == files->stored.crc)
        return 0;
    files->stored = *active;
    return 1;
}

int shelf_list(void *context, uint32_t kind, uint32_t index, char *name, uint32_t size) {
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

int shelf_choose(void *context, uint32_t kind, uint32_t index) {
    shelf *files = context;
    const fat_entry *entry;
    const int status = find_entry(files, kind, index, &entry);
    if (kind == SNAV_MAP_FILE)
        files->map_is_on_card = entry != NULL;
    if (!entry)
        return status;
    const int opened = fat_open(&files->rows[kind].chosen, &files->volume, entry);
    if (opened == FAT_IO_ERROR)
        return files->card_status = SNAV_IO_ERROR;
    if (kind == SNAV_COURSE_FILE)
        return opened == FAT_OK && entry->size >= SNAV_COURSE_BLOCK_BYTES ? SNAV_OK
                                                                          : SNAV_BAD_COURSE;
    return opened == FAT_OK ? check_map(files, entry->size) : SNAV_CORRUPT_IMAGE;
}

int shelf_read(void *context, uint32_t offset, void *buffer, uint32_t size) {
    shelf *files = context;
    return files->map_is_on_card ? read_chosen(files, SNAV_MAP_FILE, offset, buffer, size)
                                 : store_read_map(&files->stored, offset, buffer, size);
}

int shelf_read_course(void *files, uint32_t offset, void *buffer, uint32_t size) {
    return read_chosen(files, SNAV_COURSE_FILE, offset, buffer, size);
}
