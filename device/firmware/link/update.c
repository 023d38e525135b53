/* The commands that upload, verify and activate a map. */
#include <string.h>

#include "commands.h"
#include "crc32.h"
#include "protocol.h"

/* Takes the engine's block for other work, which ends any query. */
static uint32_t *borrow_ram(application *app) {
    app->engine = NULL;
    return app->ram;
}

/* Returns how many of the map's bytes are in the block at `offset`: 0 if it has no such block. */
static uint32_t bytes_in_block(const stored_map *map, uint32_t offset) {
    if (offset % BOARD_BLOCK_BYTES || offset >= map->size)
        return 0;
    return map->size - offset < BOARD_BLOCK_BYTES ? map->size - offset : BOARD_BLOCK_BYTES;
}

static int check_size(const snav_identity *identity, uint32_t size) {
    const int is_right = size && (uint64_t)identity->page_count * identity->page_bytes == size;
    return is_right ? SNAV_OK : SNAV_CORRUPT_IMAGE;
}

int handle_begin(application *app) {
    stored_map map = {0};
    snav_identity identity;
    map.size = take(app, 4);
    map.crc = take(app, 4);
    const int may_erase = take(app, 1) & BEGIN_MAY_ERASE;

    int status = mount_maps(app);
    if (status == SNAV_OK)
        status = snav_identify(app->unread, &identity);
    if (status == SNAV_OK)
        status = check_size(&identity, map.size);
    if (status == SNAV_OK)
        status = store_place(&app->store, &map, may_erase, borrow_ram(app));
    if (status == SNAV_OK)
        app->upload = map;
    app->upload_is_verified = 0;
    return status;
}

int handle_checksum(application *app) {
    uint32_t offset = take(app, 4);
    const uint32_t count = take(app, 1);
    if (4 * count > BOARD_PAYLOAD_BYTES)
        return SNAV_BAD_CALL;
    for (uint32_t i = 0; i < count; i++, offset += BOARD_BLOCK_BYTES) {
        const uint32_t size = bytes_in_block(&app->upload, offset);
        uint32_t crc = 0;
        if (!size)
            return SNAV_BAD_CALL;
        if (store_checksum(app->upload.offset + offset, size, &crc))
            return SNAV_IO_ERROR;
        give(app, crc, 4);
    }
    return SNAV_OK;
}

int handle_load(application *app) {
    const uint32_t at = take(app, 4);
    if (!app->upload.size || at > BOARD_BLOCK_BYTES || app->unread_bytes > BOARD_BLOCK_BYTES - at)
        return SNAV_BAD_CALL;
    memcpy((uint8_t *)borrow_ram(app) + at, app->unread, app->unread_bytes);
    return SNAV_OK;
}

int handle_write(application *app) {
    const uint32_t offset = take(app, 4);
    const uint32_t size = bytes_in_block(&app->upload, offset);
    if (!size)
        return SNAV_BAD_CALL;
    uint32_t *block = borrow_ram(app);
    if (crc32_extend(0, block, size) != take(app, 4))
        return STATUS_MISMATCH;
    memset((uint8_t *)block + size, 0xFF, BOARD_BLOCK_BYTES - size);
    app->upload_is_verified = 0;
    return store_write_block(app->upload.offset + offset, block);
}

/* The second pass of verifying: the core accepts every page. */
static int verify_page(application *app) {
    const int status = snav_check_pages(app->verify.engine, app->verify.done++, 1);
    if (status != SNAV_OK)
        return status;
    if (app->verify.done < app->verify.page_count)
        return SNAV_BUSY;
    if (app->verify.map == &app->upload)
        app->upload_is_verified = 1;
    return SNAV_OK;
}

/* The first pass: the stored bytes are those that the host meant to send. */
static int verify_block(application *app) {
    const stored_map *map = app->verify.map;
    const uint32_t size = bytes_in_block(map, app->verify.done);
    snav_identity identity;
    if (size) {
        const uint32_t offset = map->offset + app->verify.done;
        app->verify.done += size;
        return store_checksum(offset, size, &app->verify.crc) ? SNAV_IO_ERROR : SNAV_BUSY;
    }
    int status = app->verify.crc == map->crc ? identify_map(app, map, &identity) : STATUS_MISMATCH;
    if (status == SNAV_OK)
        status = check_size(&identity, map->size);
    if (status == SNAV_OK)
        status = open_map(app, map, app->ram_bytes, &app->verify.engine);
    if (status != SNAV_OK)
        return status;
    app->verify.done = 0;
    app->verify.page_count = identity.page_count;
    app->task = verify_page;
    return SNAV_BUSY;
}

int handle_verify(application *app) {
    const uint32_t subject = take(app, 1);
    if (subject > VERIFY_ACTIVE)
        return SNAV_BAD_CALL;
    memset(&app->verify, 0, sizeof app->verify);
    app->verify.map = subject == VERIFY_ACTIVE ? &app->store.active : &app->upload;
    app->upload_is_verified = 0;
    app->task = verify_block;
    /* A file on a card has no checksum to compare with. */
    const int is_stored = subject == VERIFY_UPLOAD || active_map_crc(app) == app->store.active.crc;
    return app->verify.map->size && is_stored ? SNAV_BUSY : STATUS_NO_MAP;
}

int handle_activate(application *app) {
    const stored_map map = app->upload;
    if (!map.size || !app->upload_is_verified)
        return SNAV_BAD_CALL;
    app->upload.size = 0;
    const int status = store_activate(&app->store, &map, borrow_ram(app));
    mount_journal(app);
    return status == SNAV_OK && BOARD_CARD_IS_EXTRA ? choose_map(app, "") : status;
}
