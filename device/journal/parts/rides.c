#include "rides.h"

#define JOURNAL_RECORD_SECONDS 25u

/* Offsets into a record's content. The points' bits follow. */
enum {
    JOURNAL_AT_LAST_S = 0,
    JOURNAL_AT_DISTANCE = 4,
    JOURNAL_AT_MOVING = 8,
    JOURNAL_AT_COUNT = 11, /* and the coarseness, in the top 3 bits */
    JOURNAL_AT_POINTS = 12
};
#define JOURNAL_MOST_MOVING_S 0xFFFFFFu

/* At the finest, the grid is 8 microdegrees (0.9 m) and 4 decimetres. */
enum { JOURNAL_ANGLE_SHIFT = 3, JOURNAL_HEIGHT_SHIFT = 2, JOURNAL_COARSEST = 2 };
/* What keeps five hours within 64 KiB, for a record of full length. */
enum { JOURNAL_LONG_BYTES = 72, JOURNAL_SHORT_BYTES = 56 };

enum { JOURNAL_LAT, JOURNAL_LON, JOURNAL_HEIGHT, JOURNAL_TIME };
enum { JOURNAL_LONGEST_RUN = 12, JOURNAL_ESCAPED_BITS = 28, JOURNAL_LONGEST_POINT_BITS = 160 };
enum { JOURNAL_FIRST_ANGLE_BITS = 26, JOURNAL_FIRST_HEIGHT_BITS = 16 };

#define JOURNAL_POLE 90000000u
#define JOURNAL_DEEPEST_DM 20000
#define JOURNAL_HIGHEST_DM 200000

static int journal_note_ride(snav_journal *journal, const journal_record *record) {
    uint8_t head[JOURNAL_AT_POINTS];
    if (record->kind == JOURNAL_RIDE_ENDS)
        journal->ride.is_open = journal->ride.is_stored = 0;
    if ((record->kind != JOURNAL_RIDE_BEGINS && record->kind != JOURNAL_RIDE_GOES_ON) ||
        record->size < sizeof head)
        return SNAV_OK;
    if (journal_read(journal, record->at, head, sizeof head))
        return SNAV_IO_ERROR;
    journal->ride.last_s = journal_load(head + JOURNAL_AT_LAST_S, 4);
    journal->ride.distance_dm = journal_load(head + JOURNAL_AT_DISTANCE, 4);
    journal->ride.moving_s = journal_load(head + JOURNAL_AT_MOVING, 3);
    journal->ride.is_open = journal->ride.is_stored = 1;
    return SNAV_OK;
}

static void journal_add_bits(snav_journal *journal, uint32_t value, uint32_t count) {
    for (; count--; value >>= 1, journal->ride.bits++)
        journal->ride.bytes[journal->ride.bits >> 3] |=
            (uint8_t)((value & 1) << (journal->ride.bits & 7));
}

/* `spread` is about four times the mean of the latest numbers of this kind. */
static void journal_add_number(snav_journal *journal, uint32_t kind, uint32_t number) {
    const uint32_t spread = journal->ride.spread[kind];
    uint32_t low_bits = 0;
    while (8u << low_bits <= spread)
        low_bits++;
    const uint32_t run = number >> low_bits;
    if (run < JOURNAL_LONGEST_RUN) {
        journal_add_bits(journal, (1u << run) - 1, run + 1);
        journal_add_bits(journal, number, low_bits);
    } else {
        journal_add_bits(journal, ~0u, JOURNAL_LONGEST_RUN);
        journal_add_bits(journal, number, JOURNAL_ESCAPED_BITS);
    }
    journal->ride.spread[kind] = (uint16_t)(spread - (spread >> 2) + (number < 255 ? number : 255));
}

static void journal_add_difference(snav_journal *journal, uint32_t kind, uint32_t difference) {
    journal_add_number(journal, kind, difference << 1 ^ (0u - (difference >> 31)));
}

static uint32_t journal_on_grid(const snav_journal *journal, uint32_t value, uint32_t shift) {
    shift += journal->ride.coarseness;
    return (value + (1u << (shift - 1))) >> shift;
}

static void journal_add_position(snav_journal *journal, uint32_t kind, uint32_t angle) {
    const uint32_t now = journal_on_grid(journal, angle, JOURNAL_ANGLE_SHIFT);
    const uint32_t speed = journal->ride.count ? now - journal->ride.last[kind] : 0;
    if (journal->ride.count)
        journal_add_difference(journal, kind, speed - journal->ride.speed[kind]);
    else
        journal_add_bits(journal, now, JOURNAL_FIRST_ANGLE_BITS);
    journal->ride.last[kind] = now;
    journal->ride.speed[kind] = speed;
}

static void journal_add_height(snav_journal *journal, int32_t height_dm) {
    const uint32_t above_deepest = (uint32_t)(height_dm + JOURNAL_DEEPEST_DM);
    const uint32_t now = journal_on_grid(journal, above_deepest, JOURNAL_HEIGHT_SHIFT);
    if (journal->ride.has_height)
        journal_add_difference(journal, JOURNAL_HEIGHT, now - journal->ride.last[JOURNAL_HEIGHT]);
    else
        journal_add_bits(journal, now, JOURNAL_FIRST_HEIGHT_BITS);
    journal->ride.last[JOURNAL_HEIGHT] = now;
}

