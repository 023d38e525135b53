#include "find.h"

#include <string.h>

#include "../engine/geometry.h"
#include "aside.h"
#include "grade.h"
#include "pinpoint.h"
#include "ranking.h"
#include "sources.h"

#define MAX_KIND 127u
#define FEW_LETTERS 3u

void snav_round_begin(snav_seeker *seeker, uint32_t least) {
    snav_wording *wording = &seeker->wording;
    bool is_best_first = seeker->flags & SNAV_BEST_FIRST;
    bool wants_whole_name = seeker->flags & SNAV_WHOLE_NAME;
    /* Only a number that follows the name can be a road's. */
    bool may_be_house = wording->in_numbers >> 1 && seeker->index.extras.houses_bits;
    if (least == SNAV_STRICT_HOUSE && !may_be_house)
        least = SNAV_STRICT;
    /* A town's postings are long, so they are tried for the first words only if no name is whole.
     */
    if (least == SNAV_LATE_STRICT && !seeker->given_name && !wording->town_may_lead &&
        wording->count > 1 && wording->has_long_word && seeker->index.extras.section) {
        wording->town_may_lead = true;
        least = SNAV_WHOLE_ADDRESS;
    }
    if (least == SNAV_LATE_STRICT && !is_best_first)
        least = SNAV_SOME_OF_NAME;
    bool is_strict =
        least == SNAV_LATE_STRICT || (least <= SNAV_STRICT && !is_best_first && !wants_whole_name);
    /* A few letters that matched so few names strictly match few loosely, so one round will do. */
    bool parts_loose_rounds = seeker->flags || seeker->phrase.length > FEW_LETTERS;
    uint32_t last = is_strict                                        ? least
                    : least < SNAV_LATE_STRICT && parts_loose_rounds ? SNAV_WHOLE_ELSEWHERE
                                                                     : SNAV_STARTS_OF_WORDS;
    seeker->last_grade = (uint8_t)last;
    seeker->as.ranking.next_result.distance = least << SNAV_GRADE_SHIFT;
    seeker->as.ranking.next_result.number = 0;
    seeker->misses = is_strict && least != SNAV_STRICT_HOUSE ? 0 : SNAV_CAREFUL;
    seeker->checks_names = last != SNAV_STRICT || wording->in_numbers;
    seeker->stage = is_strict || !wording->count ? SNAV_CHOOSING_WORD : SNAV_WEIGHING_WORDS;
    if (least > (!seeker->phrase.length ? SNAV_STRICT
                 : wants_whole_name     ? SNAV_WHOLE_ELSEWHERE
                                        : SNAV_STARTS_OF_WORDS))
        seeker->stage = SNAV_SOUGHT;
    /* The very address has been found, so streets that only share a word are not worth reading. */
    if (least == SNAV_SOME_OF_NAME && seeker->has_near_house)
        seeker->stage = SNAV_SOUGHT;
    snav_sources_begin(seeker);
}

int snav_find(snav *engine, snav_search *search, const char *text, uint32_t kind, uint32_t flags,
              const snav_position *near) {
    snav_seeker *seeker = SNAV_STATE_OF(snav_seeker, search);
    snav_phrase *phrase = &seeker->phrase;
    uint32_t size = 0;
    while (size < SNAV_NAME_BYTES && text[size])
        size++;
    if (!snav_seeker_begin(seeker, near) || size == SNAV_NAME_BYTES || kind > MAX_KIND ||
        flags > (SNAV_WHOLE_NAME | SNAV_BEST_FIRST))
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    snav_index_open(engine, &seeker->index);
    snav_phrase_read(engine, &seeker->index, text, phrase);
    if (flags & SNAV_WHOLE_NAME && phrase->last_word < phrase->length) {
        phrase->bytes[phrase->length++] = ' ';
        phrase->last_word = phrase->length;
    }
    snav_wording_read(engine, &seeker->index, text, phrase, &seeker->wording,
                      &seeker->postings.stream);
    seeker->kind = (uint8_t)kind;
    seeker->flags = (uint8_t)(size ? flags : 0);
    seeker->stage = size && !phrase->length ? SNAV_SOUGHT : SNAV_READING_FORMS;
    return snav_seeker_pause(engine, seeker, query_fault, SNAV_OK);
}

int snav_list_houses(snav *engine, snav_search *search, uint32_t houses,
                     const snav_position *near) {
    snav_seeker *seeker = SNAV_STATE_OF(snav_seeker, search);
    snav_details details;
    if (!snav_seeker_begin(seeker, near))
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    snav_index_open(engine, &seeker->index);
    uint32_t entry = houses - 1;
    if (entry >> SNAV_BLOCK_SHIFT >= seeker->index.blocks.leaf_count)
        return snav_resume_query(engine, query_fault, SNAV_BAD_CALL);
    snav_entry_read(engine, &seeker->index, entry, &seeker->entry);
    snav_details_read(engine, &seeker->index, entry, &details);
    snav_houses_open(engine, &seeker->entry, details.houses, &seeker->lists.houses);
    seeker->name = seeker->entry.name;
    seeker->stage = SNAV_LISTING_HOUSES;
    return snav_seeker_pause(engine, seeker, query_fault, SNAV_OK);
}

