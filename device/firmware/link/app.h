/* The firmware application: it answers requests from the serial port (docs/protocol.md). */
#ifndef APP_H
#define APP_H

#include <stdint.h>

#include "board.h"
#include "frame.h"
#include "scopenav.h"
#include "store.h"
#if BOARD_HAS_CARD
#include "card.h"
#endif
#if BOARD_JOURNAL_BYTES
#include "journal_flash.h"
#endif

typedef struct application application;
typedef struct hosted_course hosted_course;

/* Carries out a command, or a further piece of one, and returns the reply's status. */
typedef int handler(application *app);

struct application {
    /* The engine's block. Between queries, uploads assemble their blocks here. */
    uint32_t *ram;
    uint32_t ram_bytes;
    /* A map in the firmware itself, which serves while the storage has none. */
    const uint8_t *built_in;
    uint32_t built_in_bytes;

#if BOARD_HAS_CARD
    map_card card;           /* its map, if it has one, is the active one */
    uint32_t engine_file_id; /* the image id of the file that the engine is open on, or 0 */
#endif
#if BOARD_JOURNAL_BYTES
    stored_journal journal;
#endif
    map_store store;
    stored_map upload;
    uint8_t upload_is_verified;
    uint8_t is_around; /* while AROUND carries out its command */
    struct {
        const stored_map *map;
        snav *engine;
        uint32_t done; /* in bytes, then in pages */
        uint32_t crc;
        uint32_t page_count;
    } verify;

    snav *engine; /* open on the active map, or null */
    uint32_t engine_bytes;
    uint64_t search_ticks;
    uint64_t unroll_ticks;
    struct {
        snav_nmea nmea;
        uint32_t fixes;
        hosted_course *course; /* from COURSE until the next query */
        uint8_t is_on;         /* from FOLLOW until ROUTE, whose route no sentence may change */
    } following;
#if BOARD_SERIAL_RAM_BYTES
    struct {
        snav_stats stats; /* of the last query, once its RAM has been returned */
        uint32_t claimed_ticks;
        uint8_t has_stats;
        uint8_t is_claimed;
        uint8_t query_goes_on;
    } shared;
#endif

    frame_parser parser;
    const uint8_t *unread; /* the rest of the request's payload, during its handler only */
    uint32_t unread_bytes;
    handler *task;        /* goes on with a command that returned SNAV_BUSY */
    uint32_t request_crc; /* with the reply's header, tells a repeated request from a new one */
    uint32_t reply_bytes;
    uint8_t reply[FRAME_PAYLOAD + BOARD_PAYLOAD_BYTES];
    uint8_t request[FRAME_PAYLOAD + BOARD_PAYLOAD_BYTES + FRAME_CRC_BYTES];
};

/* `ram` is aligned to 8 and holds at least one block of storage. */
void app_start(application *app, void *ram, uint32_t ram_bytes, const void *built_in,
               uint32_t built_in_bytes);

/* Takes one byte from the serial port, and carries out the request that it completes. */
void app_receive(application *app, uint8_t byte);

/* Does one step of a long command, or of following. Returns 0 if there was nothing to do. */
int app_work(application *app);

/* With BOARD_SERIAL_RAM_BYTES, others may use all of `ram` but its first block of storage, for as
 * long as the application has not claimed it. They ask after each of the two calls above. */
#if BOARD_SERIAL_RAM_BYTES
int app_has_claimed_ram(const application *app);
/* Returns 0 if the RAM is still needed: by a command, or by a query unless `may_end_query`. */
int app_return_ram(application *app, int may_end_query);
#else
#define app_has_claimed_ram(app) ((void)(app), 0)
#define app_return_ram(app, may_end_query) ((void)(app), (void)(may_end_query), 1)
#endif

#endif
