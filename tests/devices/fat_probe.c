/* Gives Python the FAT reader, over a file as the card. */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64
#include <unistd.h>

#include "../../device/fat/fat.h"

int descriptor;
uint32_t reads;
uint32_t failing_read; /* counted from 1; all later ones fail too, as when the card is pulled */
fat_volume volume;
fat_listing listing;
fat_file file;

static int read_sector(void *context, uint32_t sector, uint32_t offset, void *buffer,
                       uint32_t size) {
    (void)context;
    if (++reads >= failing_read && failing_read)
        return -1;
    return offset + size > FAT_SECTOR_BYTES ||
           pread(descriptor, buffer, size, (off_t)sector * FAT_SECTOR_BYTES + offset) != size;
}

int probe_mount(uint32_t sector_count) {
    const fat_card card = {read_sector, 0, sector_count};
    return fat_mount(&volume, &card, ".snav");
}
