/* Finds the volume to use, on a card with no partition table, an MBR or a GPT. */
#include <string.h>

#include "fat_parts.h"

#define MOST_PARTITIONS 32 /* in a GPT, or in a chain of logical ones */

enum { MBR_TABLE = 446, MBR_ENTRY_BYTES = 16, MBR_ENTRIES = 4, MBR_SIGNATURE = 510 };
enum { MBR_BOOT_FLAG = 0, MBR_TYPE = 4, MBR_START = 8, MBR_BOOTABLE = 0x80 };
/* Sets of partition types, as bits. Type 7 may be exFAT, but also NTFS. */
#define FAT_TYPES (1u << 0x01 | 1u << 0x04 | 1u << 0x06 | 1u << 0x0B | 1u << 0x0C | 1u << 0x0E)
#define EXTENDED_TYPES (1u << 0x05 | 1u << 0x0F)
enum { GPT_TYPE = 0xEE, GPT_TABLE = 72, GPT_COUNT = 80, GPT_ENTRY_SIZE = 84 };
enum { GPT_ENTRY_BYTES = 128, GPT_START = 32 };
/* macOS puts an EFI system partition before the one that its user sees. In a GPT, the type is told
 * by the first word of its GUID. */
#define MBR_EFI_TYPE 0xEFu
#define GPT_EFI_TYPE 0xC12A7328u

enum volume_kind { MAY_BE_FAT, MUST_BE_FAT, EFI_SYSTEM };

typedef struct search {
    fat_volume *volume;
    const char *extension;
    /* The answer if no volume has a file. Damage comes first, since it may be what hides one. */
    int status;
    uint32_t patience;
    uint32_t first_sound;
    int has_file;
} search;

typedef struct partition {
    uint32_t type;
    uint32_t start;
} partition;

/* The functions that take a search return FAT_END if it must go on. */

static int note_failure(search *found, int status) {
    if (status == FAT_DAMAGED)
        found->status = FAT_DAMAGED;
    return status == FAT_IO_ERROR ? status : FAT_END;
}

static int try_volume(search *found, uint32_t start, enum volume_kind kind) {
    fat_listing listing;
    fat_entry entry;
    const int status = fat_read_boot_sector(found->volume, start);
    /* Nobody keeps files in the system's partition, so damage there hides none. */
    if (status != FAT_OK && kind == EFI_SYSTEM)
        return status == FAT_IO_ERROR ? status : FAT_END;
    if (status == FAT_FOREIGN && kind == MUST_BE_FAT)
        return note_failure(found, FAT_DAMAGED);
    if (status != FAT_OK)
        return note_failure(found, status);
    if (found->status == FAT_FOREIGN && kind != EFI_SYSTEM) {
        found->first_sound = start;
        found->status = FAT_OK;
    }
    fat_list_within(&listing, found->volume, found->extension, found->patience);
    const int listed = fat_next(&listing, &entry);
    found->patience = listing.patience;
    found->has_file = listed == FAT_OK;
    return found->has_file ? FAT_OK : note_failure(found, listed);
}

static int try_gpt(search *found) {
    fat_volume *volume = found->volume;
    int status = fat_load(volume, 1);
    if (status != FAT_OK)
        return note_failure(found, status);
    if (memcmp(volume->cache, "EFI PART", 8) ||
        fat_u32(volume->cache + GPT_ENTRY_SIZE) != GPT_ENTRY_BYTES)
        return note_failure(found, FAT_DAMAGED);
    const uint32_t table = fat_u64(volume->cache + GPT_TABLE);
    const uint32_t count = fat_u32(volume->cache + GPT_COUNT);
    status = FAT_END;
    for (uint32_t i = 0; i < count && i < MOST_PARTITIONS && status == FAT_END; i++) {
        const uint32_t at = i * GPT_ENTRY_BYTES;
        if ((status = fat_load(volume, table + at / FAT_SECTOR_BYTES)) != FAT_OK)
            return note_failure(found, status);
        const uint8_t *entry = volume->cache + at % FAT_SECTOR_BYTES;
        const uint32_t start = fat_u64(entry + GPT_START);
        const enum volume_kind kind = fat_u32(entry) == GPT_EFI_TYPE ? EFI_SYSTEM : MAY_BE_FAT;
        status = start ? try_volume(found, start, kind) : FAT_END;
    }
    return status;
}

