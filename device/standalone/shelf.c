#include "shelf.h"

#include <string.h>

static int read_sector(void *context, uint32_t sector, uint32_t offset, void *buffer,
                       uint32_t size) {
    (void)context;
    return board_card_read(sector, offset, buffer, size);
}

static void add_in_order(shelf *files, const fat_entry *entry) {
    uint32_t at = files->count++;
    for (; at && card_comes_before(entry->name, files->entries[at - 1].name); at--)
        files->entries[at] = files->entries[at - 1];
    files->entries[at] = *entry;
}

/* A card that had maps and is gone is a failure; one that never was is just no more files. */
static void mount(shelf *files) {
    const fat_card card = {.read = read_sector, .sector_count = board_card_open()};
    fat_listing listing;
    fat_entry entry;
    if (!card.sector_count) {
        files->card_status = files->count ? SNAV_IO_ERROR : SNAV_END;
        return;
    }
    files->count = 0;
    int status = fat_mount(&files->volume, &card, CARD_MAP_EXTENSION);
    if (status == FAT_OK)
        fat_list(&listing, &files->volume, CARD_MAP_EXTENSION);
    while (status == FAT_OK && files->count < SHELF_FILES &&
           (status = fat_next(&listing, &entry)) == FAT_OK)
        add_in_order(files, &entry);
    files->card_status = files->count && status != FAT_IO_ERROR ? SNAV_OK
                         : status >= FAT_OK                     ? SNAV_END
                                                                : SNAV_IO_ERROR;
}

static uint32_t maps_in_flash(const shelf *files) {
    return files->stored.size != 0;
}

/* Gives NULL for the map in flash. */
static int find_entry(shelf *files, uint32_t index, const fat_entry **entry) {
    *entry = NULL;
    if (index < maps_in_flash(files))
        return SNAV_OK;
    if (files->card_status != SNAV_OK)
        mount(files);
    if (index - maps_in_flash(files) >= files->count && files->count)
        return SNAV_END;
    if (files->card_status == SNAV_OK)
        *entry = files->entries + (index - maps_in_flash(files));
    return files->card_status;
}

uint8_t shelf_start(shelf *files, const application *app) {
    files->app = app;
    files->stored = app->store.active;
    mount(files);
    return files->count && maps_in_flash(files);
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
    const int status = find_entry(context, index, &entry);
    (void)kind;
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
    const int status = find_entry(files, index, &entry);
    (void)kind;
    files->reads_card = entry != NULL;
    if (!entry)
        return status;
    const int opened = fat_open(&files->file, &files->volume, entry);
    if (opened == FAT_IO_ERROR)
        return files->card_status = SNAV_IO_ERROR;
    if (opened != FAT_OK)
        return SNAV_CORRUPT_IMAGE;
    /* A file that was cut short would otherwise look like a failing card. */
    uint8_t prefix[SNAV_PREFIX_BYTES];
    snav_identity identity;
    if (entry->size < sizeof prefix)
        return SNAV_NOT_AN_IMAGE;
    if (shelf_read(files, 0, prefix, sizeof prefix))
        return SNAV_IO_ERROR;
    const int identified = snav_identify(prefix, &identity);
    if (identified == SNAV_OK && (uint64_t)identity.page_count * identity.page_bytes > entry->size)
        return SNAV_CORRUPT_IMAGE;
    return identified;
}

int shelf_read(void *context, uint32_t offset, void *buffer, uint32_t size) {
    shelf *files = context;
    if (!files->reads_card)
        return store_read_map(&files->stored, offset, buffer, size);
    const int status = fat_read(&files->file, offset, buffer, size);
    if (status != FAT_OK)
        files->card_status = SNAV_IO_ERROR;
    return status;
}
