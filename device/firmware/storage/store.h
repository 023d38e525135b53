/* Where maps lie in storage, and the switch between them that survives a power cut.
 *
 *     | record | record | a map from the low end ...          ... a map up to the high end |
 *
 * The valid record with the higher sequence number names the active map. A new map goes to the
 * end that the active one leaves free, and a new record replaces the older of the two.
 *
 * A journal may follow the high end. Firmware without one may have left a map there, which serves
 * until it is replaced. */
#ifndef STORE_H
#define STORE_H

#include <stdint.h>

typedef struct stored_map {
    uint32_t offset;
    uint32_t size; /* 0 if there is no map */
    uint32_t crc;
} stored_map;

typedef struct map_store {
    uint32_t end; /* of the room for maps; 0 if the storage is missing or unreadable */
    uint32_t sequence;
    uint32_t next_record; /* the offset of the block that holds the older record */
    stored_map active;
} map_store;

/* Functions that return int give SNAV_OK or a negative status. `scratch` is BOARD_BLOCK_BYTES of
 * RAM that they may overwrite. */

/* Finds the active map. */
int store_mount(map_store *store);

/* The largest map that fits alone, and the largest that fits beside the active one. */
uint32_t store_capacity(const map_store *store);
uint32_t store_room(const map_store *store);

/* Sets map->offset for map->size. If that takes the place of the active map or of a file system,
 * it needs `may_erase`, and first records that there is no map. */
int store_place(map_store *store, stored_map *map, int may_erase, uint32_t *scratch);

/* Erases a block, programs it with `block` and reads it back. */
int store_write_block(uint32_t offset, const uint32_t *block);

/* Extends *crc over stored bytes. */
int store_checksum(uint32_t offset, uint32_t size, uint32_t *crc);

int store_activate(map_store *store, const stored_map *map, uint32_t *scratch);

/* Reads a stored_map, for snav_config, with the map as the context. */
int store_read_map(void *map, uint32_t offset, void *buffer, uint32_t size);

#endif
