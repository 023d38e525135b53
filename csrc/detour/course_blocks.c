/* Blocked roads on a course. Its follower is taken off the course shortly before it passes a block,
 * and its way back, which heeds the blocks as any route does, leads to the course beyond. */
#include "../atlas/aside.h"
#include "../course/course_scan.h"
#include "../engine/geometry.h"
#include "detour.h"

/* How far ahead a block takes the traveller off the course. */
#define WARNING SNAV_METRES(500)
/* A block that is further from the course lies on another road. */
#define ON_THE_COURSE SNAV_METRES(15)
/* One who stands at the barrier must not be taken to have joined the course beyond it. */
#define CLEAR_OF_THE_BLOCK SNAV_METRES(60)

static void leave_course_before(snav_ride *ride, snav_place *block) {
    uint32_t whole = ride->file.header.distance;
    if (block->distance > whole)
        block->distance = whole;
    uint32_t until = block->distance + CLEAR_OF_THE_BLOCK;
    /* One who is on the way to a loop's start has all of the loop still before them. */
    ride->closed_from = ride->is_approaching ? whole >> 1 : 0;
    ride->closed_for = snav_excess(until < whole ? until : whole, ride->closed_from);
    if (!ride->is_approaching) {
        ride->anchor = *block;
        ride->begun_at = 0;
    }
    ride->is_on = ride->is_guessed = false;
    snav_scan_begin(ride, SNAV_RIDE_AIMING);
}

/* Whether the piece passes a block ahead of the traveller, and where. */
static bool passes_block(const snav_ride *ride, const snav_position *block, const snav_place *from,
                         const snav_place *to, snav_place *place) {
    place->position = snav_project(block, &from->position, &to->position, snav_cosine(block->lat));
    snav_place_between(from, to,
                       snav_fraction(snav_decimetres(&from->position, &place->position),
                                     snav_decimetres(&from->position, &to->position)),
                       place);
    return snav_decimetres(block, &place->position) <= ON_THE_COURSE &&
           place->distance - ride->tracker.shown.distance <= WARNING;
}

/* The stage SNAV_RIDE_WATCHING: looks at one block of the course's file. */
static int watch_for_blocks(snav_ride *ride, snav *engine) {
    const snav_blocks *blocks = engine && engine->detour ? snav_blocks_of(engine) : NULL;
    const snav_place *shown = &ride->tracker.shown;
    uint32_t near = 0;
    for (uint32_t i = 0; blocks && i < blocks->count && i < SNAV_MAX_BLOCKS; i++)
        if (snav_on_earth(&blocks->at[i]) &&
            snav_decimetres(&shown->position, &blocks->at[i]) <= WARNING)
            near |= 1u << i;
    ride->seeks_block = false;
    if (!near || ride->tracker.state != SNAV_ON_ROUTE ||
        ride->block >= ride->file.header.line_blocks) {
        ride->stage = SNAV_RIDE_GUIDING;
        return SNAV_OK;
    }
    snav_line line;
    int status = snav_line_open(&ride->file, ride->block, &line);
    while (!status && line.place.distance <= shown->distance + WARNING) {
        snav_place from = line.place, place;
        status = snav_line_next(&ride->file, ride->block, &line);
        for (uint32_t i = 0; !status && i < SNAV_MAX_BLOCKS; i++) {
            if (near >> i & 1 && passes_block(ride, &blocks->at[i], &from, &line.place, &place)) {
                leave_course_before(ride, &place);
                return SNAV_OK;
            }
        }
    }
    if (status < 0)
        return status;
    ride->block = status == SNAV_END ? ride->block + 1 : SNAV_NOWHERE;
    return SNAV_OK;
}

void snav_course_heed_blocks(snav_course *course, snav *engine, snav_blocks *blocks) {
    snav_ride *ride = SNAV_STATE_OF(snav_ride, course);
    ride->watch = watch_for_blocks;
    snav_heed_blocks(engine, blocks);
}

/* Finds a point of the course a little ahead. After a failure it reads on from where it was, since
 * a board that borrows its course holds only a few blocks of it. */
static int find_course_ahead(snav_ride *ride, snav_position *block) {
    uint32_t wanted = ride->tracker.shown.distance + SNAV_BLOCK_AHEAD;
    if (!ride->seeks_block)
        ride->block = ride->base_block;
    ride->seeks_block = true;
    for (; ride->block < ride->file.header.line_blocks; ride->block++) {
        snav_line line;
        int status = snav_line_open(&ride->file, ride->block, &line);
        while (!status) {
            const snav_place from = line.place;
            status = snav_line_next(&ride->file, ride->block, &line);
            if (status || line.place.distance < wanted)
                continue;
            /* A piece never passes a junction, so its end is still on the same road. */
            *block = from.position;
            snav_mark_piece(from.position, &line.place.position, block);
            return SNAV_OK;
        }
        if (status < 0)
            return status;
    }
    *block = ride->file.header.end;
    return SNAV_OK;
}

int snav_course_block_ahead(snav_course *course, snav *engine, snav_blocks *blocks) {
    snav_ride *ride = SNAV_STATE_OF(snav_ride, course);
    if (!engine || ride->stage != SNAV_RIDE_WAITING || ride->tracker.state == SNAV_ARRIVED ||
        !(ride->is_on || ride->is_returning) || blocks->count >= SNAV_MAX_BLOCKS)
        return SNAV_BAD_CALL;
    snav_course_heed_blocks(course, engine, blocks);
    if (ride->is_returning) {
        int status = snav_block_ahead(engine, blocks);
        if (!status)
            snav_scan_begin(ride, SNAV_RIDE_AIMING);
        return status;
    }
    snav_place place = ride->tracker.shown;
    int status = find_course_ahead(ride, &place.position);
    if (status)
        return status;
    ride->seeks_block = false;
    place.distance += snav_decimetres(&ride->tracker.shown.position, &place.position);
    blocks->at[blocks->count++] = place.position;
    leave_course_before(ride, &place);
    return SNAV_OK;
}