/* A list may be long, so its houses are not brought onto the roads. */
static int list_house(snav *engine, snav_seeker *seeker) {
    if (!snav_houses_next(engine, &seeker->lists.houses))
        return SNAV_END;
    seeker->house = seeker->lists.houses.house;
    seeker->position = seeker->house.position;
    seeker->distance = snav_distance(&seeker->near, &seeker->position);
    return SNAV_OK;
}

/* Takes one long step, or up to SNAV_STEPS_PER_CALL short ones. */
static int advance_seeker(snav *engine, snav_seeker *seeker) {
    uint32_t stage = seeker->stage;
    int status = stage == SNAV_SOUGHT ? SNAV_END : SNAV_BUSY;
    if ((stage == SNAV_CHOOSING_WORD && !snav_sources_choose_strictly(engine, seeker)) ||
        (stage == SNAV_WEIGHING_WORDS && !snav_sources_weigh(engine, seeker))) {
        /* Among many postings, the nearest are likely to have the round's best grade. */
        if (seeker->last_grade == SNAV_STARTS_OF_WORDS && !seeker->wording.in_numbers &&
            seeker->sources.least_weight > SNAV_COMMON_WORD_BITS / 4)
            seeker->misses = 0;
        snav_ranking_begin(seeker);
    } else if (stage == SNAV_LISTING_HOUSES) {
        status = list_house(engine, seeker);
    } else if (stage == SNAV_RANKING && (status = snav_ranking_step(engine, seeker)) == SNAV_END) {
        snav_round_begin(seeker, seeker->last_grade + 1u);
        status = SNAV_BUSY;
    }
    for (uint32_t left = SNAV_STEPS_PER_CALL; left && !engine->fault; left--) {
        if (seeker->stage == SNAV_SCANNING) {
            if (!snav_ranking_scan(engine, seeker))
                break;
        } else if (seeker->stage == SNAV_MEASURING_STREET) {
            if (!snav_pinpoint_step(engine, seeker))
                snav_ranking_settle(seeker);
        } else if (seeker->stage == SNAV_WIDENING) {
            status = snav_seeker_widen(engine, seeker);
        } else if (seeker->stage != SNAV_READING_FORMS) {
            break;
        } else if (!snav_wording_extend(engine, &seeker->phrase, &seeker->wording,
                                        &seeker->postings.stream)) {
            snav_round_begin(seeker, SNAV_STRICT_HOUSE);
        }
    }
    return status;
}

void snav_result_describe(snav *engine, const snav_seeker *seeker, snav_result *result) {
    const snav_entry *entry = &seeker->entry;
    memset(result, 0, sizeof *result);
    result->position = seeker->position;
    result->distance_dm =
        (uint32_t)(snav_multiply(seeker->distance, SNAV_DECIMETRES_PER_UNIT) >> 16);
    result->name = seeker->name;
    result->town = entry->town;
    result->kind = (uint8_t)entry->kind;
    result->number_fit = seeker->house.fit;
    if (entry->kind == SNAV_TOWN ||
        (entry->kind == SNAV_STREET && seeker->index.extras.houses_bits)) {
        snav_details details;
        snav_details_read(engine, &seeker->index, entry->next - 1, &details);
        result->town_size = (uint8_t)details.town_size;
        result->houses = details.houses ? entry->next : 0;
    }
    if (entry->kind - 1 >= MAX_KIND)
        snav_corrupt(engine);
}

int snav_next_result(snav *engine, snav_search *search, snav_result *result) {
    snav_seeker *seeker = SNAV_STATE_OF(snav_seeker, search);
    if (seeker->stage == SNAV_NOT_SEEKING || seeker->is_spelling)
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    int status = advance_seeker(engine, seeker);
    if (status == SNAV_OK)
        snav_result_describe(engine, seeker, result);
    return snav_seeker_pause(engine, seeker, query_fault, status);
}

int snav_house_number(snav *engine, const snav_search *search, char *text) {
    const snav_house *house = &((const snav_seeker *)(const void *)search->state)->house;
    int32_t query_fault = snav_set_query_aside(engine);
    text[0] = 0;
    uint32_t length = house->fit == SNAV_AT_HOUSE ? snav_house_spell(engine, house, text) : 0;
    return snav_resume_query(engine, query_fault, (int)length);
}
