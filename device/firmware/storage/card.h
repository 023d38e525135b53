/* The maps on a card that a computer has formatted, and which of them is in use. */
#ifndef CARD_H
#define CARD_H

#include "../../fat/fat.h"

#define CARD_MAP_EXTENSION ".snav"
#define CARD_COURSE_EXTENSION ".course"

/* Starts the board's card, and finds its volume. Returns a fat_status. Without a card,
 * *is_present is 0. */
int card_mount_volume(fat_volume *volume, int *is_present);

/* Opens a file, and checks that it is a whole map. Returns SNAV_OK, or why it is unusable. */
int card_open_map(fat_file *file, fat_volume *volume, const fat_entry *entry, uint32_t *image_id);

/* Zero it to begin. */
typedef struct map_card {
    /* Mounted while `mounted` is FAT_OK. Anyone may list and open files on it. */
    fat_volume volume;
    int mounted; /* a fat_status */

    /* SNAV_OK if `file` is a map, STATUS_NO_MAP if the card offers none, or why it is unusable. */
    int status;
    fat_file file;
    uint32_t image_id;         /* 0 unless `status` is SNAV_OK */
    char name[FAT_NAME_BYTES]; /* of the file; empty if there is none */

    char chosen[FAT_NAME_BYTES]; /* it outlasts a pulled card */
    uint8_t is_passed_over;      /* the board's own map was chosen */
    uint8_t has_failed;          /* a read has, or the card is missing: mount it again */
} map_card;

/* Looks at the card afresh. Opens the map that was chosen, or else the first by name. */
void card_mount(map_card *card);

/* Changes to the map of this name, as fat_next gives it, or with "" to the board's own. Returns
 * SNAV_OK, or why that map cannot be used; the choice is then as it was. */
int card_choose(map_card *card, const char *name);

/* Reads the map, for snav_config, with the card as the context. */
int card_read(void *card, uint32_t offset, void *buffer, uint32_t size);

/* Whether the card is, or may be, one that nothing must be written to. */
int card_is_protected(const map_card *card);

/* Returns a reply's status for a fat_status. */
int card_status(int fat_status);

/* The order of names, whatever their case. */
int card_comes_before(const char *name, const char *other);

#endif
