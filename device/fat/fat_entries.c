/* A folder's entries of 32 bytes, and the runs of them that describe one file. */
#include "fat_parts.h"

#define ENTRY_SHIFT 4 /* from sectors to entries */

enum { SHORT_BASE = 8, SHORT_BYTES = 11, ATTRIBUTES = 11, CASE_FLAGS = 12 };
enum { CLUSTER_HIGH = 20, CLUSTER_LOW = 26, FILE_SIZE = 28 };
enum { DELETED = 0xE5, LOWER_BASE = 0x08, LOWER_EXTENSION = 0x10 };
enum { LONG_ATTRIBUTES = 0x0F, LONG_MASK = 0x3F, LONG_LAST = 0x40, LONG_CHECKSUM = 13 };
enum { LONG_UNITS = 13 };

enum { EX_FILE = 0x85, EX_STREAM = 0xC0, EX_NAME = 0xC1, EX_SECONDARY = 0xC0 };
enum { EX_SECONDARY_COUNT = 1, EX_CHECKSUM = 2, EX_ATTRIBUTES = 4 };
enum { EX_FLAGS = 1, EX_NAME_LENGTH = 3, EX_VALID_LENGTH = 8, EX_CLUSTER = 20 };
enum { EX_NO_FAT_CHAIN = 0x02, EX_NAME_START = 2 };

/* Points at the next entry, which lasts until the volume's next read, and stays on it. */
static int look(fat_listing *listing, const uint8_t **entry) {
    fat_volume *volume = listing->volume;
    fat_folder *folder = &listing->folders[listing->open_folders - 1];
    const uint32_t entries = folder->cluster ? (uint32_t)1 << (volume->cluster_shift + ENTRY_SHIFT)
                                             : volume->fixed_root_entries;
    int status = FAT_OK;
    if (!listing->patience)
        return FAT_DAMAGED;
    listing->patience--;
    if (folder->entry == entries) {
        if (!folder->clusters_left)
            return FAT_END;
        if (folder->is_contiguous)
            folder->cluster++;
        else if ((status = fat_follow(volume, &folder->cluster)) != FAT_OK)
            return status;
        folder->clusters_left--;
        folder->entry = 0;
    }
    const uint32_t first =
        folder->cluster ? fat_sector_of(volume, folder->cluster) : volume->fixed_root;
    status = fat_load(volume, first + (folder->entry >> ENTRY_SHIFT));
    *entry = volume->cache + folder->entry * FAT_ENTRY_BYTES % FAT_SECTOR_BYTES;
    return status == FAT_OK && !**entry ? FAT_END : status;
}

static void pass(fat_listing *listing) {
    listing->folders[listing->open_folders - 1].entry++;
}

/* ---- FAT: the parts of a long name, the last first, and then a short entry ---- */

static uint8_t short_name_checksum(const uint8_t *entry) {
    uint8_t sum = 0;
    for (int i = 0; i < SHORT_BYTES; i++)
        sum = (uint8_t)((sum << 7 | sum >> 1) + entry[i]);
    return sum;
}

static void append_short(fat_item *item, const uint8_t *text, uint32_t size, int is_lower) {
    while (size && text[size - 1] == ' ')
        size--;
    for (uint32_t i = 0; i < size; i++) {
        /* Nothing says which code page the other bytes are in. */
        uint16_t unit = text[i] >= ' ' && text[i] <= '~' ? text[i] : '_';
        if (is_lower && unit >= 'A' && unit <= 'Z')
            unit |= 'a' - 'A';
        item->name[item->name_length++] = unit;
    }
}

static void take_short_name(fat_item *item, const uint8_t *entry) {
    item->name_length = 0;
    append_short(item, entry, SHORT_BASE, entry[CASE_FLAGS] & LOWER_BASE);
    if (entry[SHORT_BASE] != ' ' || !item->name_length)
        item->name[item->name_length++] = '.';
    append_short(item, entry + SHORT_BASE, SHORT_BYTES - SHORT_BASE,
                 entry[CASE_FLAGS] & LOWER_EXTENSION);
}

static void take_long_part(fat_item *item, const uint8_t *entry, uint32_t part) {
    static const uint8_t places[LONG_UNITS] = {1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30};
    for (uint32_t i = LONG_UNITS; i--;) {
        const uint32_t at = (part - 1) * LONG_UNITS + i;
        item->name[at] = (uint16_t)fat_u16(entry + places[i]);
        if (!item->name[at])
            item->name_length = at;
    }
}

