/* Boot sectors, which say where a volume's table, root and clusters lie. */
#include <string.h>

#include "fat_parts.h"

#define LARGEST_SECTOR_SHIFT 12
#define LARGEST_CLUSTER_SHIFT 25
#define MOST_FAT12_CLUSTERS 4084
#define RESERVED_LINKS 11 /* two at the start; the bad cluster's and the end marks */

enum { SIGNATURE = 510, BOOT_SIGNATURE = 0xAA55 };
enum {
    BYTES_PER_SECTOR = 11,
    SECTORS_PER_CLUSTER = 13,
    RESERVED_SECTORS = 14,
    NUMBER_OF_FATS = 16,
    ROOT_ENTRIES = 17,
    TOTAL_SECTORS_16 = 19,
    FAT_SIZE_16 = 22,
    TOTAL_SECTORS_32 = 32,
    FAT_SIZE_32 = 36,
    EXTENDED_FLAGS = 40,
    ROOT_CLUSTER = 44,
    TYPE_NAME_16 = 54,
    TYPE_NAME_32 = 82
};
enum { ONE_ACTIVE_FAT = 0x80, ACTIVE_FAT_MASK = 0x0F };
enum {
    EX_FS_NAME = 3,
    EX_FAT_OFFSET = 80,
    EX_FAT_LENGTH = 84,
    EX_HEAP_OFFSET = 88,
    EX_CLUSTER_COUNT = 92,
    EX_ROOT_CLUSTER = 96,
    EX_VOLUME_FLAGS = 106,
    EX_SECTOR_SHIFT = 108,
    EX_CLUSTER_SHIFT = 109,
    EX_PERCENT_IN_USE = 112,
    EX_CHECKSUM_SECTOR = 11
};

/* In the volume's own sectors, which may be larger than the card's. */
typedef struct layout {
    uint32_t sector_shift;  /* from bytes */
    uint32_t cluster_shift; /* from those sectors */
    uint32_t first_table;
    uint32_t table_length;
    uint32_t active_table;
    uint32_t root_length;
    uint32_t heap;
    uint32_t link_bits;
} layout;

/* Returns 32 for what is no power of two. */
static uint32_t log2_of(uint32_t value) {
    uint32_t shift = 0;
    while (shift < 32 && value != (uint32_t)1 << shift)
        shift++;
    return shift;
}

static int has_possible_sizes(const layout *at) {
    return at->sector_shift >= FAT_SECTOR_SHIFT && at->sector_shift <= LARGEST_SECTOR_SHIFT &&
           at->sector_shift + at->cluster_shift <= LARGEST_CLUSTER_SHIFT;
}

static int describe_fat(fat_volume *volume, layout *at) {
    const uint8_t *boot = volume->cache;
    const uint32_t tables = boot[NUMBER_OF_FATS];
    /* By the specification the count of clusters decides, but tools make small FAT32 volumes. */
    const int is_fat32 = !fat_u16(boot + FAT_SIZE_16);
    uint32_t total = fat_u16(boot + TOTAL_SECTORS_16);
    if (!total)
        total = fat_u32(boot + TOTAL_SECTORS_32);
    at->sector_shift = log2_of(fat_u16(boot + BYTES_PER_SECTOR));
    at->cluster_shift = log2_of(boot[SECTORS_PER_CLUSTER]);
    at->first_table = fat_u16(boot + RESERVED_SECTORS);
    at->table_length = is_fat32 ? fat_u32(boot + FAT_SIZE_32) : fat_u16(boot + FAT_SIZE_16);
    if (is_fat32 && boot[EXTENDED_FLAGS] & ONE_ACTIVE_FAT)
        at->active_table = boot[EXTENDED_FLAGS] & ACTIVE_FAT_MASK;
    volume->fixed_root_entries = is_fat32 ? 0 : fat_u16(boot + ROOT_ENTRIES);
    volume->root_cluster = is_fat32 ? fat_u32(boot + ROOT_CLUSTER) : 0;
    if (!has_possible_sizes(at) || !at->first_table || at->active_table >= tables ||
        at->table_length >> 23)
        return 0;
    const uint32_t root_bytes = volume->fixed_root_entries * FAT_ENTRY_BYTES;
    at->root_length = (root_bytes + ((uint32_t)1 << at->sector_shift) - 1) >> at->sector_shift;
    at->heap = at->first_table + tables * at->table_length + at->root_length;
    volume->cluster_count = total > at->heap ? (total - at->heap) >> at->cluster_shift : 0;
    at->link_bits = is_fat32 ? 28 : volume->cluster_count > MOST_FAT12_CLUSTERS ? 16 : 12;
    return volume->cluster_count != 0;
}

