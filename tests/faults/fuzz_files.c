/* Fuzzes the FAT and exFAT reader, and the firmware's choice of a map, with whole cards.
 *
 * An input is a byte of flags, the number of a read that fails (16 bits; 0 for none), and then
 * records: the number of a slot of 32 bytes (24 bits), and its content. The rest of the card is 0.
 */
#include <stdlib.h>
#include <string.h>

#include "../../device/fat/fat_parts.h"
#include "board.h"
#include "card.h"
#include "rig.h"

#define SLOT_BYTES 32
#define SLOTS_A_SECTOR (FAT_SECTOR_BYTES / SLOT_BYTES)
#define RECORD_BYTES (3 + SLOT_BYTES)
#define MOST_FILES 8
#define MOST_CLUSTERS_COMPARED 4096
#define CALLS_A_STAGE 2000000

enum { SEALED = 1, HUGE_CARD = 2, TINY_CARD = 4, LIST_PHOTOS = 8, CHOOSE = 16 };

static struct {
    const uint8_t *records;
    size_t count;
    uint8_t flags;
    uint32_t reads;
    uint32_t failing_read;
    uint32_t latest_sector;
} input;

static void fill(uint32_t sector, uint8_t *bytes) {
    memset(bytes, 0, FAT_SECTOR_BYTES);
    for (size_t i = 0; i < input.count; i++) {
        const uint8_t *record = input.records + i * RECORD_BYTES;
        const uint32_t slot = fat_u32(record) & 0xFFFFFF;
        if (slot / SLOTS_A_SECTOR == sector)
            memcpy(bytes + slot % SLOTS_A_SECTOR * SLOT_BYTES, record + 3, SLOT_BYTES);
    }
}

/* No mutation would find exFAT's checksums, so they are repaired, as a forger would. */
static void seal_boot_region(uint32_t sector, uint8_t *bytes) {
    uint8_t other[FAT_SECTOR_BYTES];
    uint32_t sum = 0;
    fill(sector - 11, other);
    if (memcmp(other + 3, "EXFAT", 5))
        return;
    for (uint32_t n = 0; n < 11; fill(sector - 11 + ++n, other))
        for (uint32_t i = 0; i < sizeof other; i++)
            if (n || (i != 106 && i != 107 && i != 112))
                sum = (sum << 31 | sum >> 1) + other[i];
    memcpy(bytes, &sum, sizeof sum);
}

static void seal_entries(uint8_t *bytes) {
    for (uint32_t at = 0; at < FAT_SECTOR_BYTES; at += SLOT_BYTES) {
        const uint32_t size = (bytes[at + 1] + 1u) * SLOT_BYTES;
        uint16_t sum = 0;
        if (bytes[at] != 0x85 || at + size > FAT_SECTOR_BYTES)
            continue;
        for (uint32_t i = 0; i < size; i++)
            if (i != 2 && i != 3)
                sum = (uint16_t)(((uint32_t)sum << 15 | sum >> 1) + bytes[at + i]);
        memcpy(bytes + at + 2, &sum, sizeof sum);
    }
}

uint32_t board_card_open(void) {
    return input.flags & HUGE_CARD ? UINT32_MAX : input.flags & TINY_CARD ? 2100 : 1 << 17;
}

int board_card_read(uint32_t sector, uint32_t offset, void *buffer, uint32_t size) {
    uint8_t bytes[FAT_SECTOR_BYTES];
    REQUIRE(sector < board_card_open() && offset < sizeof bytes && size <= sizeof bytes - offset);
    if (++input.reads == input.failing_read) {
        memset(buffer, 0xEE, size);
        return -1;
    }
    fill(sector, bytes);
    if (input.flags & SEALED) {
        seal_entries(bytes);
        seal_boot_region(sector, bytes);
    }
    memcpy(buffer, bytes + offset, size);
    input.latest_sector = sector;
    return 0;
}

static int has_failed_since(uint32_t reads) {
    return reads < input.failing_read && input.failing_read <= input.reads;
}

static void check_name(const char *name) {
    const uint8_t *at = (const uint8_t *)name;
    REQUIRE(memchr(name, 0, FAT_NAME_BYTES) && *name && *name != '.');
    while (*at) {
        REQUIRE(*at >= ' ' && (*at < 0x80 || (*at >= 0xC2 && *at <= 0xF4)));
        REQUIRE(*at != 0xED || at[1] < 0xA0); /* half of a surrogate pair */
        int more = (*at >= 0xC0) + (*at >= 0xE0) + (*at >= 0xF0);
        for (at++; more--; at++)
            REQUIRE(*at >> 6 == 2);
    }
}

