/* Reading a map, whether it is a file on a card, in storage or built into the firmware. */
#include <string.h>

#include "commands.h"
#include "protocol.h"

static int read_built_in(void *context, uint32_t offset, void *buffer, uint32_t size) {
    const application *app = context;
    if (offset > app->built_in_bytes || size > app->built_in_bytes - offset)
        return -1;
    memcpy(buffer, app->built_in + offset, size);
    return 0;
}

void mount_journal(application *app) {
#if BOARD_JOURNAL_BYTES
    journal_flash_mount(&app->journal, &app->store);
#endif
    (void)app;
}

static int mount_storage(application *app, int is_protected_card) {
    const stored_map before = app->store.active;
    int status = STATUS_WOULD_ERASE_FILES;
    /* Formatting may have left the record of a map that was stored earlier. */
    if (is_protected_card)
        memset(&app->store, 0, sizeof app->store);
    else
        status = store_mount(&app->store);
    if (memcmp(&before, &app->store.active, sizeof before))
        app->engine = NULL;
    mount_journal(app);
    /* On another card, the upload's place may be that of the active map. */
    app->upload.size = 0;
    return status;
}

#if BOARD_HAS_CARD

/* Returns STATUS_NO_MAP if the board's own map is to serve. */
static int card_reader(const application *app, snav_config *config, uint32_t *size) {
    const map_card *card = &app->card;
    const int has_own_map = app->store.active.size || app->built_in_bytes;
    *config = (snav_config){.read = card_read, .context = (void *)card};
    *size = card->status == SNAV_OK ? card->file.size : 0;
    return card->status == STATUS_FOREIGN_CARD && has_own_map ? STATUS_NO_MAP : card->status;
}

/* `name` is null for no new choice. */
static int mount_card(application *app, const char *name, int *storage_status) {
    map_card *card = &app->card;
    int status = SNAV_OK;
    if (name)
        status = card_choose(card, name);
    else
        card_mount(card);
    *storage_status = mount_storage(app, !BOARD_CARD_IS_EXTRA && card_is_protected(card));
    if (!BOARD_CARD_IS_EXTRA && card->mounted == FAT_IO_ERROR)
        *storage_status = SNAV_IO_ERROR;
    /* A journey outlasts a card that loses contact, but not a change of map. */
    const int is_same = card->image_id == app->engine_file_id && active_map_bytes(app);
    if (!is_same && (name || !card->has_failed))
        app->engine = NULL;
    return status;
}

int mount_maps(application *app) {
    int status;
    mount_card(app, NULL, &status);
    return status;
}

int choose_map(application *app, const char *name) {
    int storage_status;
    if (!*name && !app->store.active.size && !app->built_in_bytes)
        return STATUS_NO_MAP;
    return mount_card(app, name, &storage_status);
}

void recover_card(application *app, int is_new_query) {
    if (!app->card.has_failed)
        return;
    /* Looking takes time, so a board that does without its card does not look at every fix. */
    if (app->engine_file_id || is_new_query)
        mount_maps(app);
    if (app->engine_file_id && is_new_query)
        app->engine = NULL;
}

uint32_t card_flags(const application *app) {
    const int has_files = app->card.mounted == FAT_OK || app->card.mounted == FAT_DAMAGED;
    return (has_files ? CARD_HAS_FILES : 0) | (BOARD_CARD_IS_EXTRA ? 0 : CARD_IS_STORAGE);
}

#else

static int card_reader(const application *app, snav_config *config, uint32_t *size) {
    (void)app, (void)config, (void)size;
    return STATUS_NO_MAP;
}

int mount_maps(application *app) {
    return mount_storage(app, 0);
}

int choose_map(application *app, const char *name) {
    (void)app;
    return *name ? STATUS_NO_MAP : SNAV_OK;
}

void recover_card(application *app, int is_new_query) {
    (void)app, (void)is_new_query;
}

uint32_t card_flags(const application *app) {
    (void)app;
    return 0;
}

#endif

static int find_reader(const application *app, const stored_map *map, snav_config *config,
                       uint32_t *size) {
    const int status = map == &app->upload ? STATUS_NO_MAP : card_reader(app, config, size);
    if (status != STATUS_NO_MAP)
        return status;
    *size = map->size ? map->size : app->built_in_bytes;
    *config = map->size ? (snav_config){.read = store_read_map, .context = (void *)map}
                        : (snav_config){.read = read_built_in, .context = (void *)app};
    return *size ? SNAV_OK : STATUS_NO_MAP;
}

static int choose_reader(const application *app, const stored_map *map, snav_config *config) {
    uint32_t size;
    return find_reader(app, map, config, &size);
}

uint32_t active_map_bytes(const application *app) {
    snav_config config;
    uint32_t size;
    return find_reader(app, &app->store.active, &config, &size) == SNAV_OK ? size : 0;
}

uint32_t active_map_crc(const application *app) {
    snav_config config;
    const int status = choose_reader(app, &app->store.active, &config);
    return status == SNAV_OK && config.read == store_read_map ? app->store.active.crc : 0;
}

int identify_map(application *app, const stored_map *map, snav_identity *identity) {
    snav_config config;
    uint8_t prefix[SNAV_PREFIX_BYTES];
    const int status = choose_reader(app, map, &config);
    if (status != SNAV_OK)
        return status;
    if (config.read(config.context, 0, prefix, sizeof prefix))
        return SNAV_IO_ERROR;
    return snav_identify(prefix, identity);
}

int open_map(application *app, const stored_map *map, uint32_t ram_bytes, snav **engine) {
    snav_config config;
    int status = choose_reader(app, map, &config);
    claim_ram(app);
    config.ram = app->ram;
    config.ram_bytes = ram_bytes;
    app->engine = NULL;
    if (status == SNAV_OK)
        status = snav_open(engine, &config);
    if (status != SNAV_OK)
        *engine = NULL;
#if BOARD_HAS_CARD
    app->engine_file_id = config.read == card_read ? app->card.image_id : 0;
#endif
    return status;
}

int handle_read(application *app) {
    snav_config config;
    const uint32_t offset = take(app, 4);
    const uint32_t size = take(app, 2);
    const uint32_t map_bytes = active_map_bytes(app);
    const int status = choose_reader(app, &app->store.active, &config);
    if (status != SNAV_OK)
        return status;
    if (size > BOARD_PAYLOAD_BYTES || offset > map_bytes || size > map_bytes - offset)
        return SNAV_BAD_CALL;
    if (config.read(config.context, offset, app->reply + FRAME_PAYLOAD, size))
        return SNAV_IO_ERROR;
    app->reply_bytes = size;
    return SNAV_OK;
}
