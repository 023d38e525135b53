/* What the reader's files share. Field names are those of Microsoft's FAT and exFAT specifications.
 * Functions that return int give a fat_status. */
#ifndef FAT_PARTS_H
#define FAT_PARTS_H

#include "fat.h"

#define FAT_SECTOR_SHIFT 9
#define FAT_FIRST_CLUSTER 2u
#define FAT_ENTRY_BYTES 32u
#define FAT_EXFAT_LINK_BITS 32
#define FAT_LONGEST_NAME 260 /* 20 entries of 13 UTF-16 units */

static inline uint32_t fat_u16(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8;
}

static inline uint32_t fat_u32(const uint8_t *bytes) {
    return fat_u16(bytes) | fat_u16(bytes + 2) << 16;
}

/* Gives the greatest 32-bit number in place of any larger. */
static inline uint32_t fat_u64(const uint8_t *bytes) {
    return fat_u32(bytes + 4) ? UINT32_MAX : fat_u32(bytes);
}

/* ---- fat_clusters.c ---- */

int fat_read_sector(const fat_volume *volume, uint32_t sector, uint32_t offset, void *buffer,
                    uint32_t size);
/* Brings a sector into volume->cache. */
int fat_load(fat_volume *volume, uint32_t sector);

static inline int fat_has_clusters(const fat_volume *volume, uint32_t first, uint32_t count) {
    const uint32_t index = first - FAT_FIRST_CLUSTER;
    return index < volume->cluster_count && count <= volume->cluster_count - index;
}

static inline uint32_t fat_sector_of(const fat_volume *volume, uint32_t cluster) {
    return volume->heap + ((cluster - FAT_FIRST_CLUSTER) << volume->cluster_shift);
}

/* `bytes` is not 0. */
static inline uint32_t fat_clusters_for(const fat_volume *volume, uint32_t bytes) {
    return ((bytes - 1) >> FAT_SECTOR_SHIFT >> volume->cluster_shift) + 1;
}

/* Moves a valid cluster on to the next of its chain, or returns FAT_END. */
int fat_follow(fat_volume *volume, uint32_t *cluster);

/* A walk along a chain that notices a loop, within three times the steps that first close it. */
typedef struct fat_walk {
    uint32_t cluster;
    uint32_t steps;
    uint32_t landmark;
} fat_walk;

int fat_step(fat_volume *volume, fat_walk *walk);

/* ---- fat_boot.c ---- */

/* Mounts the volume that starts at a sector. FAT_FOREIGN means that none does. */
int fat_read_boot_sector(fat_volume *volume, uint32_t start);

/* ---- fat_entries.c ---- */

typedef struct fat_item {
    uint16_t name[FAT_LONGEST_NAME];
    uint32_t name_length; /* at least 1 */
    uint32_t attributes;
    uint32_t size;
    uint32_t cluster;
    uint8_t is_contiguous;
} fat_item;

enum { FAT_HIDDEN = 0x02, FAT_LABEL = 0x08, FAT_FOLDER = 0x10 };

/* Reads the next file or folder in the innermost open folder. Notes in listing->ending what damage
 * it passes over. */
int fat_next_item(fat_listing *listing, fat_item *item);

/* ---- fat_list.c ---- */

/* The entries and links that one search may read. Cross-linked folders could otherwise take days.
 */
#define FAT_PATIENCE 0x20000u

void fat_list_within(fat_listing *listing, fat_volume *volume, const char *extension,
                     uint32_t patience);

#endif