static int read_table(fat_volume *volume, uint32_t sector, partition table[MBR_ENTRIES]) {
    const int status = fat_load(volume, sector);
    if (status != FAT_OK)
        return status;
    if (fat_u16(volume->cache + MBR_SIGNATURE) != 0xAA55)
        return FAT_UNFORMATTED;
    for (uint32_t i = 0; i < MBR_ENTRIES; i++) {
        const uint8_t *entry = volume->cache + MBR_TABLE + i * MBR_ENTRY_BYTES;
        if (entry[MBR_BOOT_FLAG] & ~MBR_BOOTABLE)
            return FAT_FOREIGN; /* the text of a boot sector */
        table[i].start = fat_u32(entry + MBR_START);
        table[i].type = table[i].start ? entry[MBR_TYPE] : 0;
    }
    return FAT_OK;
}

static int is_one_of(uint32_t type, uint32_t types) {
    return type < 32 && types >> type & 1;
}

static enum volume_kind kind_of(uint32_t type) {
    if (type == MBR_EFI_TYPE)
        return EFI_SYSTEM;
    return is_one_of(type, FAT_TYPES) ? MUST_BE_FAT : MAY_BE_FAT;
}

/* Each table of an extended partition has one volume, and then the place of the next table. */
static int try_logical(search *found, uint32_t extended) {
    partition table[MBR_ENTRIES];
    uint32_t sector = extended;
    for (int i = 0; i < MOST_PARTITIONS; i++) {
        int status = read_table(found->volume, sector, table);
        if (status != FAT_OK)
            return note_failure(found, status);
        const enum volume_kind kind = kind_of(table[0].type);
        status = table[0].type ? try_volume(found, sector + table[0].start, kind) : FAT_END;
        if (status != FAT_END || !table[1].type)
            return status;
        sector = extended + table[1].start;
    }
    return note_failure(found, FAT_DAMAGED);
}

static int try_partitions(search *found) {
    partition table[MBR_ENTRIES];
    int status = read_table(found->volume, 0, table);
    if (status == FAT_UNFORMATTED)
        return status;
    if (status != FAT_OK)
        return note_failure(found, status);
    status = FAT_END;
    for (const partition *at = table; at < table + MBR_ENTRIES && status == FAT_END; at++) {
        if (at->type == GPT_TYPE)
            return try_gpt(found);
        if (is_one_of(at->type, EXTENDED_TYPES))
            status = try_logical(found, at->start);
        else if (at->type)
            status = try_volume(found, at->start, kind_of(at->type));
    }
    return status;
}

static int mount(fat_volume *volume, const fat_card *card, const char *extension, int *has_file) {
    search found = {volume, extension, FAT_FOREIGN, FAT_PATIENCE, 0, 0};
    volume->card = *card;
    volume->is_cached = 0;
    /* A card that was partitioned later may still start with its old boot sector. */
    int status = card->sector_count ? try_partitions(&found) : FAT_IO_ERROR;
    if (status == FAT_UNFORMATTED || (status == FAT_END && found.status != FAT_OK)) {
        const int without_table = try_volume(&found, 0, MAY_BE_FAT);
        if (without_table != FAT_END || found.status != FAT_FOREIGN)
            status = without_table;
    }
    if (status == FAT_END)
        status = found.status ? found.status : fat_read_boot_sector(volume, found.first_sound);
    if (status != FAT_OK)
        volume->link_bits = 0;
    *has_file = found.has_file;
    return status;
}

int fat_mount(fat_volume *volume, const fat_card *card, const char *extension) {
    int has_file;
    return mount(volume, card, extension, &has_file);
}

int fat_mount_either(fat_volume *volume, const fat_card *card, const char *extension,
                     const char *otherwise) {
    int has_file;
    const int status = mount(volume, card, extension, &has_file);
    return status == FAT_OK && !has_file ? fat_mount(volume, card, otherwise) : status;
}
