/* The commands that list the maps on a card, and choose one. */
#include <string.h>

#include "commands.h"
#include "protocol.h"

#if BOARD_HAS_CARD

#define FILE_HEADER_BYTES 6

int handle_list(application *app) {
    map_card *card = &app->card;
    fat_listing listing;
    fat_entry entry;
    uint32_t to_skip = take(app, 2);
    int status;
    if (card->mounted != FAT_OK)
        return card_status(card->mounted);
    fat_list(&listing, &card->volume, CARD_MAP_EXTENSION);
    while ((status = fat_next(&listing, &entry)) == FAT_OK) {
        const uint32_t length = (uint32_t)strlen(entry.name);
        if (to_skip) {
            to_skip--;
            continue;
        }
        /* The longest entry fits the least payload, and short replies survive a noisy line. */
        if (app->reply_bytes + FILE_HEADER_BYTES + length > LEAST_PAYLOAD_BYTES)
            return SNAV_OK;
        give(app, entry.size, 4);
        give(app, strcmp(entry.name, card->name) ? 0 : FILE_IS_IN_USE, 1);
        give(app, length, 1);
        for (uint32_t i = 0; i < length; i++)
            give(app, (uint8_t)entry.name[i], 1);
    }
    return status == FAT_END ? SNAV_END : card_status(status);
}

int handle_choose(application *app) {
    char name[FAT_NAME_BYTES] = {0};
    const uint32_t length = take(app, 1);
    if (length >= sizeof name || length > app->unread_bytes)
        return SNAV_BAD_CALL;
    memcpy(name, app->unread, length);
    return choose_map(app, name);
}

#endif