/* Bytes in any order come from the clusters that a plain walk finds, of which none repeats. */
static void check_reads(fat_volume *volume, const fat_entry *entry, fat_file *file) {
    static uint32_t chain[MOST_CLUSTERS_COMPARED];
    const uint32_t all = fat_clusters_for(volume, entry->size);
    const uint32_t count = all < COUNT(chain) ? all : COUNT(chain);
    chain[0] = entry->cluster;
    for (uint32_t i = 1; i < count; i++) {
        chain[i] = chain[i - 1] + entry->is_contiguous;
        REQUIRE(entry->is_contiguous || fat_follow(volume, &chain[i]) == FAT_OK);
        for (uint32_t earlier = 0; earlier < i && !entry->is_contiguous; earlier++)
            REQUIRE(chain[earlier] != chain[i]);
    }
    const uint32_t shift = volume->cluster_shift + FAT_SECTOR_SHIFT;
    const uint32_t reach =
        count == all || (uint64_t)count << shift >> 32 ? entry->size : count << shift;
    for (int turn = 0; turn < 12; turn++) {
        const uint32_t end = turn ? 1 + rig_below(reach) : reach;
        const uint32_t size = 1 + rig_below(end < 700 ? end : 700);
        uint8_t *bytes = malloc(size);
        const int status = fat_read(file, end - size, bytes, size);
        const uint64_t sector =
            volume->heap + ((uint64_t)(chain[(end - 1) >> shift] - 2) << volume->cluster_shift) +
            ((end - 1) & ((1u << shift) - 1)) / FAT_SECTOR_BYTES;
        REQUIRE(sector <= UINT32_MAX);
        /* A volume may claim more than the card has. */
        REQUIRE(status == FAT_OK ? input.latest_sector == sector : status == FAT_DAMAGED);
        free(bytes);
    }
    REQUIRE(fat_read(file, entry->size, chain, 1) == FAT_BAD_CALL);
}

static void try_file(fat_volume *volume, const fat_entry *entry) {
    fat_file *file = malloc(sizeof *file);
    const uint32_t reads = input.reads;
    check_name(entry->name);
    const int status = fat_open(file, volume, entry);
    REQUIRE(has_failed_since(reads) ? status == FAT_IO_ERROR : !status || status == FAT_DAMAGED);
    REQUIRE(file->size == (status == FAT_OK ? entry->size : 0));
    if (file->size && input.reads >= input.failing_read)
        check_reads(volume, entry, file);
    else if (file->size)
        fat_read(file, rig_below(file->size), &(uint8_t){0}, 1);
    free(file);
}

static void try_files(map_card *card, const char *extension) {
    fat_listing listing;
    fat_entry entry;
    uint32_t reads = input.reads;
    int status = FAT_OK;
    fat_list(&listing, &card->volume, extension);
    for (int i = 0; i < MOST_FILES && status == FAT_OK; i++, reads = input.reads) {
        rig_allow(CALLS_A_STAGE);
        status = fat_next(&listing, &entry);
        REQUIRE(has_failed_since(reads) == (status == FAT_IO_ERROR));
        REQUIRE((status == FAT_BAD_CALL) == (card->mounted != FAT_OK));
        if (status == FAT_OK)
            try_file(&card->volume, &entry);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 3)
        return 0;
    map_card *card = calloc(1, sizeof *card);
    memset(&input, 0, sizeof input);
    input.flags = data[0];
    input.failing_read = fat_u16(data + 1);
    input.records = data + 3;
    input.count = (size - 3) / RECORD_BYTES;
    rig_watch();
    rig_seed(size);
    rig_allow(CALLS_A_STAGE);
    card_mount(card);
    REQUIRE(has_failed_since(0) == card->has_failed);
    REQUIRE(card->status != SNAV_OK || (card->mounted == FAT_OK && *card->name));
    try_files(card, CARD_MAP_EXTENSION);
    if (input.flags & LIST_PHOTOS)
        try_files(card, ".jpg");
    if (input.flags & CHOOSE) {
        rig_allow(2 * CALLS_A_STAGE);
        const int status = card_choose(card, "a.snav");
        REQUIRE(status == SNAV_OK ? !strcmp(card->name, "a.snav") : !*card->chosen);
    }
    free(card);
    return 0;
}