static int next_fat_item(fat_listing *listing, fat_item *item) {
    const uint8_t *entry;
    uint32_t latest_part = 0; /* counts down to 1; 0 while there is no long name */
    uint8_t checksum = 0;
    int status;
    while ((status = look(listing, &entry)) == FAT_OK) {
        const uint32_t part = entry[0] & ~(uint32_t)LONG_LAST;
        const int is_long = (entry[ATTRIBUTES] & LONG_MASK) == LONG_ATTRIBUTES;
        pass(listing);
        if (!is_long && entry[0] != DELETED && !(entry[ATTRIBUTES] & FAT_LABEL))
            break;
        if (!is_long || !part || part > FAT_LONGEST_NAME / LONG_UNITS) {
            latest_part = 0;
        } else if (entry[0] & LONG_LAST) {
            latest_part = part;
            checksum = entry[LONG_CHECKSUM];
            item->name_length = part * LONG_UNITS;
        } else {
            latest_part = part + 1 == latest_part && checksum == entry[LONG_CHECKSUM] ? part : 0;
        }
        if (latest_part)
            take_long_part(item, entry, part);
    }
    if (status != FAT_OK)
        return status;
    /* A system that knows only short names leaves a long one behind when it reuses the entry. */
    if (latest_part != 1 || checksum != short_name_checksum(entry) || !item->name_length)
        take_short_name(item, entry);
    item->attributes = entry[ATTRIBUTES];
    item->size = fat_u32(entry + FILE_SIZE);
    item->cluster = fat_u16(entry + CLUSTER_LOW);
    if (!listing->volume->fixed_root_entries)
        item->cluster |= fat_u16(entry + CLUSTER_HIGH) << 16;
    item->is_contiguous = 0;
    return FAT_OK;
}

/* ---- exFAT: a file entry, a stream entry and name entries, under one checksum ---- */

static uint16_t add_to_set(uint16_t sum, const uint8_t *entry) {
    for (uint32_t i = 0; i < FAT_ENTRY_BYTES; i++)
        if (entry[0] != EX_FILE || i / 2 != EX_CHECKSUM / 2)
            sum = (uint16_t)(((uint32_t)sum << 15 | sum >> 1) + entry[i]);
    return sum;
}

/* Reads the rest of a set, from its file entry. Leaves name_length 0 if the set is damaged. */
static int read_set(fat_listing *listing, const uint8_t *entry, fat_item *item) {
    const uint32_t count = entry[EX_SECONDARY_COUNT], expected = fat_u16(entry + EX_CHECKSUM);
    uint32_t length = 0, taken = 0;
    uint16_t sum = add_to_set(0, entry);
    item->attributes = fat_u16(entry + EX_ATTRIBUTES);
    item->name_length = 0;
    for (uint32_t i = 0; i < count; i++) {
        const int status = look(listing, &entry);
        if (status != FAT_OK)
            return status == FAT_END ? FAT_DAMAGED : status;
        if (entry[0] < EX_SECONDARY || (entry[0] == EX_STREAM) != (i == 0))
            return FAT_OK;
        pass(listing);
        sum = add_to_set(sum, entry);
        if (entry[0] == EX_STREAM) {
            length = entry[EX_NAME_LENGTH];
            item->size = fat_u64(entry + EX_VALID_LENGTH);
            item->cluster = fat_u32(entry + EX_CLUSTER);
            item->is_contiguous = (entry[EX_FLAGS] & EX_NO_FAT_CHAIN) != 0;
        }
        for (uint32_t at = EX_NAME_START; at < FAT_ENTRY_BYTES; at += 2)
            if (entry[0] == EX_NAME && taken < length)
                item->name[taken++] = (uint16_t)fat_u16(entry + at);
    }
    item->name_length = sum == expected && taken == length ? length : 0;
    return FAT_OK;
}

static int next_exfat_item(fat_listing *listing, fat_item *item) {
    const uint8_t *entry;
    int status;
    while ((status = look(listing, &entry)) == FAT_OK) {
        pass(listing);
        if (entry[0] != EX_FILE)
            continue;
        if ((status = read_set(listing, entry, item)) != FAT_OK || item->name_length)
            break;
        listing->ending = FAT_DAMAGED;
    }
    return status;
}

int fat_next_item(fat_listing *listing, fat_item *item) {
    return listing->volume->link_bits == FAT_EXFAT_LINK_BITS ? next_exfat_item(listing, item)
                                                             : next_fat_item(listing, item);
}
