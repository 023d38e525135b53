/* A journal in NOR flash: small values by key, and rides. It survives a power cut at any moment.
 *
 *     snav_journal_open, then in any order:
 *         snav_journal_get and snav_journal_put for values
 *         snav_journal_record for each fix of a ride, and snav_journal_end_ride
 *
 * A call that has returned SNAV_OK is never undone by a cut, except that the last 25 seconds of a
 * ride may still wait in RAM. A call that is cut takes effect wholly or not at all. The blocks are
 * used in turn, so they wear alike; the oldest ride makes room, and values are kept for ever.
 *
 * A call that writes may erase one block first. The journal has no memory but the caller's struct.
 * Compile scopenav_journal.c, which needs nothing of the core but its header. docs/journal.md gives
 * every byte. */
#ifndef SCOPENAV_JOURNAL_H
#define SCOPENAV_JOURNAL_H

#include "scopenav.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Keys are below this. */
enum { SNAV_JOURNAL_KEYS = 64 };
/* The longest value. All of them together, each rounded up to 4 and with 8 bytes more, may take 540
 * bytes less than a block. */
#define SNAV_JOURNAL_VALUE_BYTES 512

/* Offsets count from the journal's start. Each callback returns 0 once its work is done, or
 * anything else on failure. */
typedef struct snav_journal_config {
    int (*read)(void *context, uint32_t offset, void *buffer, uint32_t size);
    /* Programs up to 128 erased bytes within one block, and leaves their neighbours as they are.
     * They may cross a page of the chip. `offset`, `size` and `data` are multiples of 4. */
    int (*write)(void *context, uint32_t offset, const void *data, uint32_t size);
    /* Sets the block at `offset` to 0xFF. */
    int (*erase)(void *context, uint32_t offset);
    void *context;
    uint32_t block_bytes; /* the unit of erasing: a power of two from 1,024 */
    uint32_t bytes;       /* at least 4 whole blocks */
    uint32_t reserved[2];
} snav_journal_config;

/* One second of a ride. */
typedef struct snav_ride_point {
    snav_position position;
    uint32_t time_s; /* from 1970, UTC; without a date, any count of seconds below 2^29 */
    int32_t height_dm;
    uint32_t distance_dm; /* these two are the ride's totals so far, as the rider is shown them */
    uint32_t moving_s;
    uint8_t has_height;
    uint8_t reserved[7];
} snav_ride_point;

typedef struct snav_journal snav_journal;

/* The calls below. The navigator makes them through these, so that it links without a journal. */
typedef struct snav_journal_calls {
    int (*get)(snav_journal *journal, uint32_t key, void *value, uint32_t size);
    int (*put)(snav_journal *journal, uint32_t key, const void *value, uint32_t size);
    int (*record)(snav_journal *journal, const snav_ride_point *point);
    int (*flush)(snav_journal *journal);
    int (*end_ride)(snav_journal *journal);
    int (*unfinished_ride)(const snav_journal *journal, snav_ride_point *last);
} snav_journal_calls;

/* Its fields are the journal's own. */
struct snav_journal {
    snav_journal_calls calls;
    snav_journal_config config;
    uint32_t sequence; /* of the newest block; 0 while there is none */
    uint32_t block;    /* that block's offset */
    uint32_t used;     /* of its bytes */
    uint32_t value_at[SNAV_JOURNAL_KEYS];
    uint16_t value_bytes[SNAV_JOURNAL_KEYS];
    uint32_t has_failed; /* a write of a value has */
    struct {
        uint32_t first_s; /* of the points that wait in `bytes` */
        uint32_t last_s;
        uint32_t distance_dm;
        uint32_t moving_s;
        uint32_t last[3]; /* latitude, longitude and height, in steps of the grid */
        uint32_t speed[2];
        uint16_t spread[4];
        uint16_t bits;
        uint8_t count;
        uint8_t coarseness;
        uint8_t has_height;
        uint8_t is_open;
        uint8_t is_stored; /* some of it is in the flash */
        uint8_t bytes[120];
    } ride;
    uint32_t reserved[4];
};

/* Reads all of the flash, and writes nothing. Flash that holds no journal, erased or not, counts as
 * an empty one. After a failure, the other calls return SNAV_BAD_CALL. */
int snav_journal_open(snav_journal *journal, const snav_journal_config *config);

/* Copies at most `size` bytes of a key's value. Returns the value's whole length, which is 0 if
 * there is none, or a negative status. */
int snav_journal_get(snav_journal *journal, uint32_t key, void *value, uint32_t size);

/* Stores a value, or with a `size` of 0 removes it. It writes nothing if the value is the same.
 * Returns SNAV_OUT_OF_MEMORY if the values would be too many bytes together. */
int snav_journal_put(snav_journal *journal, uint32_t key, const void *value, uint32_t size);

/* Adds a point to the open ride, or begins a ride with it. Of several in one second, the first is
 * kept. Every 25 seconds, this writes. */
int snav_journal_record(snav_journal *journal, const snav_ride_point *point);

/* Writes the points that wait. Call it when the fixes stop, as in a tunnel. */
int snav_journal_flush(snav_journal *journal);

/* Ends the open ride, if there is one. */
int snav_journal_end_ride(snav_journal *journal);

/* A ride stays open through a power cut. If one is open, this gives the time and the totals of its
 * last point, with the rest 0, and returns SNAV_OK. Otherwise it returns SNAV_END. */
int snav_journal_unfinished_ride(const snav_journal *journal, snav_ride_point *last);

#ifdef __cplusplus
}
#endif

#endif
