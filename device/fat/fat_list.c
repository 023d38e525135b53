/* Lists the files of one kind, in the root and in the folders there. */
#include <string.h>

#include "fat_parts.h"

#define REPLACEMENT 0xFFFDu

/* Checks the whole chain first, or a loop would list its files again before it was noticed. */
static int count_further_clusters(fat_listing *listing, fat_folder *folder) {
    fat_walk walk = {.cluster = folder->cluster};
    int status;
    while ((status = fat_step(listing->volume, &walk)) == FAT_OK) {
        if (!listing->patience)
            return FAT_DAMAGED;
        listing->patience--;
    }
    folder->clusters_left = walk.steps;
    return status == FAT_END ? FAT_OK : status;
}

/* `bytes` counts only for a folder that has no chain. */
static int enter(fat_listing *listing, uint32_t cluster, uint8_t is_contiguous, uint32_t bytes) {
    fat_folder folder = {.cluster = cluster, .is_contiguous = is_contiguous};
    const uint32_t count = is_contiguous && bytes ? fat_clusters_for(listing->volume, bytes) : 1;
    if (!fat_has_clusters(listing->volume, cluster, count))
        return FAT_DAMAGED;
    folder.clusters_left = count - 1;
    const int status = is_contiguous ? FAT_OK : count_further_clusters(listing, &folder);
    if (status == FAT_OK)
        listing->folders[listing->open_folders++] = folder;
    return status;
}

void fat_list_within(fat_listing *listing, fat_volume *volume, const char *extension,
                     uint32_t patience) {
    memset(listing, 0, sizeof *listing);
    listing->volume = volume;
    listing->extension = extension;
    listing->patience = patience;
    int status = volume->link_bits ? FAT_OK : FAT_BAD_CALL;
    if (status == FAT_OK && volume->fixed_root_entries)
        listing->open_folders = 1;
    else if (status == FAT_OK)
        status = enter(listing, volume->root_cluster, 0, 0);
    listing->ending = (int8_t)(status == FAT_OK ? FAT_END : status);
}

void fat_list(fat_listing *listing, fat_volume *volume, const char *extension) {
    fat_list_within(listing, volume, extension, FAT_PATIENCE);
}

static int has_extension(const fat_item *item, const char *extension) {
    uint32_t length = 0;
    while (extension[length])
        length++;
    if (item->name_length <= length)
        return 0;
    for (const uint16_t *at = item->name + item->name_length - length; *extension; at++) {
        const uint32_t lower = *at >= 'A' && *at <= 'Z' ? *at + (uint32_t)('a' - 'A') : *at;
        if (lower != (uint8_t)*extension++)
            return 0;
    }
    return 1;
}

static uint32_t next_character(const fat_item *item, uint32_t *at) {
    const uint32_t unit = item->name[(*at)++];
    const uint32_t low = *at < item->name_length ? item->name[*at] - 0xDC00u : UINT32_MAX;
    if (unit - 0xD800u < 0x400 && low < 0x400) {
        ++*at;
        return 0x10000 + ((unit - 0xD800u) << 10 | low);
    }
    return unit < ' ' || unit - 0xD800u < 0x800 ? REPLACEMENT : unit;
}

/* Writes as many whole characters as fit in `room` bytes of UTF-8. Returns their size. */
static uint32_t write_name(const fat_item *item, char *text, uint32_t room) {
    static const uint8_t lead_bits[] = {0x00, 0xC0, 0xE0, 0xF0};
    uint32_t size = 0;
    for (uint32_t at = 0; at < item->name_length;) {
        const uint32_t code = next_character(item, &at);
        uint32_t more = (uint32_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
        if (size + more >= room)
            break;
        text[size++] = (char)(lead_bits[more] | code >> 6 * more);
        while (more--)
            text[size++] = (char)(0x80 | (code >> 6 * more & 0x3F));
    }
    return size;
}

static void describe(const fat_listing *listing, const fat_item *item, fat_entry *entry) {
    const uint32_t prefix = listing->open_folders > 1 ? listing->prefix_bytes : 0;
    memset(entry, 0, sizeof *entry);
    memcpy(entry->name, listing->prefix, prefix);
    write_name(item, entry->name + prefix, FAT_NAME_BYTES - 1 - prefix);
    entry->size = item->size;
    entry->cluster = item->cluster;
    entry->is_contiguous = item->is_contiguous;
}

static int enter_item(fat_listing *listing, const fat_item *item) {
    const uint32_t size = write_name(item, listing->prefix, sizeof listing->prefix - 1);
    listing->prefix[size] = '/';
    listing->prefix_bytes = (uint8_t)(size + 1);
    /* exFAT gives an empty folder no cluster at all. */
    if (!item->cluster && !item->size && listing->volume->link_bits == FAT_EXFAT_LINK_BITS)
        return FAT_OK;
    return enter(listing, item->cluster, item->is_contiguous, item->size);
}

int fat_next(fat_listing *listing, fat_entry *entry) {
    fat_item item;
    while (listing->open_folders) {
        int status = fat_next_item(listing, &item);
        if (status != FAT_OK) {
            listing->open_folders--;
        } else if (item.attributes & FAT_HIDDEN || item.name[0] == '.') {
            continue;
        } else if (item.attributes & FAT_FOLDER) {
            status = listing->open_folders == 1 ? enter_item(listing, &item) : FAT_OK;
        } else if (has_extension(&item, listing->extension)) {
            describe(listing, &item, entry);
            return FAT_OK;
        }
        if (status < 0)
            listing->ending = (int8_t)status;
        if (status == FAT_IO_ERROR)
            listing->open_folders = 0;
    }
    return listing->ending;
}
