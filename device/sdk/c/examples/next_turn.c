/* Shows the next turn for each fix: next_turn CARD LAT LON < RECEIVER, in microdegrees.
 *
 * CARD is the image of a FAT or exFAT card, of which the first map is taken, or a map itself. */
#include <stdio.h>
#include <stdlib.h>

#include "fat.h"
#include "scopenav_prompter.h"

static uint64_t ram[32 * 1024 / 8];
static snav_prompter prompter;
static fat_volume volume;
static fat_file map;

static int read_file(void *file, uint32_t offset, void *buffer, uint32_t size) {
    return fseek(file, (long)offset, SEEK_SET) || fread(buffer, size, 1, file) != 1;
}

/* In firmware, this is the card's driver. */
static int read_card(void *file, uint32_t sector, uint32_t offset, void *buffer, uint32_t size) {
    return fseek(file, (long)sector * (long)FAT_SECTOR_BYTES + (long)offset, SEEK_SET) ||
           fread(buffer, size, 1, file) != 1;
}

static bool open_map_on_card(FILE *file) {
    const long bytes = fseek(file, 0, SEEK_END) ? -1 : ftell(file);
    const fat_card card = {read_card, file, (uint32_t)(bytes / (long)FAT_SECTOR_BYTES)};
    fat_listing listing;
    fat_entry entry;
    if (fat_mount(&volume, &card, ".snav") != FAT_OK)
        return false;
    fat_list(&listing, &volume, ".snav");
    return fat_next(&listing, &entry) == FAT_OK && fat_open(&map, &volume, &entry) == FAT_OK;
}

int main(int argc, char **argv) {
    FILE *file = argc == 4 ? fopen(argv[1], "rb") : NULL;
    if (!file) {
        fputs("usage: next_turn CARD LAT LON < RECEIVER, with a readable card or map\n", stderr);
        return 2;
    }
    snav_config config = {.read = read_file, .context = file, .ram = ram, .ram_bytes = sizeof ram};
    if (open_map_on_card(file)) {
        config.read = fat_read;
        config.context = &map;
    }
    const snav_position destination = {atoi(argv[2]), atoi(argv[3])};
    if (snav_prompter_open(&prompter, &config) || snav_prompter_go(&prompter, &destination)) {
        fprintf(stderr, "%s: %s\n", argv[1], prompter.text);
        fclose(file);
        return 2;
    }
    for (int byte; (byte = getchar()) != EOF;) {
        snav_prompter_receive(&prompter, (uint8_t)byte);
        do {
            if (snav_prompter_work(&prompter))
                puts(prompter.text);
        } while (prompter.is_busy); /* a main loop does its other work here */
    }
    fclose(file);
    return prompter.status < 0;
}