static int describe_exfat(fat_volume *volume, layout *at) {
    const uint8_t *boot = volume->cache;
    at->sector_shift = boot[EX_SECTOR_SHIFT];
    at->cluster_shift = boot[EX_CLUSTER_SHIFT];
    at->first_table = fat_u32(boot + EX_FAT_OFFSET);
    at->table_length = fat_u32(boot + EX_FAT_LENGTH);
    at->active_table = boot[EX_VOLUME_FLAGS] & 1u;
    at->heap = fat_u32(boot + EX_HEAP_OFFSET);
    at->link_bits = FAT_EXFAT_LINK_BITS;
    volume->fixed_root_entries = 0;
    volume->root_cluster = fat_u32(boot + EX_ROOT_CLUSTER);
    volume->cluster_count = fat_u32(boot + EX_CLUSTER_COUNT);
    return has_possible_sizes(at) && at->first_table <= at->heap &&
           at->table_length <= (at->heap - at->first_table) >> at->active_table;
}

/* exFAT sums its boot region, but for the fields that change in use. */
static int check_boot_region(fat_volume *volume, uint32_t start, uint32_t sectors) {
    uint32_t sum = 0;
    for (uint32_t sector = 0;; sector++) {
        const int status = fat_load(volume, start + sector);
        if (status != FAT_OK)
            return status;
        if (sector == sectors)
            return sum == fat_u32(volume->cache) ? FAT_OK : FAT_DAMAGED;
        for (uint32_t i = 0; i < FAT_SECTOR_BYTES; i++)
            if (sector || (i / 2 != EX_VOLUME_FLAGS / 2 && i != EX_PERCENT_IN_USE))
                sum = (sum << 31 | sum >> 1) + volume->cache[i];
    }
}

/* After this, no sector of the table or of a valid cluster can overflow. */
static int place(fat_volume *volume, uint32_t start, const layout *at) {
    const uint32_t shift = at->sector_shift - FAT_SECTOR_SHIFT;
    const uint32_t room = (UINT32_MAX - start) >> shift;
    const uint32_t count = volume->cluster_count;
    if (at->heap > room || count > (room - at->heap) >> at->cluster_shift ||
        count > (UINT32_MAX >> (32 - at->link_bits)) - RESERVED_LINKS + 1)
        return FAT_DAMAGED;
    const uint32_t last = count + FAT_FIRST_CLUSTER - 1;
    const uint32_t last_link_sector = at->link_bits == 12   ? (last + last / 2 + 1) / 512
                                      : at->link_bits == 16 ? last / 256
                                                            : last / 128;
    if (last_link_sector >> shift >= at->table_length ||
        (!volume->fixed_root_entries && !fat_has_clusters(volume, volume->root_cluster, 1)))
        return FAT_DAMAGED;
    volume->table = start + ((at->first_table + at->active_table * at->table_length) << shift);
    volume->fixed_root = start + ((at->heap - at->root_length) << shift);
    volume->heap = start + (at->heap << shift);
    volume->cluster_shift = (uint8_t)(at->cluster_shift + shift);
    if (at->link_bits == FAT_EXFAT_LINK_BITS)
        return check_boot_region(volume, start, (uint32_t)EX_CHECKSUM_SECTOR << shift);
    return FAT_OK;
}

int fat_read_boot_sector(fat_volume *volume, uint32_t start) {
    const uint8_t *boot = volume->cache;
    layout at = {0};
    volume->link_bits = 0;
    int status = fat_load(volume, start);
    if (status != FAT_OK)
        return status;
    const int is_exfat = !memcmp(boot + EX_FS_NAME, "EXFAT   ", 8);
    /* The type's name means nothing to a reader, but it tells a damaged volume from none. */
    const int is_named = is_exfat || !memcmp(boot + TYPE_NAME_16, "FAT1", 4) ||
                         !memcmp(boot + TYPE_NAME_32, "FAT32", 5);
    const int has_jump = boot[0] == 0xEB || boot[0] == 0xE9;
    if (!(has_jump || is_named) || fat_u16(boot + SIGNATURE) != BOOT_SIGNATURE ||
        !(is_exfat ? describe_exfat(volume, &at) : describe_fat(volume, &at)))
        return is_named ? FAT_DAMAGED : FAT_FOREIGN;
    status = place(volume, start, &at);
    volume->link_bits = status == FAT_OK ? (uint8_t)at.link_bits : 0;
    return status;
}
