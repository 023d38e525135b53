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

static int open_map_file(map_card *card) {
    fat_entry entry;
    snav_identity identity;
    uint8_t prefix[SNAV_PREFIX_BYTES];
    int status = find_map(card, &entry);
    if (status != FAT_OK)
        return card_status(status);
    memcpy(card->name, entry.name, sizeof card->name);
    status = fat_open(&card->file, &card->volume, &entry);
    if (status == FAT_OK && entry.size < sizeof prefix)
        return SNAV_NOT_AN_IMAGE;
    if (status != FAT_OK || (status = fat_read(&card->file, 0, prefix, sizeof prefix)) != FAT_OK)
        return card_status(status);
    if ((status = snav_identify(prefix, &identity)) != SNAV_OK)
        return status;
    if ((uint64_t)identity.page_count * identity.page_bytes > entry.size)
        return SNAV_CORRUPT_IMAGE;
    card->image_id = identity.image_id;
    return SNAV_OK;
}

void card_mount(map_card *card) {
    const fat_card sectors = {.read = read_sector, .sector_count = board_card_open()};
    card->mounted = fat_mount(&card->volume, &sectors, CARD_MAP_EXTENSION);
    card->name[0] = 0;
    card->image_id = 0;
    if (!sectors.sector_count || card->is_passed_over)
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