static void journal_add_point(snav_journal *journal, const snav_ride_point *point) {
    const uint8_t has_height = point->has_height && point->height_dm >= -JOURNAL_DEEPEST_DM &&
                               point->height_dm <= JOURNAL_HIGHEST_DM;
    if (journal->ride.count) {
        const uint32_t skipped_s = point->time_s - journal->ride.last_s - 1;
        journal_add_number(journal, JOURNAL_TIME,
                           skipped_s << 1 | (has_height != journal->ride.has_height));
    } else {
        memset(journal->ride.bytes, 0, sizeof journal->ride.bytes);
        journal->ride.bits = 8 * JOURNAL_AT_POINTS;
        journal->ride.first_s = point->time_s;
        journal->ride.spread[JOURNAL_LAT] = journal->ride.spread[JOURNAL_LON] = 32;
        journal->ride.spread[JOURNAL_HEIGHT] = 8;
        journal->ride.spread[JOURNAL_TIME] = journal->ride.has_height = 0;
        journal_add_bits(journal, has_height, 1);
    }
    journal_add_position(journal, JOURNAL_LAT, (uint32_t)point->position.lat + JOURNAL_POLE);
    journal_add_position(journal, JOURNAL_LON, (uint32_t)point->position.lon + 2 * JOURNAL_POLE);
    if (has_height)
        journal_add_height(journal, point->height_dm);
    journal->ride.has_height = has_height;
    journal->ride.last_s = point->time_s;
    journal->ride.distance_dm = point->distance_dm;
    journal->ride.moving_s = point->moving_s;
    journal->ride.is_open = 1;
    journal->ride.count++;
}

int snav_journal_flush(snav_journal *journal) {
    uint8_t *bytes = journal->ride.bytes;
    const uint32_t count = journal->ride.count, moving_s = journal->ride.moving_s;
    journal_record record = {journal->ride.is_stored ? JOURNAL_RIDE_GOES_ON : JOURNAL_RIDE_BEGINS,
                             0, (journal->ride.bits + 7u) >> 3};
    if (!count)
        return journal->config.bytes ? SNAV_OK : SNAV_BAD_CALL;
    journal_store(bytes + JOURNAL_AT_LAST_S, journal->ride.last_s, 4);
    journal_store(bytes + JOURNAL_AT_DISTANCE, journal->ride.distance_dm, 4);
    journal_store(bytes + JOURNAL_AT_MOVING,
                  moving_s < JOURNAL_MOST_MOVING_S ? moving_s : JOURNAL_MOST_MOVING_S, 3);
    bytes[JOURNAL_AT_COUNT] = (uint8_t)(count | (uint32_t)journal->ride.coarseness << 5);
    if (record.size > JOURNAL_LONG_BYTES && journal->ride.coarseness < JOURNAL_COARSEST)
        journal->ride.coarseness++;
    else if (record.size < JOURNAL_SHORT_BYTES && journal->ride.coarseness)
        journal->ride.coarseness--;
    /* Points that cannot be written are given up, or broken flash would be erased at every fix. */
    journal->ride.count = 0;
    if (journal_append(journal, &record, bytes))
        return SNAV_IO_ERROR;
    journal->ride.is_stored = 1;
    return SNAV_OK;
}

int snav_journal_record(snav_journal *journal, const snav_ride_point *point) {
    if (!journal->config.bytes || (uint32_t)point->position.lat + JOURNAL_POLE > 2 * JOURNAL_POLE ||
        (uint32_t)point->position.lon + 2 * JOURNAL_POLE > 4 * JOURNAL_POLE)
        return SNAV_BAD_CALL;
    if (journal->ride.is_open && point->time_s == journal->ride.last_s)
        return SNAV_OK;
    /* A record's times only rise, and each is less than its length after the first. */
    const uint32_t age_s = point->time_s - journal->ride.first_s;
    const int follows = age_s < JOURNAL_RECORD_SECONDS && point->time_s > journal->ride.last_s;
    const int status = follows ? SNAV_OK : snav_journal_flush(journal);
    journal_add_point(journal, point);
    const int is_full =
        point->time_s - journal->ride.first_s == JOURNAL_RECORD_SECONDS - 1 ||
        journal->ride.bits > 8 * sizeof journal->ride.bytes - JOURNAL_LONGEST_POINT_BITS;
    return is_full ? snav_journal_flush(journal) : status;
}

int snav_journal_end_ride(snav_journal *journal) {
    journal_record end = {JOURNAL_RIDE_ENDS, 0, 0};
    int status = snav_journal_flush(journal);
    if (status == SNAV_OK && journal->ride.is_stored)
        status = journal_append(journal, &end, NULL);
    journal->ride.is_open = journal->ride.is_stored = 0;
    return status;
}

int snav_journal_unfinished_ride(const snav_journal *journal, snav_ride_point *last) {
    memset(last, 0, sizeof *last);
    if (!journal->ride.is_open)
        return journal->config.bytes ? SNAV_END : SNAV_BAD_CALL;
    last->time_s = journal->ride.last_s;
    last->distance_dm = journal->ride.distance_dm;
    last->moving_s = journal->ride.moving_s;
    return SNAV_OK;
}
