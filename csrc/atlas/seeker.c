#include "seeker.h"

#include <string.h>

#include "../engine/geometry.h"
#include "aside.h"

#define DEFAULT_LOCATE_RADIUS_M 2000u
#define MOST_LOCATE_RADIUS_M 65535u
#define FIRST_RADIUS (40 * SNAV_UNITS_PER_METRE)

typedef char seeker_fits[sizeof(snav_seeker) <= sizeof(snav_search) ? 1 : -1];

SNAV_OUTLINE bool snav_seeker_begin(snav_seeker *seeker, const snav_position *near) {
    memset(seeker, 0, sizeof *seeker);
    seeker->near = seeker->aim = *near;
    seeker->distance = seeker->rarest.end = SNAV_NOWHERE;
    return snav_on_earth(near);
}

bool snav_seeker_sweep(snav *engine, snav_seeker *seeker) {
    int status = snav_sweep_step(engine, &seeker->sweep);
    const snav_piece *piece = &seeker->sweep.piece;
    /* A piece that only pokes into a street's box is of its namesake in the next town. */
    if (status == SNAV_OK &&
        (!seeker->sweep.name || !(snav_box_distance(&seeker->sweep.box, &piece->from) |
                                  snav_box_distance(&seeker->sweep.box, &piece->to)))) {
        snav_position point =
            snav_project(&seeker->aim, &piece->from, &piece->to, snav_cosine(seeker->aim.lat));
        uint32_t distance = snav_distance(&seeker->aim, &point);
        /* Of roads that meet there, one with a name says more. */
        if (distance < seeker->distance ||
            (distance == seeker->distance && piece->name - 1 < seeker->name - 1)) {
            seeker->distance = distance;
            seeker->position = point;
            seeker->name = piece->name;
        }
    }
    return status != SNAV_END;
}

static void sweep_round(snav *engine, snav_seeker *seeker, uint32_t radius) {
    snav_box *box = &seeker->sweep.box;
    seeker->as.widening.radius =
        radius < seeker->as.widening.most_radius ? radius : seeker->as.widening.most_radius;
    int32_t north = (int32_t)seeker->as.widening.radius + 2;
    uint32_t cosine = snav_cosine((int32_t)snav_magnitude(seeker->near.lat) + north);
    int32_t east = north;
    while (east < SNAV_HALF_TURN && snav_portion((uint32_t)east, cosine) < (uint32_t)north)
        east += (east >> 2) + 1;
    box->south_west.lat = seeker->near.lat - north;
    box->north_east.lat = seeker->near.lat + north;
    box->south_west.lon = snav_wrap(seeker->near.lon - east);
    box->north_east.lon = box->south_west.lon + 2 * east;
    snav_sweep_graph(engine, &seeker->sweep);
}

/* Sweeps ever larger boxes, until one holds the circle through the nearest point. */
int snav_seeker_widen(snav *engine, snav_seeker *seeker) {
    if (snav_seeker_sweep(engine, seeker))
        return SNAV_BUSY;
    bool is_found = seeker->distance <= seeker->as.widening.radius;
    if (is_found || seeker->as.widening.radius == seeker->as.widening.most_radius) {
        seeker->stage = SNAV_SOUGHT;
        return is_found ? SNAV_OK : SNAV_BUSY;
    }
    sweep_round(engine, seeker,
                seeker->distance == SNAV_NOWHERE ? 2 * seeker->as.widening.radius
                                                 : seeker->distance);
    return SNAV_BUSY;
}

int snav_locate(snav *engine, snav_search *search, const snav_position *near, uint32_t radius_m) {
    snav_seeker *seeker = SNAV_STATE_OF(snav_seeker, search);
    if (!snav_seeker_begin(seeker, near) || radius_m > MOST_LOCATE_RADIUS_M)
        return SNAV_BAD_CALL;
    seeker->as.widening.most_radius =
        (radius_m ? radius_m : DEFAULT_LOCATE_RADIUS_M) * SNAV_UNITS_PER_METRE;
    seeker->entry.kind = SNAV_STREET;
    seeker->stage = SNAV_WIDENING;
    sweep_round(engine, seeker, FIRST_RADIUS);
    return SNAV_OK;
}

void snav_seeker_try_word(snav *engine, snav_seeker *seeker, uint8_t *key, uint32_t length) {
    snav_postings_open(engine, &seeker->index, key, length,
                       seeker->is_spelling ? SNAV_ROLE(SNAV_OF_OTHER_NAME) : 0, &seeker->postings);
    if (snav_postings_size(&seeker->postings) < snav_postings_size(&seeker->rarest))
        seeker->rarest = seeker->postings;
}

bool snav_seeker_next_word(snav *engine, snav_seeker *seeker) {
    uint8_t *word = seeker->phrase.bytes + seeker->word;
    if (seeker->word >= seeker->phrase.last_word)
        return false;
    uint32_t length = 0;
    while (word[length++] != ' ')
        continue;
    seeker->word += length;
    snav_seeker_try_word(engine, seeker, word, length);
    return true;
}

int snav_seeker_pause(snav *engine, snav_seeker *seeker, int32_t query_fault, int status) {
    if (engine->fault)
        seeker->stage = SNAV_NOT_SEEKING;
    return snav_resume_query(engine, query_fault, status);
}
