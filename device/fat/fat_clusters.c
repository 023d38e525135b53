/* Sectors, and the allocation table that chains clusters together. */
#include "fat_parts.h"

#define END_MARKS 8 /* the highest values of a link */

int fat_read_sector(const fat_volume *volume, uint32_t sector, uint32_t offset, void *buffer,
                    uint32_t size) {
    const fat_card *card = &volume->card;
    if (sector >= card->sector_count)
        return FAT_DAMAGED;
    return card->read(card->context, sector, offset, buffer, size) ? FAT_IO_ERROR : FAT_OK;
}

int fat_load(fat_volume *volume, uint32_t sector) {
    if (volume->is_cached && volume->cached_sector == sector)
        return FAT_OK;
    const int status = fat_read_sector(volume, sector, 0, volume->cache, FAT_SECTOR_BYTES);
    volume->cached_sector = sector;
    volume->is_cached = status == FAT_OK;
    return status;
}

/* A link of 12 bits may straddle two sectors. */
static int read_short_link(fat_volume *volume, uint32_t cluster, uint32_t *link) {
    uint8_t bytes[2];
    for (uint32_t i = 0; i < sizeof bytes; i++) {
        const uint32_t at = cluster + cluster / 2 + i;
        const int status = fat_load(volume, volume->table + at / FAT_SECTOR_BYTES);
        if (status != FAT_OK)
            return status;
        bytes[i] = volume->cache[at % FAT_SECTOR_BYTES];
    }
    *link = fat_u16(bytes) >> cluster % 2 * 4;
    return FAT_OK;
}

static int read_link(fat_volume *volume, uint32_t cluster, uint32_t *link) {
    if (volume->link_bits == 12)
        return read_short_link(volume, cluster, link);
    const uint32_t byte_shift = volume->link_bits == 16 ? 1 : 2;
    const uint8_t *bytes = volume->cache + (cluster << byte_shift) % FAT_SECTOR_BYTES;
    const int status =
        fat_load(volume, volume->table + (cluster >> (FAT_SECTOR_SHIFT - byte_shift)));
    *link = volume->link_bits == 16 ? fat_u16(bytes) : fat_u32(bytes);
    return status;
}

int fat_follow(fat_volume *volume, uint32_t *cluster) {
    const uint32_t mask = UINT32_MAX >> (32 - volume->link_bits);
    uint32_t link = 0;
    const int status = read_link(volume, *cluster, &link);
    if (status != FAT_OK)
        return status;
    link &= mask;
    if (link > mask - END_MARKS)
        return FAT_END;
    if (!fat_has_clusters(volume, link, 1))
        return FAT_DAMAGED;
    *cluster = link;
    return FAT_OK;
}

int fat_step(fat_volume *volume, fat_walk *walk) {
    /* Brent's method: the landmark moves up at each power of two, and a loop returns to it. */
    if (!(walk->steps & (walk->steps + 1)))
        walk->landmark = walk->cluster;
    const int status = fat_follow(volume, &walk->cluster);
    walk->steps += status == FAT_OK;
    return status == FAT_OK && walk->cluster == walk->landmark ? FAT_DAMAGED : status;
}
