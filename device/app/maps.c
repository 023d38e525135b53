/* Reading a map, whether it is in storage or built into the firmware. */
#include <string.h>

#include "commands.h"
#include "protocol.h"

static int read_stored(void *context, uint32_t offset, void *buffer, uint32_t size) {
    const stored_map *map = context;
    if (offset > map->size || size > map->size - offset)
        return -1;
    return board_storage_read(map->offset + offset, buffer, size);
}

static int read_built_in(void *context, uint32_t offset, void *buffer, uint32_t size) {
    const application *app = context;
    if (offset > app->built_in_bytes || size > app->built_in_bytes - offset)
        return -1;
    memcpy(buffer, app->built_in + offset, size);
    return 0;
}

static int choose_reader(application *app, const stored_map *map, snav_config *config) {
    if (map->size) {
        *config = (snav_config){.read = read_stored, .context = (void *)map};
        return SNAV_OK;
    }
    *config = (snav_config){.read = read_built_in, .context = app};
    return app->built_in_bytes ? SNAV_OK : STATUS_NO_MAP;
}

int mount_maps(application *app) {
    const stored_map before = app->store.active;
    const int status = store_mount(&app->store);
    if (memcmp(&before, &app->store.active, sizeof before))
        app->engine = NULL;
    /* On another card, the upload's place may be that of the active map. */
    app->upload.size = 0;
    return status;
}

uint32_t active_map_bytes(const application *app) {
    return app->store.active.size ? app->store.active.size : app->built_in_bytes;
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
    config.ram = app->ram;
    config.ram_bytes = ram_bytes;
    app->engine = NULL;
    if (status == SNAV_OK)
        status = snav_open(engine, &config);
    if (status != SNAV_OK)
        *engine = NULL;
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
