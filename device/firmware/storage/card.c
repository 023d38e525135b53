#include "board.h"

#if BOARD_HAS_CARD
#include <string.h>

#include "card.h"
#include "protocol.h"
#include "scopenav.h"

int card_status(int fat_status) {
    switch (fat_status) {
    case FAT_OK:
        return SNAV_OK;
    case FAT_END:
    case FAT_UNFORMATTED:
        return STATUS_NO_MAP;
    case FAT_FOREIGN:
        return STATUS_FOREIGN_CARD;
    case FAT_DAMAGED:
        return STATUS_DAMAGED_CARD;
    default:
        return SNAV_IO_ERROR;
    }
}

int card_is_protected(const map_card *card) {
    return card->mounted != FAT_UNFORMATTED && card->mounted != FAT_FOREIGN;
}

int card_read(void *context, uint32_t offset, void *buffer, uint32_t size) {
    map_card *card = context;
    const int status = card->status == SNAV_OK ? fat_read(&card->file, offset, buffer, size) : -1;
    card->has_failed |= status != FAT_OK;
    return status;
}

static int read_sector(void *context, uint32_t sector, uint32_t offset, void *buffer,
                       uint32_t size) {
    (void)context;
    return board_card_read(sector, offset, buffer, size);
}

static int folded(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : (uint8_t)letter;
}

int card_comes_before(const char *name, const char *other) {
    while (*name && folded(*name) == folded(*other))
        name++, other++;
    return folded(*name) < folded(*other);
}

/* Returns a fat_status. Damage elsewhere does not keep a map from being found. */
static int find_map(map_card *card, fat_entry *best) {
    fat_listing listing;
    fat_entry entry;
    int status, is_found = 0;
    fat_list(&listing, &card->volume, CARD_MAP_EXTENSION);
    while ((status = fat_next(&listing, &entry)) == FAT_OK) {
        const int is_chosen = !strcmp(entry.name, card->chosen);
        if (is_chosen || !is_found || card_comes_before(entry.name, best->name))
            *best = entry;
        if (is_chosen)
            return FAT_OK;
        is_found = 1;
    }
    return is_found && status != FAT_IO_ERROR ? FAT_OK : status;
}

int card_mount_volume(fat_volume *volume, int *is_present) {
    const fat_card sectors = {.read = read_sector, .sector_count = board_card_open()};
    *is_present = sectors.sector_count != 0;
    return fat_mount_either(volume, &sectors, CARD_MAP_EXTENSION, CARD_COURSE_EXTENSION);
}

int card_open_map(fat_file *file, fat_volume *volume, const fat_entry *entry, uint32_t *image_id) {
    snav_identity identity;
    uint8_t prefix[SNAV_PREFIX_BYTES];
    int status = fat_open(file, volume, entry);
    if (status == FAT_OK && entry->size < sizeof prefix)
        return SNAV_NOT_AN_IMAGE;
    if (status != FAT_OK || (status = fat_read(file, 0, prefix, sizeof prefix)) != FAT_OK)
        return card_status(status);
    if ((status = snav_identify(prefix, &identity)) != SNAV_OK)
        return status;
    /* A file that was cut short would otherwise look like a failing card. */
    if ((uint64_t)identity.page_count * identity.page_bytes > entry->size)
        return SNAV_CORRUPT_IMAGE;
    *image_id = identity.image_id;
    return SNAV_OK;
}

static int open_map_file(map_card *card) {
    fat_entry entry;
    const int status = find_map(card, &entry);
    if (status != FAT_OK)
        return card_status(status);
    memcpy(card->name, entry.name, sizeof card->name);
    return card_open_map(&card->file, &card->volume, &entry, &card->image_id);
}

void card_mount(map_card *card) {
    int is_present;
    card->mounted = card_mount_volume(&card->volume, &is_present);
    card->name[0] = 0;
    card->image_id = 0;
    if (!is_present || card->is_passed_over)
        card->status = STATUS_NO_MAP;
    else
        card->status = card->mounted == FAT_OK ? open_map_file(card) : card_status(card->mounted);
    card->has_failed = card->mounted == FAT_IO_ERROR || card->status == SNAV_IO_ERROR;
}

int card_choose(map_card *card, const char *name) {
    char before[sizeof card->chosen];
    const uint8_t was_passed_over = card->is_passed_over;
    if (strlen(name) >= sizeof card->chosen)
        return STATUS_NO_MAP;
    strcpy(before, card->chosen);
    memmove(card->chosen, name, strlen(name) + 1);
    card->is_passed_over = !*name;
    card_mount(card);
    if (card->is_passed_over)
        return SNAV_OK;
    const int is_another = *card->name && strcmp(card->name, card->chosen);
    const int status = is_another ? STATUS_NO_MAP : card->status;
    if (status != SNAV_OK) {
        strcpy(card->chosen, before);
        card->is_passed_over = was_passed_over;
        card_mount(card);
    }
    return status;
}
#endif
